"""A signal that comes while a kernel compiles abandons the wait, and loses no colouring."""

import networkx as nx
import pytest

from satswarm import search_coloring
from satswarm.problems.coloring import bounds
from satswarm.support.jit.waiting import CompilingAbandoned


def abandon(*_):
    raise CompilingAbandoned


@pytest.mark.parametrize("colors", [None, 3])
def test_before_any_colouring_the_result_is_unknown(monkeypatch, colors):
    monkeypatch.setattr(bounds, "neighbours", abandon)
    result = search_coloring(nx.petersen_graph(), colors)
    assert (result.status, result.coloring, result.stopped_by) == ("unknown", None, "interrupt")


def test_the_greedy_colouring_stands(monkeypatch):
    monkeypatch.setattr(bounds, "find_clique", abandon)
    graph = nx.mycielski_graph(5)
    result = search_coloring(graph)
    assert (result.status, result.optimal, result.stopped_by) == ("sat", False, "interrupt")
    assert all(result.coloring[one] != result.coloring[other] for one, other in graph.edges)
