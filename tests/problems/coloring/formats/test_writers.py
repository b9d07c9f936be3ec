"""Random graphs, as networkx and SciPy write them or as each format's manual says to."""

import gzip
import io
import itertools
import lzma
import random
import re
import warnings

import networkx as nx
import numpy as np
import pytest
import scipy.io
from graph_helpers import edges, read

import satswarm
from satswarm import InputError
from satswarm.problems.coloring.formats import bits, number_lines


def graphs(first=1, count=40):
    """Sparse ones have nodes without edges. Each has an edge, and nodes numbered from `first`."""
    rng = random.Random(0)
    shapes = [nx.path_graph(4), nx.cycle_graph(5), nx.complete_graph(4), nx.petersen_graph()]
    for seed in range(count):
        nodes = rng.choice([2, 3, 4, 5, 8, 9, 16, 17, 33, 70])
        shapes.append(nx.gnp_random_graph(nodes, rng.choice([1, 2, 5]) / nodes, seed=seed))
    return [nx.convert_node_labels_to_integers(shape, first) for shape in shapes if shape.edges]


def same(found, graph):
    return set(found) == set(graph) and edges(found) == edges(graph)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def sizes(graph):
    return len(graph), len(graph.edges)


def metis(graph, code="", constraints=""):
    size, weighted, edge_weighted = map(int, code.zfill(3))
    opening = [3] * size + [2] * weighted * int(constraints or 1)
    rows = [
        [*opening, *(cell for other in graph[node] for cell in [other, 7][: 1 + edge_weighted])]
        for node in graph
    ]
    return lines([[*sizes(graph), code, constraints], *rows])


def binary_dimacs(graph):
    preamble = "c by hand\np edge {} {}\n".format(*sizes(graph))
    rows = (np.packbits([graph.has_edge(i, j) for j in range(1, i + 1)]) for i in graph)
    return f"{len(preamble)}\n{preamble}".encode() + b"".join(map(bytes, rows))


def matrix_market(graph):
    scipy.io.mmwrite(stream := io.BytesIO(), nx.to_scipy_sparse_array(graph))
    return stream.getvalue().decode()


def weighted(graph):
    return lines((*edge, -1) for edge in graph.edges)


