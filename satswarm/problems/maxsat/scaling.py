"""The search takes whole weights of 64 bits. This maps others to those, and their costs back."""

import dataclasses
import math
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.errors import InputWarning
from satswarm.problems.maxsat.formula import WeightedFormula
from satswarm.problems.maxsat.result import Improvement
from satswarm.problems.maxsat.weights import MAX_WEIGHT
from satswarm.search.plan import Progress
from satswarm.support.arrays import Bools, Longs
from satswarm.support.exact import Exact, simplest

# So many copies of clauses are allowed even in a small formula; a larger one may double.
_SPARE_COPIES = 1000


class Scaling:
    """A weight of 1 in the formula `whole` stands for `unit` in the `given` one.

    A weight that outgrows 64 bits is shared among copies of its clause. Where that would take too
    many, `whole` has the weights rounded down, and its costs are only lower bounds.
    """

    def __init__(self, given: WeightedFormula) -> None:
        self.given = self.whole = given
        self.unit = Fraction(1, given.denominator)
        self.is_rounded = False
        # In the given units: each improvement, and the assignment of the last.
        self.history: list[Improvement] = []
        self.best: Bools | None = None
        if given.denominator == 1:
            return
        soft, weights = given.soft, given.numerators
        copies = np.maximum(1, -(-weights // MAX_WEIGHT))
        if copies.sum() - len(copies) > max(_SPARE_COPIES, len(copies)):
            self.unit *= copies.max()
            self.is_rounded, weights = True, weights // copies.max()
            warnings.warn(
                f"the weights have too many digits for the search, which rounds them to multiples "
                f"of {float(self.unit):.0e}; costs stay exact, but an optimum may go unproved",
                InputWarning,
                stacklevel=3,
            )
        elif copies.max() > 1:
            counts, rests = copies.astype(np.int64), weights - (copies - 1) * MAX_WEIGHT
            soft, weights = _repeated(soft, counts), np.full(counts.sum(), MAX_WEIGHT)
            weights[np.cumsum(counts) - 1] = rests
        self.whole = WeightedFormula(given.hard, soft, weights.astype(np.int64))

    def in_given_units(self, cost: int) -> Exact:
        return simplest(cost * self.unit)

    def record(self, better: Improvement, values: Bools) -> bool:
        """Takes an improvement by the weights of `whole`. Returns whether it is a real one."""
        cost = self.given.cost_of_false(values) if self.is_rounded else better.cost * self.unit
        if self.history and cost >= self.history[-1].cost:
            return False
        self.history.append(better._replace(cost=simplest(cost)))
        self.best = values
        return True

    def converting(self, callback: Callable[[Progress], object]) -> Callable[[Progress], object]:
        def converted(progress: Progress) -> object:
            cost: Any = self.history[-1].cost if self.history else math.inf
            return callback(dataclasses.replace(progress, cost=cost))

        return converted


def _repeated(formula: Formula, counts: Longs) -> Formula:
    """With `counts[i]` copies of clause `i`."""
    lengths = np.repeat(np.diff(formula.offsets), counts)
    offsets = np.concatenate(([0], np.cumsum(lengths)))
    shifts = np.repeat(np.repeat(formula.offsets[:-1], counts) - offsets[:-1], lengths)
    return Formula(
        formula.literals[np.arange(offsets[-1]) + shifts], offsets, formula.num_variables
    )
