"""Colourings as a swarm sees them: a point is a colour for each node, and its cost the clashes."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from satswarm.problems.coloring import tuning
from satswarm.problems.coloring.engines.crossover import cross
from satswarm.problems.coloring.engines.neighbours import Neighbours, count_clashes
from satswarm.problems.coloring.engines.tabu import Tabu, TabuResult
from satswarm.problems.coloring.engines.tabu_list import Tenure
from satswarm.search.incumbent import Incumbent
from satswarm.support.arrays import Floats, Ints
from satswarm.support.threads import Threads
from satswarm.swarms.problem import Problem

_CHILDREN_IN_DIVERSITY = 10
# A swarm may make points in several calls before it evaluates them, or never do so.
_MOST_REMEMBERED = 10


class Colorings(Problem):
    """Each point that `sample` or `toward` makes is improved by tabu search.

    `best` holds the colouring with the fewest clashes so far. `diversity` is the share of nodes
    that recent children had outside their parents' classes: near 0 once the swarm has converged.
    """

    has_own_moves = True

    def __init__(
        self,
        graph: Neighbours,
        colors: int,
        rng: np.random.Generator,
        threads: int,
        should_stop: Callable[[], bool],
        after_evaluating: Callable[[], object] = bool,
    ) -> None:
        nodes = graph.nodes
        super().__init__(np.zeros(nodes), np.full(nodes, colors - 1.0), np.ones(nodes, bool))
        self.colors = colors
        self.best = Incumbent(graph.edges, np.zeros(nodes, np.int32))
        self.steps = self.searches = 0
        self.diversity = 1.0
        self.search_steps = max(tuning.FEWEST_STEPS, tuning.STEPS_PER_NODE * nodes)
        self._graph = graph
        self._rng = rng
        self._should_stop = should_stop
        self._after_evaluating = after_evaluating
        self._tabu = Tabu(graph, colors)
        self._threads = Threads(threads)
        # The clashes of improved points, until they are evaluated.
        self._known: dict[bytes, int] = {}

    def evaluate(self, points: Floats) -> Floats:
        costs = np.empty(len(points))
        for row, colors in enumerate(self.as_colors(points)):
            clashes = self._known.pop(colors.tobytes(), None)
            if clashes is None:
                self.best.offer(clashes := count_clashes(self._graph, colors), colors)
            costs[row] = clashes
        self._after_evaluating()
        return costs

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self.improve(
            rng.integers(self.colors, size=(count, self.dimensions), dtype=np.int32)
        )

    def toward(self, points: Floats, targets: Floats, shares: Floats, strays: Floats) -> Floats:
        """Going all the way would copy the target, so the whole way is half of its classes."""
        children = self.as_colors(points)
        seeds = self._seeds(len(points))
        for row, target in enumerate(self.as_colors(targets)):
            share, stray = tuning.WHOLE_WAY * shares[row], tuning.STRAY * strays[row]
            children[row], left = cross(
                children[row], target, self.colors, share, stray, seeds[row]
            )
            self.diversity += (left / self.dimensions - self.diversity) / _CHILDREN_IN_DIVERSITY
        return self.improve(children)

    def improve(self, starts: Ints) -> Floats:
        """The best colouring of a search from each row. The rows are left where the searches end.

        Only the rows up to the first with no clash count, so that threads change nothing.
        """
        seeds, tenures = self._seeds(len(starts)), self._tenures(len(starts))
        solved = [math.inf if self.best.score else -1]

        def search(row: int) -> TabuResult | None:
            def needless() -> bool:
                return min(solved) < row or self._should_stop()

            if needless():
                return None
            effort = self.search_steps, tenures[row], seeds[row]
            found = self._tabu.improve(starts[row], *effort, needless)
            if not found.clashes:
                solved.append(row)
            return found

        results = self._threads.map(search, range(len(starts)))
        self._known = dict(list(self._known.items())[-_MOST_REMEMBERED:])
        points = starts.astype(np.float64)
        for point, found in zip(points, results, strict=True):
            if not self.best.score:
                point[:] = self.best.values
            elif found:
                point[:] = found.colors
                self.steps += found.steps
                self.searches += 1
                self._known[found.colors.tobytes()] = found.clashes
                self.best.offer(found.clashes, found.colors)
        return points

    def as_colors(self, points: Floats) -> Ints:
        """Any swarm's points will do: each coordinate is rounded to the nearest colour."""
        return np.rint(np.fmin(np.fmax(points, 0), self.colors - 1)).astype(np.int32, order="C")

    def close(self) -> None:
        self._threads.close()

    def _seeds(self, count: int) -> Sequence[int]:
        seeds: list[int] = self._rng.integers(1 << 62, size=count).tolist()
        return seeds

    def _tenures(self, count: int) -> list[Tenure]:
        random_parts = self._rng.integers(*tuning.RANDOM_TENURE, count).tolist()
        extra = math.sqrt(max(1, self.dimensions / self.colors / tuning.USUAL_CLASS))
        drawn = self._rng.uniform(*tuning.TENURE_PER_CLASH, count)
        return list(
            map(Tenure, random_parts, (drawn * min(extra, tuning.MOST_TENURE_FACTOR)).tolist())
        )
