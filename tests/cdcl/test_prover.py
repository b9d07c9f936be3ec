"""A run whose prover's process dies goes on, warns, and keeps what it has."""

import networkx as nx
import pytest
from helpers import descendants, pigeonhole, wait_until

import satswarm


@pytest.fixture
def killing(caplog):
    """A callback that kills the prover, and ends the run some generations after the warning."""
    others, later = set(descendants()), []

    def callback(_):
        if "goes on without it" in caplog.text:
            later.append(True)
        elif children := set(descendants()) - others:
            for child in children:
                child.kill()
            wait_until(lambda: "goes on without it" in caplog.text)
        return len(later) == 3

    return callback


def test_solve(killing):
    result = satswarm.solve(pigeonhole(12), complete=True, callback=killing)
    assert (result.status, result.stopped_by, result.false_clauses) == ("unknown", "callback", 1)


@pytest.mark.parametrize("refine", ["auto", "walk"])
def test_color(killing, refine):
    graph = nx.mycielski_graph(7)
    result = satswarm.search_coloring(graph, refine=refine, callback=killing)
    assert (result.status, result.stopped_by, result.colors_used) == ("sat", "callback", 7)
    assert all(result.coloring[a] != result.coloring[b] for a, b in graph.edges)


def test_maxsat(killing):
    result = satswarm.maxsat(pigeonhole(12), callback=killing)
    assert (result.status, result.stopped_by, result.cost) == ("sat", "callback", 1)
