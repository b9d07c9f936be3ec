"""Tabu search for colourings (Hertz and de Werra, 1987), by whichever kernel suits the graph."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satswarm.problems.coloring.engines import dense_tabu as dense
from satswarm.problems.coloring.engines.neighbours import Neighbours
from satswarm.problems.coloring.engines.sparse_tabu import sparse_tables, sparse_tabu, start_sparse
from satswarm.problems.coloring.engines.tabu_list import Tenure
from satswarm.support.arrays import Indices, Ints, Rows
from satswarm.support.blocks import BLOCK
from satswarm.support.jit import kernel

# A block of the dense kernel costs about what a neighbour does in the sparse one, which also
# spends this many neighbours' worth on its buckets. So the matrix stays in proportion to the edges.
_BUCKETS_IN_NEIGHBOURS = 30
# Neighbours or blocks between two looks at the clock: some tens of milliseconds.
_VISITS_PER_CALL = 3_000_000


class TabuResult(NamedTuple):
    """The best colouring of one search, and the steps that the search took."""

    colors: Ints
    clashes: int
    steps: int


def suits_blocks(nodes: int, edges: int, colors: int) -> bool:
    """Whether the graph is small or dense enough for the vector kernel."""
    fits = nodes <= dense.MOST_NODES and colors <= dense.MOST_COLORS
    return fits and nodes / BLOCK <= 2 * edges / nodes + _BUCKETS_IN_NEIGHBOURS


class Tabu:
    """Searches with `colors` colours. Any number of threads may call `improve` at once."""

    def __init__(self, graph: Neighbours, colors: int) -> None:
        self._graph = graph
        self._colors = colors
        self._tables = threading.local()
        self._matrix: Indices | None = None
        blocks, degree = -(-graph.nodes // BLOCK), len(graph.others) // graph.nodes
        if suits_blocks(graph.nodes, graph.edges, colors):
            self._matrix = np.zeros((graph.nodes, blocks), np.uint32)
            _fill_matrix(graph, self._matrix)
        # A count is at most its node's degree, and at most the size of its class.
        roomy = np.diff(graph.starts).max() <= dense.MOST_COUNTED
        self._largest_class = graph.nodes if roomy else dense.MOST_COUNTED
        visits = blocks if self._matrix is not None else degree
        self._steps_per_call = 1 + _VISITS_PER_CALL // (visits + _BUCKETS_IN_NEIGHBOURS)

    def improve(
        self, current: Ints, steps: int, tenure: Tenure, seed: int, should_stop: Callable[[], bool]
    ) -> TabuResult:
        """Search on from `current`, which is left where the search ends."""
        found = None
        while found is None or (found.clashes and found.steps < steps and not should_stop()):
            taken = found.steps if found else 0
            if self._matrix is not None and np.bincount(current).max() < self._largest_class:
                part = self._dense(self._matrix, current, steps - taken, tenure, seed + taken)
            else:
                part = self._sparse(current, steps - taken, tenure, seed + taken, should_stop)
            better = found if found and found.clashes < part.clashes else part
            found = TabuResult(better.colors, better.clashes, taken + part.steps)
        return found

    def _dense(
        self, matrix: Indices, current: Ints, steps: int, tenure: Tenure, seed: int
    ) -> TabuResult:
        """One call's worth. Filling these tables anew for the next costs little."""
        if not hasattr(self._tables, "dense"):
            self._tables.dense = dense.dense_tables(len(current), self._colors)
        best = np.empty_like(current)
        limits = min(steps, self._steps_per_call), tenure, self._largest_class
        return TabuResult(
            best, *dense.dense_tabu(matrix, self._tables.dense, current, best, *limits, seed)
        )

    def _sparse(
        self, current: Ints, steps: int, tenure: Tenure, seed: int, should_stop: Callable[[], bool]
    ) -> TabuResult:
        if not hasattr(self._tables, "sparse"):
            self._tables.sparse = sparse_tables(len(current), self._colors)
        state = self._graph, self._tables.sparse, current, np.empty_like(current)
        start_sparse(*state)
        taken = 0
        while True:
            last_step = min(steps, taken + self._steps_per_call)
            clashes, taken = sparse_tabu(*state, last_step, tenure, seed + taken)
            if not clashes or taken == steps or should_stop():
                return TabuResult(state[-1], clashes, taken)


@kernel
def _fill_matrix(graph: Neighbours, matrix: Rows[Indices]) -> None:
    for node in range(len(matrix)):
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            matrix[node, other >> 5] |= 1 << (other & 31)