WRITERS = {
    "metis": metis,
    "metis with comments": lambda graph: "% a\n\n" + metis(graph).replace("\n", "\n% b\n"),
    "metis with two weights": lambda graph: metis(graph, "011", "2"),
    **{
        f"metis {code}": lambda graph, code=code: metis(graph, code)
        for code in ("0", "1", "10", "11", "100", "101", "110", "111")
    },
    "pace": lambda graph: lines([["c"], ["p ds", *sizes(graph)], *graph.edges]),
    "arcs": lambda graph: lines([["p sp", *sizes(graph)], *(("a", *e, 9) for e in graph.edges)]),
    "binary dimacs": binary_dimacs,
    "size in a comment": lambda graph: re.sub(r"\n(?=\d)", "\n%", matrix_market(graph), count=1),
    "konect": lambda graph: (
        f"% sym signed\n% {len(graph.edges)} {len(graph)} {len(graph)}\n" + weighted(graph)
    ),
    "rudy": lambda graph: lines([sizes(graph)]) + weighted(graph),
    "pajek": lambda graph: "\n".join(nx.generate_pajek(graph)),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_content_alone_tells_the_format(writer):
    for graph, pack in zip(graphs(), itertools.cycle([bytes, gzip.compress, bytes, lzma.compress])):
        content = WRITERS[writer](graph)
        data = content if isinstance(content, bytes) else content.encode()
        assert same(read(pack(data)), graph), content


def test_a_metis_file_may_lose_its_last_blank_lines():
    for graph in graphs():
        assert same(read(metis(graph).rstrip().replace("\n", "\r\n"), "g.graph.gz"), graph)


@pytest.mark.parametrize("header", [True, False])
def test_graph6_and_sparse6(header):
    for graph in [*graphs(0), nx.empty_graph(0), nx.empty_graph(1), nx.empty_graph(9)]:
        assert same(read(nx.to_graph6_bytes(graph, header=header)), graph)
        graph.add_edges_from((node, node) for node in list(graph)[::3])
        assert same(read(nx.to_sparse6_bytes(graph, header=header)), graph)


def test_sparse6_padding_is_no_edge():
    for nodes in (2, 4, 8, 16):
        for seed in range(30):
            graph = nx.gnp_random_graph(nodes - 1, 2 / nodes, seed=seed)
            graph.add_node(nodes - 1)
            assert same(read(nx.to_sparse6_bytes(graph)), graph)


def test_sparse6_with_the_longest_form_of_size():
    graph = nx.empty_graph(258_048)
    graph.add_edges_from([(5, 258_047), (0, 1)])
    assert same(read(nx.to_sparse6_bytes(graph)), graph)


def test_gml_is_read_in_the_order_of_networkx():
    for seed, directed in itertools.product(range(5), (False, True)):
        pairs = np.random.default_rng(seed).integers(9, size=(20, 2))
        nodes = "".join(
            f'node [ id {node} label "&#233;{node}&amp;" ]\n' for node in range(9)[::-1]
        )
        arcs = "".join(f"edge [ source {one} target {other} ]\n" for one, other in pairs)
        text = f"graph [ directed {directed:d} multigraph 1 {nodes} {arcs} ]"
        parsed = nx.parse_gml(text)
        expected = nx.empty_graph(parsed)
        expected.add_edges_from(parsed.edges())
        assert list(read(text).edges) == list(expected.edges)


def test_chunks_join_up(monkeypatch):
    monkeypatch.setattr(number_lines, "_CHUNK_BYTES", 7)
    monkeypatch.setattr(bits, "_CHUNK_BYTES", 7)
    graph = nx.convert_node_labels_to_integers(nx.gnp_random_graph(40, 0.05, seed=1), 1)
    for writer in ("metis with comments", "binary dimacs", "konect"):
        assert same(read(WRITERS[writer](graph)), graph)
    with pytest.raises(InputError, match="line 41: expected a number, found 'x'"):
        read(metis(graph)[:-1] + " x", format="metis")


def both_ways(graph):
    return [*graph.edges, *(edge[::-1] for edge in graph.edges)]


COUNTED = {
    "n m": lambda graph: lines([sizes(graph), *graph.edges]),
    "n,m": lambda graph: lines([sizes(graph), *graph.edges]).replace(" ", ","),
    "n n m": lambda graph: lines([[len(graph), *sizes(graph)], *graph.edges]),
    "n n m, weighted": lambda graph: lines([[len(graph), *sizes(graph)]]) + weighted(graph),
    "n m k": lambda graph: lines([[*sizes(graph), 3], *graph.edges]),
    "two lines": lambda graph: lines([*zip(sizes(graph)), *graph.edges]),
    "n": lambda graph: lines([[len(graph)], *graph.edges]),
    "both ways": lambda graph: lines([sizes(graph), *both_ways(graph)]),
}


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("writer", COUNTED)
def test_counts_are_never_taken_for_an_edge(writer, first):
    outcomes = set()
    for graph in graphs(first):
        if len(graph.edges) < 5 or not graph[first]:
            continue
        text = COUNTED[writer](graph)
        try:
            with warnings.catch_warnings(record=True, action="always") as said:
                found = satswarm.read_graph(text.encode())
            doubt = "" if same(found, graph) else str(said[0].message)
        except InputError as error:
            doubt = str(error)
        if doubt:
            assert "--header" in doubt, text
            assert writer == "n" or "is read as" not in doubt, text
            assert same(read(text, header=True), graph), text
        outcomes.add("asked" if doubt else "read")
    assert "read" in outcomes or (writer, first) == ("n", 0)


@pytest.mark.parametrize("weights", [False, True])
def test_a_long_list_under_counts_keeps_its_nodes_without_edges(weights):
    graph = nx.convert_node_labels_to_integers(nx.gnm_random_graph(900, 1500, seed=0), 1)
    assert nx.number_of_isolates(graph)
    text = WRITERS["rudy"](graph) if weights else COUNTED["n m"](graph)
    assert same(read(text), graph)
    with pytest.raises(InputError, match="counts"):
        read(text[: text.index("\n", -300)] + "\n")


def lgl(graph, weight=""):
    later = {node: [other for other in graph[node] if other > node] for node in graph}
    return "".join(
        f"# n{node}\n" + "".join(f"n{other}{weight}\n" for other in others)
        for node, others in later.items()
    )


@pytest.mark.parametrize("weight", ["", " 0.5", " 3"])
def test_lgl(weight):
    for graph in graphs():
        assert same(read(lgl(graph, weight)), nx.relabel_nodes(graph, "n{}".format))


UNREAD = {
    "multiline adjacency": lambda graph: "\n".join(nx.generate_multiline_adjlist(graph)),
    "metis from 0": lambda graph: metis(nx.convert_node_labels_to_integers(graph)),
    "metis without its header": lambda graph: metis(graph).split("\n", 1)[1],
    "metis cut short": lambda graph: "\n".join(metis(graph).split("\n")[: len(graph) * 2 // 3]),
    "lists with degrees": lambda graph: lines(
        [[len(graph)], *([len(graph[node]), *graph[node]] for node in graph)]
    ),
    "hmetis": lambda graph: lines([[len(graph), len(graph) + 1], *([*graph[n], n] for n in graph)]),
    "tgf": lambda graph: lines([*((node, f"n{node}") for node in graph), ["#"], *graph.edges]),
    "sections": lambda graph: lines([["nodes"], *zip(graph), ["edges:"], *graph.edges]),
    "named counts": lambda graph: "n={}\nm={}\n".format(*sizes(graph)) + lines(graph.edges),
}


@pytest.mark.parametrize("writer", UNREAD)
def test_other_layouts_are_refused_without_an_option_that_would_misread(writer):
    for seed in range(8):
        graph = nx.convert_node_labels_to_integers(nx.gnp_random_graph(14, 0.35, seed=seed), 1)
        with pytest.raises(InputError) as refusal:
            read(UNREAD[writer](graph))
        assert "--" not in str(refusal.value)


def test_ordinary_lists_are_still_lists():
    rng = random.Random(1)
    for graph in [*graphs(0, 100), *graphs(1, 100)]:
        rows = [*graph.edges, *zip(nx.isolates(graph))]
        opening = rng.choice(["", "# graph\n", "% a graph\n"])
        name = rng.choice(["g.txt", "g.edges", "g.gr", "g.net"])
        if len(graph.edges) > 1 and sizes(graph) != (3, 2):
            assert same(read(opening + lines(rows), name), graph), rows
