"""DIMACS CNF in and out."""

import os
import re
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import IO, Any, Protocol, TypeVar, cast

import numpy as np

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.containers import is_plain, type_name
from satswarm.cnf.formula import MAX_VARIABLES, Formula, annotated, annotations_of
from satswarm.cnf.scanner import WEIGHTED, Header, Scanner
from satswarm.cnf.writing import comment_lines, writing
from satswarm.errors import DimacsError, InputError, InputWarning
from satswarm.support import textfile
from satswarm.support.arrays import Longs
from satswarm.support.wording import counted

FormulaLike = Formula | textfile.Source | Iterable[Iterable[int]]
Parsed = TypeVar("Parsed")
Parser = Callable[[textfile.Source, str, bool], tuple[Parsed, list[str]]]

SPARE_ZERO = "a lone 0 after the declared clauses is not an empty clause; ignored"
CNF_OR_WCNF = (
    "with no header this could be CNF or WCNF, as each first number may be a weight or a literal"
)

_ONE_LINE_OF_DIMACS = re.compile(r"\s*(p\s+w?cnf\s.*|[-+\dh][-+.\d\s]*\s0\s*)?", re.IGNORECASE)
_OPEN_LINE = re.compile(rb"^[ \t]*[-+0-9hH]", re.MULTILINE)


class Counted(Protocol):
    @property
    def num_variables(self) -> int: ...

    @property
    def num_clauses(self) -> int: ...


def read_dimacs(source: textfile.Source, *, lenient: bool = False) -> Formula:
    """Read a path, `-` (standard input), DIMACS text, bytes or an open file.

    >>> read_dimacs("p cnf 2 1\\n1 -2 0\\n")
    <Formula: 2 variables, 1 clauses>

    Raises `DimacsError`, and warns with `InputWarning` of faults that leave the meaning clear.
    `lenient` also reads a file with fewer clauses than its header declares.
    """
    return read_with(parse_dimacs, source, lenient)


def read_with(parse: Parser[Parsed], source: textfile.Source, lenient: bool) -> Parsed:
    """Tell text from a path, parse it, and give the warnings."""
    if not textfile.is_source(source):
        raise InputError(f"expected a path, text or an open file, not {type_name(source)}")
    if isinstance(source, str) and ("\n" in source or "\r" in source):
        source = source.encode(errors="replace")
    elif isinstance(source, str) and _ONE_LINE_OF_DIMACS.fullmatch(source):
        source = source.encode()
    formula, remarks = parse(source, textfile.source_name(source), lenient)
    for remark in remarks:
        warnings.warn(remark, InputWarning, stacklevel=3)
    return formula


def dimacs_text(source: textfile.Source, name: str) -> bytes:
    try:
        return textfile.read_text(source, name)
    except InputError as error:
        raise DimacsError(str(error)) from None


def is_named_wcnf(name: str) -> bool:
    return ".wcnf" in Path(name.lower()).suffixes


def parse_dimacs(source: textfile.Source, name: str, lenient: bool) -> tuple[Formula, list[str]]:
    """The formula in `source`, and the warnings about it."""
    text = dimacs_text(source, name)
    return formula_in(Scanner(text, name), text, lenient)


def parse_for_proof(source: textfile.Source, name: str, lenient: bool) -> tuple[Formula, list[str]]:
    """As `parse_dimacs`, with a warning if a checker of proofs would misread or refuse the file."""
    text = dimacs_text(source, name)
    formula, remarks = formula_in(scanner := Scanner(text, name), text, lenient)
    counts = formula.num_variables, formula.num_clauses
    if not (scanner.header and scanner.has_plain_header and scanner.header[:2] == counts):
        mended = "p cnf {} {}".format(*counts)
        remarks.append(f"{name}: a proof checker will need the header mended to '{mended}'")
    return formula, remarks


def formula_in(scanner: Scanner, text: bytes, lenient: bool) -> tuple[Formula, list[str]]:
    numbers, header, name = scanner.numbers, scanner.header, scanner.name
    remarks = list(scanner.remarks)
    if header is None:
        if not numbers.size:
            lacks = "counts" if scanner.is_declared else "header"
            cause = f"has no {lacks} and no clauses" if text.strip() else "is empty"
            raise DimacsError(f"{name}: the file {cause}")
        if is_named_wcnf(name) and not scanner.is_declared:
            raise DimacsError(f"{name}: it has no header, and by its name {WEIGHTED}")

    zeros = np.flatnonzero(numbers == 0)
    offsets = np.concatenate(([0], zeros - np.arange(len(zeros))))
    if numbers.size and numbers[-1]:
        remarks.append(unclosed_clause(scanner, text, bool(zeros.size)))
        offsets = np.append(offsets, numbers.size - zeros.size)

    offsets = _settle_empty_clauses(offsets, header, name, remarks)
    formula = Formula(numbers[numbers != 0], offsets, header.variables if header else 0)
    if header and header.projected is not None:
        remarks.append(_third_number(formula, scanner, header))
    elif header is None and scanner.is_declared:
        remarks.append("the header has no counts; they come from the clauses")
    elif header is None and (formula.literals[offsets[:-1]] > 0).all():
        remarks.append(f"{CNF_OR_WCNF}; it is read as CNF, which a 'p cnf' header would confirm")
    elif header is None:
        remarks.append("no header ('p cnf VARIABLES CLAUSES'); the counts come from the clauses")
    remarks += compare_counts(formula, scanner, lenient)
    formula = annotated(formula, Annotations(scanner.annotations, formula.num_variables))
    return formula, [f"{name}: {remark}" for remark in remarks]


