"""A graph in the form that compiled code reads."""

from typing import NamedTuple

import numpy as np

from satswarm.support.arrays import Bools, Indices, Ints, Rows
from satswarm.support.jit import kernel


class Neighbours(NamedTuple):
    """Node `v` is joined to `others[starts[v]:starts[v + 1]]`, each once and never to itself."""

    others: Indices
    starts: Indices

    @property
    def nodes(self) -> int:
        return len(self.starts) - 1

    @property
    def edges(self) -> int:
        return len(self.others) // 2

    def among(self, kept: Bools) -> "Neighbours":
        """The graph on the nodes that are kept, numbered anew in their order."""
        if kept.all():
            return self
        places = np.where(kept, np.cumsum(kept) - 1, -1).astype(np.int32)
        part = Neighbours(np.empty_like(self.others), np.zeros(int(kept.sum()) + 1, np.uint32))
        _copy_among(self, places, part)
        return part._replace(others=part.others[: part.starts[-1]])

    def pairs(self) -> Ints:
        owners = np.repeat(np.arange(self.nodes, dtype=np.uint32), np.diff(self.starts))
        once = owners < self.others
        return np.stack([owners[once], self.others[once]], axis=1).astype(np.int32)


def neighbours(nodes: int, pairs: Ints) -> Neighbours:
    """`pairs` has a row for each edge."""
    graph = Neighbours(np.empty(pairs.size, np.uint32), np.zeros(nodes + 1, np.uint32))
    _fill(np.ascontiguousarray(pairs, np.int32), graph)
    return graph


@kernel
def count_clashes(graph: Neighbours, colors: Ints) -> int:
    ends = 0
    for node in range(len(colors)):
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            ends += colors[other] == colors[node]
    return ends // 2


@kernel
def _fill(pairs: Rows[Ints], graph: Neighbours) -> None:
    others, starts = graph
    for edge in range(len(pairs)):
        starts[pairs[edge, 0]] += 1
        starts[pairs[edge, 1]] += 1
    for node in range(1, len(starts)):
        starts[node] += starts[node - 1]
    for edge in range(len(pairs) - 1, -1, -1):
        for side in range(2):
            starts[pairs[edge, side]] -= 1
            others[starts[pairs[edge, side]]] = pairs[edge, 1 - side]


@kernel
def _copy_among(graph: Neighbours, places: Ints, part: Neighbours) -> None:
    size = 0
    for node in range(len(places)):
        if places[node] >= 0:
            for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
                if places[other] >= 0:
                    part.others[size] = places[other]
                    size += 1
            part.starts[places[node] + 1] = size
