"""WCNF in and out: the MaxSAT Evaluation's form, and the older one with a `p wcnf` header."""

import contextlib
import itertools
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import IO, Any, cast

import numpy as np

from satswarm.cnf import dimacs
from satswarm.cnf.containers import is_plain, type_name
from satswarm.cnf.formula import MAX_VARIABLES, Formula
from satswarm.cnf.scanner import has_literal_weights
from satswarm.cnf.writing import writing
from satswarm.errors import DimacsError, InputError
from satswarm.problems.maxsat.formats.scanner import HARD, WcnfScanner, clause_marks
from satswarm.problems.maxsat.formula import WeightedFormula
from satswarm.problems.maxsat.weights import WeightLike, exact_sum
from satswarm.support import exact, textfile
from satswarm.support.arrays import Bools, Longs

WeightedLike = WeightedFormula | dimacs.FormulaLike

_MARK = re.compile(
    rb"^[ \t]*(?:p[ \t]+p?(cnf)|p[ \t]+wcnf|h|[0-9]+\.[0-9]+)\s", re.IGNORECASE | re.MULTILINE
)


def read_wcnf(source: textfile.Source, *, lenient: bool = False) -> WeightedFormula:
    """Read WCNF in either form, or CNF, whose clauses are all soft. Otherwise as `read_dimacs`.

    >>> read_wcnf("h 1 2 0\\n3 -1 0\\n5 -2 0\\n")
    <WeightedFormula: 2 variables, 1 hard and 2 soft clauses>
    """
    return dimacs.read_with(parse_wcnf, source, lenient)


def parse_wcnf(
    source: textfile.Source, name: str, lenient: bool
) -> tuple[WeightedFormula, list[str]]:
    """The formula in `source`, and the warnings about it."""
    text = dimacs.dimacs_text(source, name)
    named_cnf = ".cnf" in Path(name.lower()).suffixes and not dimacs.is_named_wcnf(name)
    try:
        scanner = WcnfScanner(text, name)
    except DimacsError:
        # A file that is CNF by its name, and cannot be WCNF, needs no header to say so.
        with contextlib.suppress(DimacsError):
            if named_cnf:
                return _all_soft(*dimacs.parse_dimacs(text, name, lenient))
        raise
    if not scanner.weighted:
        return _all_soft(*dimacs.formula_in(scanner, text, lenient))
    formula, remarks = _formula_in(scanner, text, lenient)
    if _could_be_cnf(scanner):
        if named_cnf:
            raise DimacsError(
                f"{name}: {dimacs.CNF_OR_WCNF}; add a 'p cnf' header, or name the file .wcnf"
            )
        remarks.append(
            f"{dimacs.CNF_OR_WCNF}; it is read as WCNF, which a 'p wcnf' header would confirm"
        )
    return formula, [f"{name}: {remark}" for remark in remarks]


def is_wcnf(text: bytes, name: str) -> bool:
    """By its header, a hard clause or a decimal weight; failing those, by its name."""
    if has_literal_weights(text):
        return False
    mark = _MARK.search(text)
    return mark[1] is None if mark else dimacs.is_named_wcnf(name)


def _could_be_cnf(scanner: WcnfScanner) -> bool:
    if scanner.header or not scanner.numbers.size or scanner.numbers.min() <= HARD:
        return False
    openings = scanner.numbers[clause_marks(scanner.numbers)[0]]
    return bool(openings.min() > 0 and openings.max() <= MAX_VARIABLES)


def _all_soft(formula: Formula, remarks: list[str]) -> tuple[WeightedFormula, list[str]]:
    return WeightedFormula.from_clauses(soft=formula), remarks


