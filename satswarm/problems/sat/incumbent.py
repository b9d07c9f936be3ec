"""The best assignment so far, and the view of UniSAT that watches for better ones."""

import math
from collections.abc import Callable

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import Packed, count_false
from satswarm.problems.sat.unisat import UniSAT
from satswarm.search.incumbent import Incumbent
from satswarm.support.arrays import Bytes, Floats, Longs
from satswarm.swarms.problem import Problem

# Large arrays would take longer to come by than to fill.
_CLAUSES_AT_ONCE = 1 << 14


class SatIncumbent(Incumbent[float]):
    """It is offered assignments of the searched formula, with their counts of false clauses.

    `restore` maps them to the formula as it was read, and `assignment` is the best of those.
    """

    def __init__(self, original: Packed) -> None:
        self.assignment: Bytes = np.zeros(original.num_variables, np.uint8)
        super().__init__(math.inf, self.assignment, self._map_back)
        self.restore: Callable[[Bytes], Bytes] = np.asarray
        self.claims_model = False
        self._original = original
        self._count: int | None = None

    @property
    def false_clauses(self) -> int:
        """Those of `assignment`. It needs no kernel, as a signal may have ended the compiling."""
        if self._count is None:  # Every variable is still false.
            codes, starts, _ = self._original
            false = 0
            for first in range(0, len(starts), _CLAUSES_AT_ONCE):
                bounds = starts[first : first + _CLAUSES_AT_ONCE + 1]
                so_far = np.append(0, np.cumsum(codes[bounds[0] : bounds[-1]] & 1, dtype=np.int32))
                false += int(np.count_nonzero(np.diff(so_far[bounds - bounds[0]]) == 0))
            return false
        return self._count

    def take_model(self, model: Bytes, finder: str) -> None:
        """Of the formula as it was read. This needs no kernel either."""
        self.assignment, self.finder, self.claims_model = model, finder, True
        self.score = self._count = 0

    def map_back_any_model(self) -> None:
        """For when a signal came between the offer of a model and its way back."""
        if not self.score and not self.claims_model:
            self._map_back()

    def _map_back(self) -> None:
        restored = self.restore(self.values)
        count = count_false(*self._original[:2], restored)
        if self._count is None or count < self._count or not self.score:
            self.assignment, self._count = restored, count
        self.claims_model = not (self.score and self._count)


class WatchedUniSAT(Problem):
    """Rounds every point that a swarm evaluates, and offers the best to the incumbent."""

    def __init__(self, cost: UniSAT, incumbent: SatIncumbent) -> None:
        super().__init__(cost.lower, cost.upper)
        self._cost = cost
        self._incumbent = incumbent

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return rng.uniform(-1.0, 1.0, (count, self.dimensions))  # The same points, in one pass.

    def evaluate(self, points: Floats) -> Floats:
        costs, false = self._cost.score(points)
        best = false.argmin()
        if false.item(best) < self._incumbent.score:
            self._incumbent.offer(int(false[best]), (points[best] > 0).view(np.uint8), "swarm")
        return costs

    def cost_of(self, point: Floats) -> float:
        cost, false = self._cost.score_one(point)
        if false < self._incumbent.score:
            self._incumbent.offer(false, (point > 0).view(np.uint8), "swarm")
        return cost

    def searched_formula(self) -> Formula:
        return self._cost.formula

    def unsatisfied(self, point: Floats) -> Longs:
        if len(false := self._cost.unsatisfied(point)) < self._incumbent.score:
            self._incumbent.offer(len(false), (np.asarray(point) > 0).view(np.uint8), "swarm")
        return false

    def scores(self, point: Floats) -> tuple[Floats, Floats]:
        make, broken = self._cost.scores(point)
        if not make.any():  # A model counts, whichever way a swarm has come to look at it.
            self.unsatisfied(point)
        return make, broken

    def gradient(self, points: Floats) -> Floats:
        return self._cost.gradient(points)

    def trial(self, point: Floats, cost: float, coordinate: int, value: float) -> float:
        new_cost, change = self._cost.score_trial(point, cost, coordinate, value)
        # `point` has been seen before, so only a move that satisfies more clauses can set a record.
        if change < 0:
            super().trial(point, cost, coordinate, value)
        return new_cost
