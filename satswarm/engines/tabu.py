"""Tabu search for colourings (Hertz and de Werra, 1987), by whichever kernel suits the graph."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satswarm.engines import dense_tabu as dense
from satswarm.engines.bans import Tenure
from satswarm.engines.neighbours import Neighbours
from satswarm.engines.sparse_tabu import sparse_tables, sparse_tabu
from satswarm.support.arrays import Indices, Ints
from satswarm.support.blocks import BLOCK
from satswarm.support.jit import kernel

# A block of the dense kernel costs about what a neighbour does in the sparse one, which also
# spends this many neighbours' worth on filing. So the matrix stays in proportion to the edges.
_FILING_IN_NEIGHBOURS = 30
# Neighbours or blocks between two looks at the clock: some tens of milliseconds.
_VISITS_PER_CALL = 5_000_000


class Find(NamedTuple):
    """The best colouring of one search, and the steps that the search took."""

    colors: Ints
    clashes: int
    steps: int


def suits_blocks(nodes: int, edges: int, colors: int) -> bool:
    """Whether the graph is small or dense enough for the vector kernel."""
    fits = nodes <= dense.MOST_NODES and colors <= dense.MOST_COLORS
    return fits and nodes / BLOCK <= 2 * edges / nodes + _FILING_IN_NEIGHBOURS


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
        # Each call fills the tables anew, which must stay a small part of it.
        self._steps_per_call = max(_VISITS_PER_CALL // min(blocks + 20, degree + 20), graph.nodes)

    def improve(
        self, current: Ints, steps: int, tenure: Tenure, seed: int, should_stop: Callable[[], bool]
    ) -> Find:
        """Search on from `current`, which is left where the search ends."""
        colors, best = np.empty_like(current), np.empty_like(current)
        fewest, taken = self._run(current, colors, min(steps, self._steps_per_call), tenure, seed)
        while fewest and taken < steps and not should_stop():
            part = min(steps - taken, self._steps_per_call)
            clashes, done = self._run(current, best, part, tenure, seed + taken)
            taken += done
            if clashes <= fewest:
                fewest, colors[:] = clashes, best
        return Find(colors, fewest, taken)

    def _run(
        self, current: Ints, best: Ints, steps: int, tenure: Tenure, seed: int
    ) -> tuple[int, int]:
        tables, size = vars(self._tables), (len(current), self._colors)
        if self._matrix is not None and np.bincount(current).max() < self._largest_class:
            if "dense" not in tables:
                tables["dense"] = dense.dense_tables(*size)
            limits = steps, tenure, self._largest_class
            return dense.dense_tabu(self._matrix, tables["dense"], current, best, *limits, seed)
        if "sparse" not in tables:
            tables["sparse"] = sparse_tables(*size)
        return sparse_tabu(self._graph, tables["sparse"], current, best, steps, tenure, seed)


@kernel
def _fill_matrix(graph: Neighbours, matrix: Indices) -> None:
    for node in range(len(matrix)):
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            matrix[node, other >> 5] |= 1 << (other & 31)
