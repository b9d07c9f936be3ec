"""The immutable CNF formula."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from satswarm.cnf.annotations import Annotations, NamesLike
from satswarm.cnf.containers import is_plain, listed, require_whole, type_name
from satswarm.cnf.names import Names
from satswarm.errors import InputError
from satswarm.support.arrays import Bools, Ints, Longs

MAX_VARIABLES = 50_000_000
ZERO_IS_NO_LITERAL = "0 is not a literal: leave out the zeros that end DIMACS clauses"

# Fewer lists than wake the garbage collector, which would double the time.
_CLAUSES_PER_BLOCK = 256


class Formula:
    """Clauses exactly as given: clause `i` is `literals[offsets[i]:offsets[i + 1]]`.

    >>> formula = Formula.from_clauses([[1, -2], [2, 3]])
    >>> formula.num_variables, formula.num_clauses, list(formula)
    (3, 2, [[1, -2], [2, 3]])

    Its `names` and its `sampling_set` go with it, but do not count when formulas are compared.
    """

    __slots__ = ("_annotations", "_literals", "_num_variables", "_offsets")

    def __init__(
        self,
        literals: ArrayLike,
        offsets: ArrayLike,
        num_variables: int = 0,
        *,
        names: NamesLike | None = None,
        sampling_set: Iterable[int] | None = None,
    ) -> None:
        """`num_variables` is raised to the largest variable in use.

        `names` are those of the variables from 1 up, or a dict from variables to names.
        """
        given, bounds = np.asarray(literals), np.array(offsets, dtype=np.int64)
        if given.ndim != 1 or (given.size and given.dtype.kind not in "iu"):
            raise InputError(f"literals must be whole numbers within ±{MAX_VARIABLES:,}")
        if not given.all():
            raise InputError(ZERO_IS_NO_LITERAL)
        count = max(int(num_variables), int(given.max(initial=0)), -int(given.min(initial=0)))
        if count > MAX_VARIABLES:
            raise InputError(f"{count:,} is past the variable limit of {MAX_VARIABLES:,}")
        ends = (bounds[0], bounds[-1]) if bounds.ndim == 1 and bounds.size else None
        if ends != (0, given.size) or (np.diff(bounds) < 0).any():
            raise InputError("offsets must rise from 0 to the number of literals")
        self._literals: Ints = given.astype(np.int32)
        self._offsets: Longs = bounds
        self._num_variables = count
        self._literals.flags.writeable = self._offsets.flags.writeable = False
        self._annotations = Annotations.stating(names, sampling_set, count)

    @classmethod
    def from_clauses(
        cls,
        clauses: Iterable[Iterable[int]],
        num_variables: int = 0,
        *,
        names: NamesLike | None = None,
        sampling_set: Iterable[int] | None = None,
    ) -> Self:
        """Build a formula from clauses of signed, non-zero integers."""
        if not is_plain(clauses):
            raise InputError(f"clauses come in a list or the like, not {type_name(clauses)}")
        expected = "a formula is a list of clauses, such as [[1, -2], [2]], and each is a list"
        rows = [listed(clause, expected) for clause in clauses]
        flat = list(itertools.chain.from_iterable(rows))
        require_whole(flat, "literals")
        formula = cls(flat, np.cumsum([0, *map(len, rows)]), num_variables)
        formula._annotations = Annotations.stating(names, sampling_set, formula.num_variables)
        return formula

    @property
    def literals(self) -> Ints:
        return self._literals

    @property
    def offsets(self) -> Longs:
        return self._offsets

    @property
    def num_variables(self) -> int:
        return self._num_variables

    @property
    def names(self) -> Names:
        """A mapping from the variables that have names to those names."""
        return self._annotations.names

    @property
    def sampling_set(self) -> list[int] | None:
        """The variables on which samples must differ, or None if none are given."""
        return self._annotations.sampling_set

    @property
    def num_clauses(self) -> int:
        return len(self._offsets) - 1

    @property
    def clause_lengths(self) -> Longs:
        return np.diff(self._offsets)

    def clause(self, index: int) -> list[int]:
        """The clause at `index`, counted from 0."""
        index = range(self.num_clauses)[index]
        return list(self._literals[self._offsets[index] : self._offsets[index + 1]].tolist())

    def false_clauses(self, values: Bools, known: Bools | None = None) -> Longs:
        """The indices of the clauses with no true literal when variable `v` is `values[v - 1]`.

        With `known`, only the variables that it marks have a value.
        """
        variables = np.abs(self._literals) - 1
        true = values[variables] == (self._literals > 0)
        if known is not None:
            true &= known[variables]
        true_so_far = np.concatenate(([0], np.cumsum(true)))
        return np.flatnonzero(np.diff(true_so_far[self._offsets]) == 0)

    def unused_variables(self) -> list[int]:
        """The variables that no clause holds."""
        used = np.zeros(self._num_variables, bool)
        used[np.abs(self._literals) - 1] = True
        return list((np.flatnonzero(~used) + 1).tolist())

    def blocks(self) -> Iterator[list[list[int]]]:
        """The clauses as lists of Python integers, a few hundred at a time."""
        for first in range(0, self.num_clauses, _CLAUSES_PER_BLOCK):
            bounds = self._offsets[first : first + _CLAUSES_PER_BLOCK + 1]
            flat, lengths = self._literals[bounds[0] : bounds[-1]], np.diff(bounds)
            if (lengths == lengths[0]).all():
                yield flat.reshape(len(lengths), lengths[0]).tolist()
            else:
                listed, cuts = flat.tolist(), (bounds - bounds[0]).tolist()
                yield [listed[start:end] for start, end in itertools.pairwise(cuts)]

    def __iter__(self) -> Iterator[list[int]]:
        return itertools.chain.from_iterable(self.blocks())

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Formula)
            and self.num_variables == other.num_variables
            and np.array_equal(self._offsets, other._offsets)
            and np.array_equal(self._literals, other._literals)
        )

    def __hash__(self) -> int:
        return hash((self._num_variables, self._offsets.tobytes(), self._literals.tobytes()))

    def __reduce__(self) -> tuple[Any, ...]:
        state = None, {"_annotations": self._annotations}
        return Formula, (self._literals, self._offsets, self._num_variables), state

    def __repr__(self) -> str:
        return f"<Formula: {self.num_variables} variables, {self.num_clauses} clauses>"


def annotations_of(formula: Formula) -> Annotations:
    return formula._annotations


def annotated(formula: Formula, annotations: Annotations) -> Formula:
    """The same clauses, which are not copied, with other annotations."""
    made = object.__new__(Formula)
    made._literals, made._offsets = formula.literals, formula.offsets
    made._num_variables, made._annotations = formula.num_variables, annotations
    return made


def widened(formula: Formula, num_variables: int) -> Formula:
    """With at least so many variables."""
    if num_variables <= formula.num_variables:
        return formula
    annotations = Annotations(formula._annotations.comments, num_variables)
    return annotated(Formula(formula.literals, formula.offsets, num_variables), annotations)


def with_units(formula: Formula, literals: ArrayLike) -> Formula:
    """The formula with a further clause for each literal."""
    if not len(units := np.asarray(literals, np.int32)):
        return formula
    offsets = np.append(formula.offsets, formula.offsets[-1] + np.arange(1, len(units) + 1))
    longer = Formula(np.append(formula.literals, units), offsets, formula.num_variables)
    return annotated(longer, formula._annotations)


def signed_literals(values: Bools) -> list[int]:
    """An assignment in DIMACS form: `v` where variable `v` is true, `-v` where it is false."""
    variables = np.arange(1, len(values) + 1)
    signed: list[int] = np.where(values, variables, -variables).tolist()
    return signed
