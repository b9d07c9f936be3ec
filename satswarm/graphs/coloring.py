"""Colour a networkx graph by solving its CNF."""

from collections.abc import Hashable
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from satswarm.cnf.coloring import encode_coloring
from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, NoColoringError, VerificationError
from satswarm.solving.modes import FINDERS
from satswarm.solving.result import Result
from satswarm.solving.solve import solve
from satswarm.support import checks

Node = TypeVar("Node", bound=Hashable)

_CLIQUE_STARTS = 50


def color(
    graph: "nx.Graph[Node]", colors: int, *, complete: bool = True, **options: Any
) -> dict[Node, int]:
    """A colour in `range(colors)` for each node, different at the two ends of every edge.

    >>> sorted(color(nx.complete_graph("abc"), 3, seed=1).values())
    [0, 1, 2]

    Directions and repeated edges make no difference. `complete` and `options` go to `solve`.
    Raises `NoColoringError` when there is no such colouring, or none is found in time.
    """
    return find_coloring(graph, colors, complete=complete, **options)[0]


def find_coloring(
    graph: "nx.Graph[Node]", colors: int, **options: Any
) -> tuple[dict[Node, int], Result]:
    """The checked colouring, and the run that found it."""
    checks.whole_number("colors", colors, 1)
    if not isinstance(graph, nx.Graph):
        raise InputError(f"expected a networkx graph, not {type(graph).__name__}")
    simple: nx.Graph[Node] = nx.empty_graph(list(graph))
    simple.add_edges_from(graph.edges())
    _rule_out_at_sight(simple, colors)
    # One more than the largest degree is always enough, and keeps the formula small.
    colors = min(colors, 1 + max((len(simple[node]) for node in simple), default=0))
    result = solve(coloring_formula(simple, colors), **options)
    if result.status == "unsat":
        prover = FINDERS[str(result.found_by)]
        cause = f"no colouring with {colors} colours exists (shown by {prover})"
        raise NoColoringError(cause, "unsat")
    if result.model is None:
        cause = f"no colouring was found (stopped by {result.stopped_by}, seed {result.seed})"
        raise NoColoringError(cause)
    chosen = np.array(result.model).reshape(-1, colors).argmax(axis=1)
    coloring = dict(zip(simple, chosen.tolist(), strict=True))
    if any(coloring[one] == coloring[other] for one, other in graph.edges()):
        raise VerificationError(f"the colouring has a clash, seed {result.seed}")
    return coloring, result


def coloring_formula(graph: "nx.Graph[Node]", colors: int) -> Formula:
    """Nodes are numbered in the graph's order."""
    places = {node: place for place, node in enumerate(graph)}
    edges = np.array([(places[one], places[other]) for one, other in graph.edges()], np.int64)
    return encode_coloring(len(places), edges.reshape(-1, 2), colors)


def _rule_out_at_sight(graph: "nx.Graph[Node]", colors: int) -> None:
    """A clique with more nodes than colours is plain to see, and very hard for a SAT solver."""
    for node in nx.nodes_with_selfloops(graph):
        cause = f"node {node!r} has an edge to itself (a self-loop), so no colouring exists"
        raise NoColoringError(cause, "unsat")
    ranked = sorted(graph, key=lambda node: -len(graph[node]))
    for start in ranked[:_CLIQUE_STARTS]:
        clique = [start]
        for node in sorted(graph[start], key=lambda node: -len(graph[node])):
            if all(member in graph[node] for member in clique):
                clique.append(node)
            if len(clique) > colors:
                cause = f"the {len(clique)} nodes {clique!r:.200} are all joined to each other"
                raise NoColoringError(f"{cause}, so {colors} colours are too few", "unsat")
