"""The immutable formula of hard clauses and weighted soft ones."""

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.containers import is_plain, listed, require_ordered
from satswarm.cnf.formula import Formula
from satswarm.cnf.verify import accepted, values_of
from satswarm.errors import InputError
from satswarm.problems.maxsat.weights import WeightLike, exact_sum, read_weights
from satswarm.support.arrays import Bools
from satswarm.support.exact import Exact, simplest
from satswarm.support.wording import counted


@dataclass(frozen=True, eq=False, repr=False)
class WeightedFormula:
    """Every `hard` clause must be true. Clause `i` of `soft` costs `weights[i]` when it is false.

    >>> formula = WeightedFormula.from_clauses(hard=[[1, 2]], soft=[[-1], [-2]], weights=[3, 5])
    >>> formula.cost([1, -2]), formula.cost([1, 2]), formula.cost([-1, -2])
    (3, 8, None)

    Weights and costs are exact: each is an `int` if it is whole, and otherwise a `Fraction`.
    """

    hard: Formula
    soft: Formula
    weights: NDArray[Any]
    # The least number that makes every weight whole, and the weights multiplied by it.
    denominator: int = field(init=False)
    numerators: NDArray[Any] = field(init=False)

    def __post_init__(self) -> None:
        read = read_weights(self.weights)
        if (count := len(read.values)) != self.soft.num_clauses:
            raise InputError(
                f"{counted(count, 'weight')} for {counted(self.soft.num_clauses, 'soft clause')}"
            )
        vars(self).update(
            weights=read.values, numerators=read.numerators, denominator=read.denominator
        )
        count = max(self.hard.num_variables, self.soft.num_variables)
        for name, part in (("hard", self.hard), ("soft", self.soft)):
            if part.num_variables < count:
                object.__setattr__(self, name, Formula(part.literals, part.offsets, count))

    @classmethod
    def from_clauses(
        cls,
        hard: Iterable[Iterable[int]] = (),
        soft: Iterable[Any] = (),
        weights: Iterable[WeightLike] | None = None,
        num_variables: int = 0,
    ) -> Self:
        """Without `weights`, a soft clause weighs 1 unless it comes in a pair with its weight."""
        if not isinstance(hard, Formula):
            hard = Formula.from_clauses(hard)
        if not isinstance(soft, Formula):
            if weights is None:
                pairs = [_with_weight(item) for item in listed(soft, "soft is a list of clauses")]
                soft, weights = [pair[0] for pair in pairs], [pair[1] for pair in pairs]
            require_ordered(soft, "clauses")
            soft = Formula.from_clauses(soft)
        given: Any = np.ones(soft.num_clauses, np.int64) if weights is None else weights
        count = max(num_variables, hard.num_variables)
        return cls(Formula(hard.literals, hard.offsets, count), soft, given)

    @property
    def num_variables(self) -> int:
        return self.hard.num_variables

    @property
    def num_clauses(self) -> int:
        return self.hard.num_clauses + self.soft.num_clauses

    def cost(self, model: Iterable[int]) -> Exact | None:
        """The exact cost of a signed integer for each variable; None if a hard clause is false."""
        literals = listed(model, "a model is a list of signed whole numbers")
        return checked_cost(self, values_of(literals, self.num_variables))

    def cost_of_false(self, values: Bools, known: Bools | None = None) -> Exact:
        """The weight of the soft clauses that `Formula.false_clauses` gives."""
        return simplest(Fraction(self.weight_of_false(values, known), self.denominator))

    def weight_of_false(self, values: Bools, known: Bools | None = None) -> int:
        """The same, multiplied by `denominator`."""
        return exact_sum(self.numerators[self.soft.false_clauses(values, known)])

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, WeightedFormula)
            and (self.hard, self.soft) == (other.hard, other.soft)
            and np.array_equal(self.weights, other.weights)
        )

    def __hash__(self) -> int:
        return hash((self.hard, self.soft, tuple(self.weights.tolist())))

    def __reduce__(self) -> tuple[Any, ...]:
        return WeightedFormula, (self.hard, self.soft, self.weights)

    def __repr__(self) -> str:
        clauses = f"{self.hard.num_clauses} hard and {self.soft.num_clauses} soft clauses"
        return f"<WeightedFormula: {self.num_variables} variables, {clauses}>"


def checked_cost(formula: WeightedFormula, values: Bools) -> Exact | None:
    """The cost by the formula as it was read, or None unless PySAT accepts the hard clauses."""
    if formula.hard.num_clauses and not accepted(formula.hard, values):
        return None
    return formula.cost_of_false(values)


def _with_weight(item: Any) -> tuple[Any, Any]:
    """A clause holds only numbers, so a pair of a clause and a number is clear in either order."""
    if isinstance(item, tuple | list) and len(item) == 2:
        for clause, weight in (item, item[::-1]):
            if isinstance(weight, numbers.Number) and is_plain(clause):
                return clause, weight
    return item, 1
