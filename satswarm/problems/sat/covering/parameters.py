"""A table of parameters as a formula: a variable for each value, and exactly one for each name."""

import itertools
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from typing import Any

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.errors import InputError
from satswarm.problems.sat.tables.table import ModelTable
from satswarm.support.arrays import Longs
from satswarm.support.wording import some_of

Case = dict[Any, Any]
ParametersLike = Mapping[Any, Iterable[Any]]
CasesLike = Iterable[Mapping[Any, Any]]

_MOST_VALUES, _MOST_SHOWN = 1000, 5


class Parameters:
    """A `forbidden` combination gives some parameters a value, or a list of which any counts."""

    def __init__(self, table: ParametersLike, forbidden: CasesLike) -> None:
        if not table:
            raise InputError("the table has no parameter")
        self._values = {name: _listed_values(name, values) for name, values in table.items()}
        ends = itertools.accumulate(map(len, self._values.values()), initial=1)
        self._variables = {
            name: range(*span) for name, span in zip(table, itertools.pairwise(ends), strict=True)
        }
        self._meanings = [(name, value) for name, own in self._values.items() for value in own]
        clauses: list[Sequence[int]] = list(self._variables.values())
        for own in self._variables.values():
            clauses += itertools.combinations([-variable for variable in own], 2)
        clauses += map(self._against, _listed_cases(forbidden, "forbidden"))
        self.formula = Formula.from_clauses(clauses, len(self._meanings))

    def __len__(self) -> int:
        return len(self._values)

    def __iter__(self) -> Iterator[Any]:
        return iter(self._values)

    def case(self, literals: Iterable[int]) -> Case:
        return dict(self._meanings[literal - 1] for literal in literals if literal > 0)

    def part_of(self, model: Iterable[int], variables: Iterable[int], size: int) -> Case:
        """The model's values for `size` parameters, those of the `variables` among them."""
        case = self.case(model)
        chosen = list(dict.fromkeys([*self.case(variables), *case]))[:size]
        return {name: value for name, value in case.items() if name in chosen}

    def widest(self, count: int) -> Longs:
        """The variables of so many parameters, those with most values."""
        return np.concatenate(sorted(self._variables.values(), key=len)[-count:])

    def count_tuples(self, size: int) -> int:
        """The forbidden ones too."""
        counts = [1] + [0] * size
        for values in self._values.values():
            counts = [
                1,
                *(more + fewer * len(values) for fewer, more in itertools.pairwise(counts)),
            ]
        return counts[size]

    def table_of(self, given: CasesLike) -> ModelTable:
        """Each case must give the same parameters."""
        cases = _listed_cases(given, "a suite")
        chosen = [[self._variable(*item) for item in case.items()] for case in cases]
        for number, case in enumerate(cases, 1):
            if case.keys() != cases[0].keys():
                raise InputError(f"row {number} of the suite has other parameters than row 1")
        values = np.zeros((len(cases), len(self._meanings) + 1), bool)
        for row, variables in zip(values, chosen, strict=True):
            row[variables] = True
        known: Longs = np.array([x for name in [*cases, {}][0] for x in self._variables[name]], int)
        return ModelTable(values[:, known], known)

    def _against(self, combination: Mapping[Any, Any]) -> list[int]:
        """Some parameter has none of the values that the combination gives it."""
        if not combination:
            raise InputError("a forbidden combination is empty")
        clause = []
        for name, value in combination.items():
            is_several = isinstance(value, list | tuple | Set) and not self._places(name, value)
            named = {self._variable(name, each) for each in (value if is_several else [value])}
            others = [variable for variable in self._variables[name] if variable not in named]
            clause += [-named.pop()] if len(named) == 1 else others
        return clause

    def _places(self, name: Any, value: Any) -> list[int]:
        """Where the value stands. Between 1, 1.0 and True, its type decides."""
        if name not in self._values:
            known = some_of(list(map(repr, self._values)), _MOST_SHOWN)
            raise InputError(f"there is no parameter {name!r:.80}; there are {known}")
        own = self._values[name]
        equal = [at for at, each in enumerate(own) if _are_equal(each, value)]
        return [at for at in equal if type(own[at]) is type(value)] or equal

    def _variable(self, name: Any, value: Any) -> int:
        if len(places := self._places(name, value)) != 1:
            known = some_of([f"{each!r:.40}" for each in self._values[name]], _MOST_SHOWN)
            raise InputError(f"{value!r:.80} is not one of the values of {name!r:.80}: {known}")
        return self._variables[name][places[0]]


def _are_equal(one: object, other: object) -> bool:
    try:
        return one is other or bool(one == other)
    except (ValueError, TypeError):  # Arrays have no one answer.
        return False


def _listed_values(name: Any, given: Any) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"parameter {name!r:.80} needs a list of values, not {given!r:.80}")
    values = list(itertools.islice(given, _MOST_VALUES + 1))
    if not 0 < len(values) <= _MOST_VALUES:
        raise InputError(f"parameter {name!r:.80} must have from 1 to {_MOST_VALUES} values")
    for one, other in itertools.combinations(values, 2):
        if type(one) is type(other) and _are_equal(one, other):
            raise InputError(f"parameter {name!r:.80} has the value {one!r:.80} twice")
    # A set of strings has another order in each process.
    return sorted(values, key=repr) if isinstance(given, set | frozenset) else values


def _listed_cases(given: Any, what: str) -> list[Mapping[Any, Any]]:
    if hasattr(given, "to_dict"):
        given = given.to_dict("records")
    cases = list(given) if isinstance(given, Iterable) else [given]
    if isinstance(given, Mapping) or not all(isinstance(case, Mapping) for case in cases):
        raise InputError(f"{what} must be a list of dicts by parameter, not {given!r:.80}")
    return cases
