import itertools
import json
from pathlib import Path

import networkx as nx
import pytest
from helpers import is_satisfiable, run

import satswarm
from satswarm import NoColoringError, color


def test_colourability_agrees_with_brute_force():
    outcomes = set()
    for seed in range(14):
        graph = nx.gnp_random_graph(7, 0.55, seed=seed)
        possible = any(
            all(colors[a] != colors[b] for a, b in graph.edges)
            for colors in itertools.product(range(3), repeat=7)
        )
        outcomes.add(possible)
        if possible:
            found = color(graph, 3)
            assert set(found.values()) <= {0, 1, 2}
            assert all(found[a] != found[b] for a, b in graph.edges)
        else:
            with pytest.raises(NoColoringError) as caught:
                color(graph, 3)
            assert caught.value.status == "unsat"
    assert outcomes == {True, False}


def test_any_labels_directions_repeats_and_isolated_nodes():
    graph = nx.MultiDiGraph([((0, 1), "a"), ("a", (0, 1)), ("a", 2.5), ("a", 2.5)])
    graph.add_node(frozenset())
    found = color(graph, 2)
    assert list(found) == list(graph)
    assert found[0, 1] == found[2.5] != found["a"]
    assert color(nx.Graph(), 3) == {}
    assert color(nx.empty_graph(2), 10**9) == {0: 0, 1: 0}


@pytest.mark.parametrize(
    ("graph", "colors", "options", "status", "cause"),
    [
        (nx.Graph([(1, 2), ("x", "x")]), 3, {}, "unsat", "'x' has an edge to itself"),
        (nx.complete_graph(30), 29, {}, "unsat", "all joined"),
        (nx.mycielski_graph(4), 3, {}, "unsat", "CaDiCaL"),
        (nx.mycielski_graph(4), 3, {"complete": False, "max_generations": 1}, "unknown", "found"),
    ],
)
def test_no_colouring_names_the_cause(graph, colors, options, status, cause):
    with pytest.raises(NoColoringError, match=cause) as caught:
        color(graph, colors, **options)
    assert caught.value.status == status


def test_the_command_prints_draws_and_writes_the_cnf():
    nx.write_edgelist(nx.relabel_nodes(nx.petersen_graph(), {0: "$\\x$"}), "g.txt")
    result = run("color", "g.txt", "--colors", 3, "--plot", "g.png", "--cnf", "g.cnf")
    found = dict(line.split()[1:] for line in result.stdout.splitlines() if line[0] == "v")
    assert result.exit_code == 10
    assert all(found[a] != found[b] for a, b in nx.read_edgelist("g.txt").edges)
    assert Path("g.png").read_bytes().startswith(b"\x89PNG")
    assert is_satisfiable(satswarm.read_dimacs("g.cnf"))

    result = run("color", "g.txt", "--colors", 2, "--json", "--cnf", "g.cnf")
    assert (result.exit_code, json.loads(result.stdout)["coloring"]) == (20, None)
    assert not is_satisfiable(satswarm.read_dimacs("g.cnf"))
