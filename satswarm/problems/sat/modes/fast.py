"""The fast mode: a swarm gives the `Search` its points and its rule, and adopts what that finds."""

import numpy as np

from satswarm.engines.search import Search
from satswarm.problems.sat.incumbent import SatIncumbent, WatchedUniSAT
from satswarm.problems.sat.modes.base import SatMode
from satswarm.problems.sat.unisat import UniSAT
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan
from satswarm.support.arrays import Bytes, Floats
from satswarm.swarms.problem import Problem
from satswarm.swarms.swarm import Swarm

# The engines' finds replace no more of the swarm than this, so that it stays diverse.
_ADOPTED_SHARE = 0.25


class Fast(SatMode):
    refines = True

    def __init__(self, search: Search, plan: Plan, incumbent: SatIncumbent) -> None:
        super().__init__(search.packed, plan, incumbent)
        self._search, incumbent.restore = search, search.reduction.restore
        self._latest = np.zeros(self.packed.num_variables, np.uint8)

    def problem(self) -> Problem:
        self.steps = self._search.portfolio.steps
        return WatchedUniSAT(UniSAT(self.packed, normalized=self.plan.normalized), self.incumbent)

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        """Engines that are still gaining are left alone: moving all each round loses diversity."""
        self._search.restart(swarm.positions)
        if finds := self._search.run_round():
            self.incumbent.offer(*finds[0], "refiner")
            self._latest, self.steered = finds[0].values, self._search.portfolio.steered
        if self.incumbent.claims_model:
            meter.best_cost = 0.0  # A model is a corner, which costs 0.
        elif finds and not self._search.is_over:
            finds = finds[: max(1, int(_ADOPTED_SHARE * len(swarm.costs)))]
            _replace_weakest(swarm, 2.0 * np.array([find.values for find in finds]) - 1)

    def recent(self) -> Bytes:
        return self._search.reduction.restore(self._latest)

    def probabilities(self) -> dict[str, float]:
        return self.steered.probabilities | self._search.portfolio.learned.shares()

    def close(self) -> None:
        self._search.close()


def _replace_weakest(swarm: Swarm, points: Floats) -> None:
    weakest = np.argsort(-swarm.costs, kind="stable").tolist()
    costs = swarm.problem.evaluate(points).tolist()
    for individual, point, cost in zip(weakest, points, costs, strict=False):
        if cost < swarm.costs[individual]:
            swarm.adopt(individual, point, cost)