def _third_number(formula: Formula, scanner: Scanner, header: Header) -> str:
    """The warning for it, unless it may be the top weight of a WCNF file that says `cnf`."""
    openings = np.append(formula.literals, 0)[formula.offsets[:-1]]
    as_weights = ((openings > 0) & (openings <= min(header.projected or 0, MAX_VARIABLES))).all()
    if formula.num_clauses and as_weights and not scanner.shows_projection:
        raise DimacsError(
            f"{scanner.name}: line {header.line}: the third number may be a top weight, as each "
            "clause may open with a weight; write 'p wcnf' if so, and otherwise remove it"
        )
    return "the header's third number, a count of projected variables, is ignored"


def unclosed_clause(scanner: Scanner, text: bytes, others_are_closed: bool) -> str:
    """The warning for a last clause without its 0, unless it may be many such clauses."""
    expects_one = scanner.header is not None and scanner.header.clauses == 1
    if not others_are_closed and not expects_one and len(_OPEN_LINE.findall(text)) > 1:
        raise DimacsError(
            f"{scanner.name}: the lines do not end in 0, which must close each clause"
        )
    return "the last clause has no 0 at its end"


def _settle_empty_clauses(
    offsets: Longs, header: Header | None, name: str, remarks: list[str]
) -> Longs:
    """An empty clause makes a formula unsatisfiable, so one counts only if the header agrees."""
    if header:
        last_filled = int(np.searchsorted(offsets, offsets[-1]))
        kept = max(header.clauses, last_filled)
        if kept < len(offsets) - 1:
            offsets = offsets[: kept + 1]
            remarks.append(SPARE_ZERO)
    empty = np.flatnonzero(np.diff(offsets) == 0)
    if empty.size and (header is None or header.clauses < len(offsets) - 1):
        raise DimacsError(
            f"{name}: clause {empty[0] + 1} is a lone 0, which may be an empty clause or a slip; "
            f"remove it, or declare all {len(offsets) - 1} clauses in a 'p cnf' header"
        )
    return offsets


def compare_counts(formula: Counted, scanner: Scanner, lenient: bool) -> list[str]:
    header, name = scanner.header, scanner.name
    if header is None:
        return []
    remarks = []
    if formula.num_clauses < header.clauses:
        shortfall = f"{counted(header.clauses, 'clause')} declared, {formula.num_clauses} found"
        if not lenient:
            raise DimacsError(
                f"{name}: line {header.line}: {shortfall}: the file is perhaps cut short; "
                "--lenient (lenient=True) reads it as it is"
            )
        remarks.append(shortfall)
    understated = [
        f"{declared} {what} declared, {found} found"
        for what, declared, found in (
            ("variables", header.variables, formula.num_variables),
            ("clauses", header.clauses, formula.num_clauses),
        )
        if found > declared
    ]
    if understated:
        remarks.append("the header understates the formula: " + "; ".join(understated))
    return remarks


def write_dimacs(
    formula: FormulaLike, target: str | os.PathLike[str] | IO[str], *, comments: Iterable[str] = ()
) -> None:
    """Write plain DIMACS to an open text file, or to a path (compressed as its ending says).

    The formula's names and sampling set are written as comments, unless `comments` give their own.
    """
    formula, own = as_formula(formula), comment_lines(comments)
    stated = annotations_of(formula).lines_after(own)
    with writing(target, [*(f"{line}\n" for line in own), *stated]) as stream:
        stream.write(f"p cnf {formula.num_variables} {formula.num_clauses}\n")
        for block in formula.blocks():
            stream.write("".join(" ".join([*map(str, clause), "0\n"]) for clause in block))


def as_formula(formula: FormulaLike, for_proof: bool = False) -> Formula:
    """Every function that takes a formula takes these types, and refuses the rest by name."""
    if isinstance(formula, Formula):
        return formula
    if textfile.is_source(formula):
        return read_with(parse_for_proof if for_proof else parse_dimacs, formula, False)
    if is_plain(formula):
        return Formula.from_clauses(cast(Iterable[Iterable[int]], formula))
    # By name, as cnfgen need not be installed. Its OPB class has much the same methods.
    if any(kind.__module__ == "cnfgen.formula.basecnf" for kind in type(formula).__mro__):
        made: Any = formula
        names = [" ".join(label.split()) for label in made.all_variable_labels()]
        named = {v: name for v, name in enumerate(names, 1) if name not in ("", f"x{v}")}
        return Formula.from_clauses(list(made), made.number_of_variables(), names=named)
    from satswarm.cnf.pysat_objects import from_pysat

    if (converted := from_pysat(formula)) is not None:
        return converted
    raise InputError(
        f"{type_name(formula)} is not a formula; give a Formula, a path, DIMACS text, an open "
        "file, a list of clauses such as [[1, -2], [2]], a PySAT CNF or Formula, or a cnfgen CNF"
    )
