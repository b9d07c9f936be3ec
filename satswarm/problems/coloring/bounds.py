"""Close in on the number of colours: a colouring from above, and a clique or a proof from below."""

from collections.abc import Callable

import numpy as np

from satswarm.errors import VerificationError
from satswarm.problems.coloring.attempt import Attempts, Outcome
from satswarm.problems.coloring.engines.clique import find_clique
from satswarm.problems.coloring.engines.greedy import greedy_colors, smallest_last
from satswarm.problems.coloring.engines.neighbours import neighbours
from satswarm.problems.coloring.k_core import KCore
from satswarm.problems.coloring.network import Network
from satswarm.support.arrays import Ints

# Looks at a neighbour in one round of the search for a clique: for each edge, and at most.
_CLIQUE_VISITS_PER_EDGE = 500
_MOST_CLIQUE_VISITS = 3_000_000
# Rounds where the bound is part of the answer; and elsewhere, if the clique is nearly large enough.
_THOROUGH_ROUNDS, _HOPEFUL_ROUNDS = 30, 5
_NEARLY = 0.7


class Bounds:
    """`colors` is the best checked colouring, with `upper` colours. Fewer than `lower` cannot do.

    `why` is the evidence for `lower`. The network must have no self-loop.
    """

    def __init__(
        self, network: Network, attempts: Attempts, improved: Callable[[], object]
    ) -> None:
        self.colors: Ints | None = None
        self.finder: str | None = None
        self.upper = len(network.nodes) + 1
        self.lower = 0
        self.why = "the graph has no nodes"
        self.clique: Ints = np.empty(0, np.int32)
        self._network = network
        self._attempts = attempts
        self._improved = improved
        self._graph = neighbours(len(network.nodes), network.edges)
        self._ordering = smallest_last(self._graph)

    def color_greedily(self) -> None:
        should_stop = self._attempts.clock.should_stop
        self._accept(greedy_colors(self._graph, self._ordering, should_stop), "a greedy colouring")
        if self.upper > 2 and not should_stop():
            self.lower, self.why = 3, "the graph has a cycle of odd length"

    def seek_clique(self, enough: int, thorough: bool) -> None:
        graph, attempts = self._graph, self._attempts
        visits = min(_CLIQUE_VISITS_PER_EDGE * graph.edges, _MOST_CLIQUE_VISITS)
        for _ in range(_THOROUGH_ROUNDS if thorough else _HOPEFUL_ROUNDS):
            seed = int(attempts.rng.integers(1 << 62))
            clique = find_clique(graph, self._ordering, enough, visits, seed)
            if len(clique) > len(self.clique):
                self._accept_clique(np.sort(clique))
            hopeless = not thorough and len(self.clique) < _NEARLY * enough
            if hopeless or len(self.clique) >= enough or attempts.clock.should_stop():
                return

    def attempt(self, count: int, through_cnf: bool) -> bool:
        """Whether a colouring with `count` colours was found."""
        nodes, edges = self._network
        if through_cnf:
            # One more than the largest degree is always enough, and keeps the formula small.
            count = min(count, 1 + int(np.diff(self._graph.starts).max(initial=0)))
            found, finder = self._attempts.through_cnf(len(nodes), edges, count)
        else:
            found, finder = self._on_k_core(count)
        if found is not None:
            self._accept(found, finder, count)
        elif finder:
            self.lower, self.why = count + 1, f"shown by {finder}"
        return found is not None

    def _on_k_core(self, count: int) -> Outcome:
        assert self.colors is not None
        attempts = self._attempts
        if reason := attempts.clock.stop_reason():
            attempts.stopped_by = reason
            return Outcome(None, None)
        core = KCore(self._graph, self._ordering, count, attempts.plan.simplify)
        start = core.first_try(self.colors, attempts.rng)
        found, finder = attempts.on_graph(core.graph, count, start, core.places(self.clique))
        return Outcome(None if found is None else core.extended(found), finder)

    def _accept(self, colors: Ints, finder: str | None, most: float = np.inf) -> None:
        """Checked on the edges as they were read, by code that the search does not share."""
        one, other = self._network.edges.T
        if colors.min(initial=0) < 0 or (colors[one] == colors[other]).any():
            raise VerificationError(f"the colouring has a clash, seed {self._attempts.plan.seed}")
        used = np.bincount(colors) > 0
        if not self.lower <= used.sum() <= most:
            raise VerificationError(f"the colours are miscounted, seed {self._attempts.plan.seed}")
        self.colors = (used.cumsum(dtype=np.int32) - 1)[colors]
        self.upper, self.finder = int(used.sum()), finder
        self._improved()

    def _accept_clique(self, clique: Ints) -> None:
        inside = np.zeros(self._graph.nodes, bool)
        inside[clique] = True
        (one, other), size = self._network.edges.T, len(clique)
        if np.count_nonzero(inside[one] & inside[other]) != size * (size - 1) // 2:
            raise VerificationError(f"the clique lacks an edge, seed {self._attempts.plan.seed}")
        self.clique = clique
        if size >= max(self.lower, 1):
            names = f"{[self._network.nodes[node] for node in clique.tolist()]!r:.200}"
            joined = f"the {size} nodes {names} are all joined to each other"
            self.lower, self.why = size, joined if size > 1 else "the graph has a node"
