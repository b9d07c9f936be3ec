"""The fast mode for a formula that is a graph colouring: the swarm searches the graph itself."""

import dataclasses

from satswarm.cnf.packed import Packed
from satswarm.problems.coloring.engines.greedy import greedy_colors, smallest_last
from satswarm.problems.coloring.engines.neighbours import neighbours
from satswarm.problems.coloring.engines.tabu import suits_blocks
from satswarm.problems.coloring.k_core import KCore
from satswarm.problems.coloring.memetic import Memetic
from satswarm.problems.coloring.problem import Colorings
from satswarm.problems.coloring.recognition import HiddenGraph, find_graph
from satswarm.problems.coloring.tuning import for_coloring
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.problems.sat.modes.base import SatMode
from satswarm.search.loop import Meter
from satswarm.search.run import Run
from satswarm.swarms.problem import Problem
from satswarm.swarms.swarm import Swarm


def coloring_mode(cleaned: Packed, run: Run, incumbent: SatIncumbent) -> SatMode | None:
    """None if this is no colouring, or that of a large sparse graph, on which walks are faster."""
    if hidden := find_graph(cleaned):
        nodes, colors = hidden.codes.shape
        if suits_blocks(nodes, len(hidden.edges), colors):
            return Coloring(cleaned, hidden, run, incumbent)
    return None


class Coloring(SatMode):
    def __init__(
        self, packed: Packed, hidden: HiddenGraph, run: Run, incumbent: SatIncumbent
    ) -> None:
        plan = dataclasses.replace(run.plan, swarm=for_coloring(run.plan.swarm))
        super().__init__(packed, plan, incumbent)
        self._hidden, self._rng, self._should_stop = hidden, run.rng, run.should_stop

    def problem(self) -> Problem:
        nodes, colors = self._hidden.codes.shape
        graph = neighbours(nodes, self._hidden.edges)
        ordering = smallest_last(graph)
        greedy = greedy_colors(graph, ordering, self._should_stop)
        # Where the greedy colouring is the answer, the core may have no nodes to show it on.
        self._core = KCore(graph, ordering, colors, self.plan.simplify and greedy.max() >= colors)
        self._problem = Colorings(
            self._core.graph, colors, self._rng, self.plan.threads, self._should_stop, self._offer
        )
        self._memetic = Memetic(self._problem)
        self._memetic.descend(self._core.first_try(greedy, self._rng), self._is_over)
        return self._problem

    @property
    def flips(self) -> int:
        return self._problem.steps if "_problem" in vars(self) else 0

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        self._memetic.follow(swarm, meter)

    def lowest_cost(self, meter: Meter) -> float:
        return float(self._problem.best.score)

    def close(self) -> None:
        self._problem.close()

    def _is_over(self) -> bool:
        return not self._problem.best.score or self._should_stop()

    def _offer(self) -> None:
        if self._problem.best.score < self.incumbent.score:
            values = self._hidden.values(self._core.extended(self._problem.best.values))
            self.incumbent.offer(self._problem.best.score, values, "refiner")
