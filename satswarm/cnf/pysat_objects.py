"""PySAT's `CNF`, and its `Atom`, `And`, `Or` and other Boolean formulas, as clauses.

The Tseitin encoding is made here, with PySAT's numbers. The one that PySAT keeps on its objects
goes stale when a `CNF` grows or a parity of three is shared, and then means something else.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

from pysat import formula as pysat

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.containers import type_name
from satswarm.cnf.formula import Formula, annotated
from satswarm.errors import InputError

Clauses = list[list[Any]]

_SINGLE_OPERANDS = ("subformula", "left", "right", "cond", "cons1", "cons2")
_TRUE = pysat.PYSAT_TRUE.name


def from_pysat(given: Any) -> Formula | None:
    """None if `given` is none of PySAT's formulas."""
    if isinstance(given, pysat.WCNF):
        raise InputError(f"{type_name(given)} has weights; satswarm.maxsat takes it")
    if isinstance(given, pysat.CNF):
        # Once PySAT has encoded a CNF inside another formula, `nv` is no longer its size.
        formula = Formula.from_clauses(_clauses_of(given), 0 if given.name else given.nv)
        return annotated(formula, Annotations(map(str, given.comments), formula.num_variables))
    if not isinstance(given, pysat.Formula):
        return None
    try:
        return _Encoder(given).formula()
    except RecursionError:
        raise InputError(f"this {type_name(given)} is nested too deeply") from None


class _Encoder:
    def __init__(self, root: Any) -> None:
        self._root = root
        self._pool = pysat.Formula.export_vpool()
        self._definitions: Clauses = []
        self._literals: dict[int, tuple[Any, Any]] = {}
        self._largest_atom = 0
        self._names: dict[int, str] = {}
        parts = list(_parts(root))
        self._numbered = {p.object for p in parts if type(getattr(p, "object", None)) is int}
        cnfs = [Formula.from_clauses(_clauses_of(p)) for p in parts if isinstance(p, pysat.CNF)]
        self._in_cnfs = {variable for cnf in cnfs for variable in abs(cnf.literals).tolist()}
        # `CNF.append` does not reserve its variables, so the pool would hand them out again.
        self._pool.occupy(1, max(self._in_cnfs | self._numbered, default=0))

    def formula(self) -> Formula:
        root = self._root
        if isinstance(root, pysat.And):
            asserted = [
                clause
                for part in root.subformulas
                for clause in (part if isinstance(part, pysat.CNF) else [[self._literal(part)]])
            ]
        elif isinstance(root, pysat.Atom | pysat.Neg):
            asserted = [[self._literal(root)]]
        else:
            asserted = self._cases(root)[0]
        clauses = (clause for clause in self._definitions + asserted if _TRUE not in clause)
        return Formula.from_clauses(
            ([literal for literal in clause if literal != -_TRUE] for clause in clauses),
            self._largest_atom,
            names=self._names,
        )

    def _literal(self, part: Any) -> Any:
        """A literal that is true exactly when `part` is."""
        if id(part) not in self._literals:
            if isinstance(part, pysat.Atom):
                literal = self._atom(part)
            elif isinstance(part, pysat.Neg):
                literal = -self._literal(part.subformula)
            elif isinstance(part, pysat.CNF):
                literal = -self._any([-self._any(list(clause)) for clause in part])
            elif isinstance(part, pysat.And) and len(part.subformulas) == 1:
                literal = self._literal(part.subformulas[0])
            else:
                literal = self._define(part, *self._cases(part))
            # The part is kept, so that its id stays its own.
            self._literals[id(part)] = literal, part
        return self._literals[id(part)][0]

    def _atom(self, atom: Any) -> Any:
        atom.clausify()
        if type(atom.object) is not int and atom.name in self._numbered:
            raise InputError(
                f"PySAT gave {atom!r:.60} the number of Atom({atom.name}); call "
                "pysat.formula.Formula.cleanup() and build the formula again"
            )
        self._largest_atom = max(self._largest_atom, int(atom.name))
        if isinstance(atom.object, str) and atom.object.split():
            self._names[atom.name] = " ".join(atom.object.split())
        return atom.name

    def _any(self, literals: list[Any]) -> Any:
        if len(literals) < 2:
            return literals[0] if literals else -_TRUE
        return self._define(("any", *literals), [literals], [[-each] for each in literals])

    def _cases(self, gate: Any) -> tuple[Clauses, Clauses]:
        """The clauses that say that `gate` is true, and those that say that it is false."""
        operands = _operands(gate)
        if isinstance(gate, pysat.XOr):
            rest = functools.reduce(lambda tail, head: pysat.XOr(head, tail), operands[:0:-1])
            operands = [operands[0], rest]
        given = [self._literal(operand) for operand in operands]
        negated = [-literal for literal in given]
        if isinstance(gate, pysat.And):
            return [[literal] for literal in given], [negated]
        if isinstance(gate, pysat.Or):
            return [given], [[literal] for literal in negated]
        if isinstance(gate, pysat.Implies):
            return [[negated[0], given[1]]], [[given[0]], [negated[1]]]
        if isinstance(gate, pysat.ITE):
            test, then, otherwise = given
            return [[-test, then], [test, otherwise]], [[-test, -then], [test, -otherwise]]
        equal = [c for a, b in itertools.pairwise(given) for c in ([-a, b], [a, -b])]
        if isinstance(gate, pysat.Equals):
            return equal, [given, negated]
        if isinstance(gate, pysat.XOr):
            return [given, negated], equal
        raise InputError(f"{type_name(gate)} is not one of PySAT's Boolean formulas")

    def _define(self, key: Any, if_true: Clauses, if_false: Clauses) -> int:
        name: int = self._pool.id(key)
        # A CNF may speak of a gate that PySAT has named. Any other use of its number is chance.
        spoken_of = getattr(key, "name", None) == name
        while name <= 0 or name in self._numbered or (name in self._in_cnfs and not spoken_of):
            name, spoken_of = self._pool.id(key := ("again", key)), False
        self._definitions += [[*clause, -name] for clause in if_true]
        self._definitions += [[*clause, name] for clause in if_false]
        return name


def _clauses_of(cnf: Any) -> Any:
    if getattr(cnf, "atmosts", None):
        raise InputError(f"{type_name(cnf)}: at-most constraints cannot stand here, only clauses")
    return cnf.clauses


def _operands(part: Any) -> list[Any]:
    single = [getattr(part, name) for name in _SINGLE_OPERANDS if hasattr(part, name)]
    return [*getattr(part, "subformulas", []), *single]


def _parts(root: Any) -> Iterator[Any]:
    seen, waiting = set(), [root]
    while waiting:
        part = waiting.pop()
        if id(part) not in seen:
            seen.add(id(part))
            yield part
            waiting += _operands(part)
