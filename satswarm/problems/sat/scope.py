"""What a question is about: a formula, some of its variables, and assumptions."""

import functools
from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from satswarm.cnf.constraints import Constraints
from satswarm.cnf.containers import listed, require_whole
from satswarm.cnf.dimacs import FormulaLike, as_formula
from satswarm.cnf.formula import Formula, widened, with_units
from satswarm.errors import InputError
from satswarm.problems.sat.bit_rows import unpacked_rows
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Longs, Words
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.problems.sat.clash import Clash

VariablesLike = str | Iterable[int | str]
AssumptionsLike = VariablesLike | Mapping[str, bool]

NAMED, ALL = "named", "all"


class Scope:
    """`given` is the user's formula, and `encoded` has its constraints as clauses too.

    `assumed` has the `assumptions` as well, as unit clauses. The formula's `sampling_set` is read
    only for a question `on_sampling_set`, as its lines may have faults.
    """

    def __init__(
        self,
        formula: FormulaLike,
        assumptions: AssumptionsLike,
        *,
        for_proof: bool = False,
        on_sampling_set: bool = False,
    ) -> None:
        self.constraints = Constraints()
        given = as_formula(self.constraints.taken_from(formula), for_proof)
        self.sampling_set = given.sampling_set if on_sampling_set else None
        if self.sampling_set and hasattr(formula, "comments"):
            # PySAT's `CNF` keeps a file's comments, but forgets the variables of no clause.
            given = widened(given, self.sampling_set[-1])
        self.given = self.constraints.declared_in(given)
        self.assumptions = list(dict.fromkeys(_literals(self.given, assumptions)))

    @functools.cached_property
    def encoded(self) -> Formula:
        return self.constraints.added_to(self.given)

    @functools.cached_property
    def assumed(self) -> Formula:
        return with_units(self.encoded, self.assumptions)

    def variables(self, wanted: VariablesLike | None, what: str) -> Longs:
        """In rising order. They are all the user's if none are `wanted`."""
        wants_all = isinstance(wanted, str) and wanted == ALL and not self.given.names.find(ALL)
        if wanted is None or wants_all:
            return np.arange(1, self.given.num_variables + 1)
        wants_named = isinstance(wanted, str) and wanted == NAMED
        if wants_named and not (wanted := self.given.names.without_helpers):
            raise InputError("no variable has a name; a comment such as 'c 1 NAME' gives one")
        numbers = _numbers(wanted, what, lambda text: self.given.names.variables(text))
        return np.array(sorted({*_within(self.given, numbers, what, 1)}), np.int64)

    def clash(self, seed: int, threads: int, clock: Clock) -> "Clash | None":
        """For when `assumed` has no model. None if nothing is assumed."""
        if not self.assumptions:
            return None
        from satswarm.problems.sat.clash import find_clash  # It loads the engines.

        return find_clash(self.encoded, self.assumptions, seed, threads, clock)

    def confirm(self, rows: Words) -> None:
        """Check packed models against the constraints' own sums."""
        if self.constraints:
            self.constraints.confirm(unpacked_rows(rows, self.given.num_variables))

    def marked(self, variables: Longs) -> Bools:
        """For each variable of `encoded`, whether it is one of those."""
        is_among = np.zeros(self.encoded.num_variables, bool)
        is_among[variables - 1] = True
        return is_among


def settled(assumptions: AssumptionsLike) -> AssumptionsLike:
    """In a form that is false if there are none, and can be read twice."""
    if isinstance(assumptions, str | Mapping):
        return assumptions
    return listed(assumptions, "the assumptions must be a list of names or whole numbers")


def _literals(formula: Formula, assumptions: AssumptionsLike) -> list[int]:
    if isinstance(assumptions, Mapping):
        assumptions = formula.names.literals_for(assumptions)
    numbers = _numbers(assumptions, "the assumptions", lambda text: formula.names.literals(text))
    return _within(formula, numbers, "the assumptions", -formula.num_variables)


def _numbers(given: VariablesLike, what: str, read: Callable[[str], list[int]]) -> list[int]:
    """Only text needs the names, so a list of numbers meets none of their warnings."""
    expected = f"{what} must be a list of names or whole numbers"
    items = [given] if isinstance(given, str) else listed(given, expected)
    numbers = [x for item in items for x in (read(item) if isinstance(item, str) else [item])]
    require_whole(numbers, what)
    return numbers


def _within(formula: Formula, numbers: list[int], what: str, least: int) -> list[int]:
    for stray in (x for x in numbers if not (x and least <= x <= formula.num_variables)):
        size = counted(formula.num_variables, "variable")
        raise InputError(f"{stray} cannot stand in {what}, as the formula has {size}, from 1 up")
    return list(map(int, numbers))