def _formula_in(
    scanner: WcnfScanner, text: bytes, lenient: bool
) -> tuple[WeightedFormula, list[str]]:
    numbers, header, remarks = scanner.numbers, scanner.header, list(scanner.remarks)
    is_weight, is_end = clause_marks(numbers)
    weights = numbers[is_weight]
    lengths = np.diff(np.flatnonzero(is_weight), append=len(numbers)) - 2
    if scanner.in_clause and is_weight[-1]:
        if weights[-1]:
            raise DimacsError(f"{scanner.name}: the file ends in a weight: it is perhaps cut short")
        weights, lengths = weights[:-1], lengths[:-1]
        remarks.append(dimacs.SPARE_ZERO)
    elif scanner.in_clause:
        remarks.append(dimacs.unclosed_clause(scanner, text, bool(is_end.any())))
        lengths[-1] += 1
    if not text.strip():
        remarks.append("the file is empty, so every assignment costs 0")
    literals = numbers[~(is_weight | is_end)]
    hard, declared = weights == HARD, header.variables if header else 0
    hard_part, soft_part = (_select(literals, lengths, kind, declared) for kind in (hard, ~hard))
    try:
        formula = WeightedFormula(hard_part, soft_part, scanner.weights_of(weights[~hard]))
    except InputError as error:
        raise DimacsError(f"{scanner.name}: {error}") from None
    return formula, remarks + dimacs.compare_counts(formula, scanner, lenient)


def _select(literals: Longs, lengths: Longs, wanted: Bools, num_variables: int) -> Formula:
    offsets = np.concatenate(([0], np.cumsum(lengths[wanted])))
    return Formula(literals[np.repeat(wanted, lengths)], offsets, num_variables)


def write_wcnf(
    formula: WeightedLike,
    target: str | os.PathLike[str] | IO[str],
    *,
    header: bool = False,
    comments: Iterable[str] = (),
) -> None:
    """As `write_dimacs`. `header` asks for the older form, which also counts the variables."""
    formula = as_weighted(formula)
    top = exact_sum(formula.numerators) // formula.denominator + 1
    marks = itertools.repeat(top if header else "h", formula.hard.num_clauses)
    written = map(str if formula.denominator == 1 else exact.text, formula.weights.tolist())
    with writing(target, comments) as stream:
        if header:
            stream.write(f"p wcnf {formula.num_variables} {formula.num_clauses} {top}\n")
        for weights, clauses in ((marks, formula.hard), (written, formula.soft)):
            stream.writelines(
                " ".join([str(weight), *map(str, clause), "0\n"])
                for weight, clause in zip(weights, clauses, strict=True)
            )


def as_weighted(formula: WeightedLike) -> WeightedFormula:
    """What `as_formula` takes, with every clause soft, and WCNF files and objects."""
    if isinstance(formula, WeightedFormula):
        return formula
    if textfile.is_source(formula):
        return read_wcnf(formula)
    if isinstance(formula, Formula) or is_plain(formula):
        return WeightedFormula.from_clauses(soft=cast(Iterable[Any], formula))
    return _from_pysat(formula)


def from_parts(hard: Any, soft: Any, weights: Iterable[WeightLike] | None) -> WeightedFormula:
    """Either part may be None."""
    if soft is not None and not is_plain(soft):
        soft = _soft_clauses(soft)
    hard = dimacs.as_formula([] if hard is None else hard)
    return WeightedFormula.from_clauses(hard, [] if soft is None else soft, weights)


def _from_pysat(given: Any) -> WeightedFormula:
    from pysat.formula import WCNF

    if not isinstance(given, WCNF):
        return WeightedFormula.from_clauses(soft=_soft_clauses(given))
    if getattr(given, "atms", None):
        raise InputError(f"{type_name(given)}: a WCNF file has no place for at-most constraints")
    return WeightedFormula.from_clauses(given.hard, given.soft, given.wght, given.nv)


def _soft_clauses(given: Any) -> Formula:
    from pysat import formula as pysat

    if isinstance(given, pysat.Formula) and not isinstance(given, pysat.CNF):
        raise InputError(f"{type_name(given)} has no clauses of its own to weigh; give it as hard")
    return dimacs.as_formula(given)
