"""Colourings without search: smallest last (Matula and Beck, 1983) and DSATUR (Brélaz, 1979)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satswarm.problems.coloring.engines.neighbours import Neighbours
from satswarm.support.arrays import Bytes, Ints, Longs, Rows
from satswarm.support.jit import helper, kernel

# Nodes between two looks at the clock.
_NODES_PER_CALL = 20_000
# DSATUR's rank of a node is one number: the colours that it has seen, its degree, and the node.
_SEEN, _DEGREE = 1 << 47, 1 << 31


class SmallestLast(NamedTuple):
    """`order` takes away a node of least degree each time.

    A node's core number is the largest k whose k-core holds it. With more colours than that, it
    can be coloured after all later nodes, whatever their colours are.
    """

    order: Ints
    core_numbers: Ints


def smallest_last(graph: Neighbours) -> SmallestLast:
    degrees = np.diff(graph.starts).astype(np.int32)
    order = degrees.argsort(kind="stable").astype(np.int32)
    firsts = np.concatenate([[0], np.bincount(degrees).cumsum()]).astype(np.int32)
    _smallest_last(graph, order, np.empty_like(order), firsts, degrees)
    return SmallestLast(order, degrees)


def fill_greedily(graph: Neighbours, ordering: SmallestLast, colors: Ints) -> Ints:
    """Give each node whose colour is -1 the lowest free one, in the reverse of the order."""
    _fill(graph, ordering.order, np.full(graph.nodes + 1, -1, np.int32), colors)
    return colors


def greedy_colors(
    graph: Neighbours, ordering: SmallestLast, should_stop: Callable[[], bool]
) -> Ints:
    """The better of the two. Unless stopped, it has two colours whenever two are enough."""
    first = fill_greedily(graph, ordering, np.full(graph.nodes, -1, np.int32))
    fewer = int(first.max(initial=0))
    if fewer < 2:
        return first
    degrees = np.diff(graph.starts).clip(max=_SEEN // _DEGREE - 1).astype(np.int64)
    heap = -np.sort(-(degrees * _DEGREE + np.arange(graph.nodes)))
    places, second = np.empty_like(first), np.empty_like(first)
    places[heap % _DEGREE] = np.arange(graph.nodes)
    tables = places, np.zeros((graph.nodes, fewer // 8 + 1), np.uint8), second
    for left in range(graph.nodes, 0, -_NODES_PER_CALL):
        if should_stop() or not _dsatur(graph, fewer, heap[:left], *tables):
            return first
    return second


@kernel
def _smallest_last(
    graph: Neighbours, order: Ints, places: Ints, firsts: Ints, degrees: Ints
) -> None:
    """`order` stays sorted by degree, and `firsts` says where each degree begins in it."""
    for place, node in enumerate(order):
        places[node] = place
    core = 0
    for place in range(len(order)):
        node = order[place]
        core = degrees[node] = max(core, degrees[node])
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            if places[other] > place:
                front = max(firsts[degrees[other]], place + 1)
                firsts[degrees[other]] = front + 1
                order[places[other]], places[order[front]] = order[front], places[other]
                order[front], places[other] = other, front
                degrees[other] -= 1


@kernel
def _fill(graph: Neighbours, order: Ints, barred_for: Ints, colors: Ints) -> None:
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        if colors[node] < 0:
            for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
                barred_for[colors[other]] = node  # -1 is the spare last place.
            colors[node] = 0
            while barred_for[colors[node]] == node:
                colors[node] += 1


@kernel
def _dsatur(
    graph: Neighbours, most: int, heap: Longs, places: Ints, seen: Rows[Bytes], colors: Ints
) -> bool:
    """Colour the next nodes. False when `most` colours are too few."""
    for size in range(len(heap) - 1, max(len(heap) - _NODES_PER_CALL, 0) - 1, -1):
        node = heap[0] & _DEGREE - 1
        _drop_top(heap, places, size)
        color = 0
        while seen[node, color >> 3] >> (color & 7) & 1:
            color += 1
        if color == most:
            return False
        colors[node], seen[node, :] = color, 255
        for other in graph.others[graph.starts[node] : graph.starts[node + 1]]:
            if not seen[other, color >> 3] >> (color & 7) & 1:
                seen[other, color >> 3] |= 1 << (color & 7)
                _rise(heap, places, heap[places[other]] + _SEEN, places[other])
    return True


@helper
def _drop_top(heap: Longs, places: Ints, size: int) -> None:
    """The gap sinks to a leaf, which the rank at `size` then fills."""
    place = 0
    while 2 * place + 1 < size:
        left, right = 2 * place + 1, min(2 * place + 2, size - 1)
        child = right if heap[right] > heap[left] else left
        heap[place], places[heap[child] & _DEGREE - 1] = heap[child], place
        place = child
    _rise(heap, places, heap[size], place)


@helper
def _rise(heap: Longs, places: Ints, rank: int, place: int) -> None:
    while place and heap[(place - 1) >> 1] < rank:
        heap[place] = heap[(place - 1) >> 1]
        places[heap[place] & _DEGREE - 1] = place
        place = (place - 1) >> 1
    heap[place], places[rank & _DEGREE - 1] = rank, place
