"""Weighted UniSAT: what a swarm searches when nothing refines its points."""

from collections.abc import Callable

import numpy as np

from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.problems.sat.reweighing import Reweighing
from satswarm.problems.sat.unisat import UniSAT
from satswarm.support.arrays import Bytes, Floats
from satswarm.swarms.problem import Problem
from satswarm.swarms.registry import Pacing

# Under reweighing a hard clause starts at this many of the heaviest soft one. Any more, and no
# soft clause could grow heavy enough to move the swarm.
_HARD_TO_HEAVIEST = 2.0


class Landscape(Problem):
    """At a corner, each false clause costs its weight. A hard one outweighs all the soft ones.

    `offer` is given the rounding of every point that is evaluated.
    """

    def __init__(self, formula: PackedWcnf, offer: Callable[[Bytes], None]) -> None:
        self.formula = formula
        self.unisat = UniSAT(formula.packed, normalized=True)
        self.unisat.weights[:] = formula.weights
        self.unisat.weights[: formula.num_hard] = self.unisat.weights.sum() + 1
        super().__init__(self.unisat.lower, self.unisat.upper)
        self.offer = offer

    def evaluate(self, points: Floats) -> Floats:
        for values in rounded(points):
            self.offer(values)
        return self.unisat.evaluate(points)

    def cost_of(self, point: Floats) -> float:
        self.offer(rounded(point))
        return self.unisat.cost_of(point)

    def trial(self, point: Floats, cost: float, coordinate: int, value: float) -> float:
        new_cost = self.unisat.trial(point, cost, coordinate, value)
        if (value > 0) != (point[coordinate] > 0):
            values = rounded(point)
            values[coordinate] ^= 1
            self.offer(values)
        return new_cost

    def reweighing(self, pacing: Pacing) -> Reweighing:
        """The clauses that the swarm's best point leaves false grow heavier, each by its weight."""
        heaviest = float(self.formula.weights.max(initial=1))
        self.unisat.weights[: self.formula.num_hard] = _HARD_TO_HEAVIEST * heaviest
        return Reweighing(self.formula.packed, self.unisat.weights, pacing)


def rounded(points: Floats) -> Bytes:
    return np.ascontiguousarray(points > 0).view(np.uint8)
