"""The faithful mode and the reweighed one. In both, only the swarm moves a point."""

import math

from satswarm.problems.sat.incumbent import WatchedUniSAT
from satswarm.problems.sat.modes.base import SatMode
from satswarm.problems.sat.reweighing import Reweighing
from satswarm.problems.sat.unisat import UniSAT
from satswarm.search.loop import Meter
from satswarm.swarms.problem import Problem
from satswarm.swarms.swarm import Swarm


class Faithful(SatMode):
    """The swarm as published, on the formula as given."""

    def problem(self) -> Problem:
        return WatchedUniSAT(UniSAT(self.packed, normalized=self.plan.normalized), self.incumbent)


class Reweighed(SatMode):
    """Clause weights move the landscape."""

    def problem(self) -> Problem:
        self._plain, moving = (
            UniSAT(self.packed, normalized=self.plan.normalized) for _ in range(2)
        )
        self._priced: object = None
        self._lowest = math.inf
        self._reweighing = Reweighing(self.packed, moving.weights, self.plan.swarm.pacing)
        return WatchedUniSAT(moving, self.incumbent)

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        self._reweighing.follow(swarm, meter)

    def lowest_cost(self, meter: Meter) -> float:
        """The best assignment's plain cost, as weighted ones cannot be compared over time."""
        if self._priced is not (best := self.incumbent.assignment):
            self._priced = best
            self._lowest = min(self._lowest, self._plain.cost_of(2.0 * best - 1))
        return self._lowest
