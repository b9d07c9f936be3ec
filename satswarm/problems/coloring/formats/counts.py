"""Counts of nodes and edges: a first line that holds them, and whether the rest agrees."""

from typing import NamedTuple

import numpy as np

from satswarm.errors import InputError
from satswarm.problems.coloring.network import Network, require_node_count
from satswarm.support.arrays import Longs
from satswarm.support.wording import counted

# A list with fewer edges than this fits a loose rule by chance.
_FEWEST_FOR_EVIDENCE = 5
_FEWEST_FOR_A_MATRIX = 20


class Counts(NamedTuple):
    """What a first line may declare. Unless it is `certain`, it may be an edge or a node too.

    `edges` is set only where the lines that follow do not bear it out.
    """

    nodes: int | None
    edges: int | None
    certain: bool


class Body(NamedTuple):
    """The lines under the first: their `pairs`, how many have one node, and the widest's cells.

    `named` nodes are words, and are numbered from 0 in `pairs`.
    """

    pairs: Longs
    lone: int
    width: int
    named: bool

    def nodes(self) -> int:
        return len(np.unique(self.pairs))

    def fits(self, nodes: int) -> bool:
        return nodes >= int(self.pairs.max()) + self.named


def counts_in(first: list[int], body: Body) -> Counts | None:
    """The counts, if `first` fits `N M`, `M N`, `N N M`, `N` or `M` for N nodes and M edges."""
    if len(first) == 1:
        return None if body.lone else _lone_count(first[0], body)
    rows = len(body.pairs)
    # An edge would look like the other lines.
    unlike = body.named or len(first) != body.width
    if len(first) == 3 and first[0] == first[1] and first[2] >= rows:
        return _nodes_then_edges(first[0], first[2], body, unlike)
    sized = len(first) == 3 and first[2] == rows != first[1] and (body.pairs <= first[:2]).all()
    if sized and rows >= (2 if unlike else _FEWEST_FOR_A_MATRIX):
        raise InputError(f"the first line gives a matrix of {first[0]} by {first[1]}: not square")
    counts = _nodes_then_edges(first[0], first[1], body, unlike)
    if counts and counts.edges is None:
        may_be_weighted_edge = len(first) == 3 and rows < _FEWEST_FOR_EVIDENCE
        return counts if counts.certain or not may_be_weighted_edge else None
    # hMETIS counts its edges first, and its nodes from 1.
    if first[0] == rows > 1 and body.width == 2 and body.fits(first[1]):
        if unlike or rows > first[1] + 1:
            return Counts(first[1], None, True)
        if rows >= _FEWEST_FOR_EVIDENCE and body.pairs.min() > 0:
            return Counts(first[1], None, False)
    return counts


def _nodes_then_edges(nodes: int, edges: int, body: Body, unlike: bool) -> Counts | None:
    rows, fits = len(body.pairs), body.fits(nodes)
    # As a node, the count of edges would be far higher than any other.
    beyond = edges > nodes + 1
    if edges in (rows, rows + body.lone) and (rows > 1 or unlike):
        fitting = fits or nodes == body.nodes()
        return Counts(nodes, None, unlike or (fits and beyond)) if fitting else None
    if not fits:
        return None
    if rows == 2 * edges > 2 and len(np.unique(np.sort(body.pairs, 1), axis=0)) == edges:
        return Counts(nodes, None, True)  # Each edge is listed both ways.
    if unlike and not (body.named or body.lone) and rows > 1:
        return Counts(nodes, edges, True)
    # Counts over a list that was cut short.
    if beyond and rows >= _FEWEST_FOR_EVIDENCE and edges <= nodes**2 and nodes <= 2 * body.nodes():
        return Counts(nodes, edges, False)
    return None


def _lone_count(count: int, body: Body) -> Counts | None:
    """As a node of its own, the number would be needless if it had an edge."""
    rows, lowest, highest = len(body.pairs), int(body.pairs.min()), int(body.pairs.max())
    certain = body.named or count in body.pairs
    if count == highest + 1 and lowest == 0:
        return Counts(count, None, certain)
    if count == highest and lowest > 0:
        return Counts(count, None, True)
    if count == rows > 1:
        return Counts(None, None, certain)
    if rows >= _FEWEST_FOR_EVIDENCE and highest < count <= 2 * body.nodes():
        return Counts(count, None, False)
    return None


def under_counts(
    network: Network, counts: Counts, found: int, lenient: bool, remarks: list[str]
) -> Network:
    """`network` is what the `found` lines under the counts hold."""
    if counts.edges is not None and counts.certain:
        if not lenient and counts.edges != 2 * found:
            raise InputError(
                f"the first line counts {counted(counts.edges, 'edge')}, but {found} follow"
            )
        remarks.append(f"{counted(counts.edges, 'edge')} declared, {found} found")
    remarks.append("the first line is read as counts, and not as an edge or a node")
    if counts.nodes is None or counts.nodes <= len(network.nodes):
        return network
    require_node_count(counts.nodes, "the first line")
    lowest = 0 if 0 in network.nodes else 1
    numbers = range(lowest, lowest + counts.nodes)
    if all(isinstance(node, int) and node in numbers for node in network.nodes):
        return network.with_nodes(numbers)
    remarks.append(f"{counted(counts.nodes, 'node')} declared, {len(network.nodes)} named")
    return network


def check_edge_count(declared: int, found: int, lenient: bool, remarks: list[str]) -> None:
    counts = f"{counted(declared, 'edge')} declared, {found} found"
    if found < declared and not lenient:
        raise InputError(f"{counts}: perhaps cut short; --lenient (lenient=True) reads it as it is")
    if found != declared:
        remarks.append(counts)
