"""How a swarm and the refiner feed each other."""

from collections.abc import Callable

import numpy as np

from satswarm.engines.portfolio import Portfolio
from satswarm.solving.incumbent import Incumbent
from satswarm.support.arrays import Floats
from satswarm.swarms.swarm import Swarm

_ADOPTED_SHARE = 0.25


def refine(
    swarm: Swarm, portfolio: Portfolio, incumbent: Incumbent, should_stop: Callable[[], bool]
) -> None:
    """One round. Stalled engines go on from the swarm's points; their best finds join the swarm.

    Engines that are still gaining are left alone: moving all of them each round loses diversity.
    """

    def starts(count: int) -> Floats:
        # Any member, not the best: that is usually the very trap in which an engine stalled.
        picked = swarm.rng.integers(len(swarm.costs), size=count)
        return swarm.problem.clip(swarm.positions[picked])

    finds = portfolio.run_round(starts, should_stop)
    if not finds:
        return
    incumbent.offer(*finds[0])
    if incumbent.claims_model or should_stop():
        return
    finds = finds[: max(1, int(_ADOPTED_SHARE * len(swarm.costs)))]
    corners = 2.0 * np.array([find.values for find in finds]) - 1
    weakest = np.argsort(-swarm.costs, kind="stable").tolist()
    for individual, corner, cost in zip(
        weakest, corners, swarm.problem.evaluate(corners).tolist(), strict=False
    ):
        if cost < swarm.costs[individual]:
            swarm.adopt(individual, corner, cost)
