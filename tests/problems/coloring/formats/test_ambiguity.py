"""No line or column is dropped or reinterpreted on a guess."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import scipy.io
from graph_helpers import edges, listed, read
from helpers import run

import satswarm
from satswarm import InputError, InputWarning, SettingsError, read_graph

TRIANGLE = "1~2 2~3 3~1"
NESTED = """<graphml><key id="k"/><key id="w" attr.name="w" attr.type="int"/>
<graph edgedefault="directed"><node id="out"><data key="w">many</data><data key="?"><y:Shape>
<node id="drawn"/></y:Shape></data></node><node id="box"><graph><node id="p"/><node id="q"><graph>
<node id="r"/><edge source="r" target="p" directed="false"/></graph></node>
<edge source="p" target="q"/></graph></node><edge source="out" target="r"/></graph></graphml>"""
GML = 'Creator "x"\ngraph\n[ node [ id 1 label "é" ] node [ id 2 label "b" ]\n%s ]'
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (NESTED, "r~p p~q out~r"),
        (GML % ("edge [ source 1 target 2 ] " * 2), "é~b"),
        ("from;to\n#x;#y\n%z;#x\n//w;v\n", "#x~#y %z~#x //w~v"),
        ("source,target\n#1 fan,club\nclub,band\n", "#1_fan~club club~band"),
        ("# made today\nsource,target\na,b\n# the rest\nb,c\n", "a~b b~c"),
        ("#x #y\nz #x\n", "#x~#y z~#x"),
        ("#made by me\n1 2\n#4 5\n2 3 #why\n3 1 # a, b\n", TRIANGLE),
        ("# id source target\n7 1 2\n8 2 3\n9 3 1\n", TRIANGLE),
        ("#,source,target\n7,1,2\n8,2,3\n9,3,1\n", TRIANGLE),
        ("Room # 1,Room # 2\n", "Room_#_1~Room_#_2"),
        ("sep=x y\ny z\n", "sep=x~y y~z"),
        ("town other km\nUlm Bonn 410\nBonn Kiel 505\n", "Ulm~Bonn Bonn~Kiel"),
        ("p1 p2 km\n1 2 3\n2 3 1\n1 3 2\n", TRIANGLE),
        (",0,1\n0,1,2\n1,2,3\n2,3,1\n", TRIANGLE),
        ("\t0\t1\n0\t1\t2\n1\t2\t3\n2\t3\t1\n", TRIANGLE),
        ('"","u","v","weight"\n"1",1,2,3\n"2",2,3,1\n"3",3,1,2\n', TRIANGLE),
        ("link,start_node,end_node\n7,1,2\n8,2,3\n9,3,1\n", TRIANGLE),
        ("Source,Target,Start,End\n1,2,5,6\n2,3,5,7\n3,1,,\n", TRIANGLE),
        ("source,target\n1,2.0\n2,3.0\n3,1.0\n5,\n", TRIANGLE),
        ("1 2 1\n2 3 1\n3 1 1\n", TRIANGLE),
        ("1 2 3\n1 3 2\n2 3 1\n", TRIANGLE),
        ("[1, 2],\n[2, 3],\n[3, 1]\n", TRIANGLE),
        ("('a', 'b c')\n('b c', 'd')\n", "a~b_c b_c~d"),
        ("1: 2, 3\n2: 3\n3:\n", TRIANGLE),
        ("1: 2\n2: 3\n3: 1\n", TRIANGLE),
        (",a,b,c\nc,0,1,0\na,0,2.5,\nb,1,0,1\n", "a~b b~c"),
        ('from,to,why\n1,2,"x\n# y\n\n4,5"\n2,3,\n3,1,z\n', TRIANGLE),
        (BANNER[1:].upper() + "% note\n\n4 4 3\n1 2\n2 3\n3 1", TRIANGLE),
    ],
)
def test_what_can_mean_one_graph_is_read(text, expected):
    assert edges(read(text)) == listed(expected)


@pytest.mark.parametrize(
    ("text", "option", "value", "expected"),
    [
        ("0 1 0\n1 0 1\n0 1 0\n", "format", "matrix", "0~1 1~2"),
        ("0,1,0,0\n1,0,0,0\n0,0,0,1\n0,0,1,0\n", "format", "matrix", "0~1 2~3"),
        ("a b c\n0 1 0\n1 0 1\n0 1 0\n", "format", "matrix", "a~b b~c"),
        (",0,1\n0,0,1\n1,1,0\n", "format", "matrix", "0~1"),
        ("1 2 3\n2 3 4\n4\n", "format", "adjlist", "1~2 1~3 2~3 2~4"),
        ("1 2 3\n2 3 4\n4\n", "columns", "1,2", "1~2 2~3"),
        ("a b c\nb c\n", "format", "adjlist", "a~b a~c b~c"),
        ("0,1,2\n1,2,3\n2,3,1\n", "columns", (2, 3), TRIANGLE),
        ("no,u,v\n7,1,2\n8,2,3\n9,3,1\n", "columns", "U, V", TRIANGLE),
        ("year,u,v\n1999,1,2\n1999,2,3\n2001,3,1\n", "columns", ["u", "v"], TRIANGLE),
        ("from to\n1 a b\n2 b c\n", "columns", "2,3", "a~b b~c"),
        ("source,target,from,to\na,b,c,d\n", "columns", "from,to", "c~d"),
        ("exam_1,exam_2\nArt,Law\n", "header", True, "Art~Law"),
        ("0,1\n5,6\n6,7\n", "header", True, "5~6 6~7"),
        ("4 3\n1 2\n2 3\n3 1\n", "header", True, TRIANGLE),
        ("4 3\n1 2\n2 3\n3 1\n", "header", False, f"4~3 {TRIANGLE}"),
        ("source target\nsource a\na target\n", "header", False, "source~target source~a a~target"),
        ("go,from\nfrom,to\nx,y\n", "header", False, "go~from from~to x~y"),
        ("a b\n#b c\n", "format", "csv", "a~b #b~c"),
        ("a b\n#b c\n", "format", "edgelist", "a~b"),
        ("source,target\n1,2\n#2,3\n", "format", "edgelist", "1~2"),
        ("a,b\nb,c # why\n", "format", "edgelist", "a~b b~c"),
        ("a b 0,5\nb c 1,5\n", "format", "edgelist", "a~b b~c"),
        ("01 2\n1 3\n", "format", "csv", "01~2 1~3"),
        (",parent\n1,2\n2,3\n", "header", True, "1~2 2~3"),
        ("1,2\n3,NA\n", "format", "csv", "1~2 3~NA"),
    ],
)
def test_what_can_mean_two_is_refused_until_the_named_option_settles_it(
    text, option, value, expected
):
    with pytest.raises(InputError, match=f"--{option}"):
        read(text)
    assert edges(read(text, **{option: value})) == listed(expected)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1-2\n2-3\n", "may not be one node"),
        ("1 2, 2 3\n", "may not be one node"),
        ("(1, 2)\n2, 3\n", "unmatched bracket"),
        ("1 -> 2 -> 3\n", "expected two nodes"),
        ("source,target\nDoe, Jo,Roe\n", "line 2 has 3 fields"),
        ('a,b\nb,"c\nc,d\n', "line 2: a quote is not closed"),
        (NESTED.replace('"r"/>', '"out"/>', 1), "two graphs hold"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedge"),
        ("<graphml><graph><edge source='a'/></graph></graphml>", "lacks its source or target"),
        (GML % "edge [ source 1 target 3 ]", "not valid GML"),
        (BANNER + "2 3 1\n1 3\n", "not square"),
        (BANNER + "3 3 2\n1 3\n", "2 entries declared, 1 found"),
        (BANNER + "3 3 1\n1 3\n1 2\n", "Matrix Market"),
        (BANNER + "3 3 1\n1 2 2 3\n", "expected 2 numbers"),
        (BANNER + "9999999 9999999 0\n", "node limit"),
    ],
)
def test_what_would_be_misread_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_first_row_that_may_be_a_header_is_read_with_a_warning():
    with pytest.warns(InputWarning, match="line 1 is read as an edge; --header"):
        assert len(read_graph(b"person,friend\nAl,Bo\nBo,Cy\n")) == 5


@pytest.mark.parametrize("seed", range(3))
def test_what_networkx_numpy_and_scipy_write(seed):
    graph = nx.gnp_random_graph(9, 0.4, seed=seed)

    def written(write):
        write(stream := io.BytesIO())
        return stream.getvalue().decode()

    dense = nx.to_numpy_array(graph)
    for text, format in [
        (written(lambda to: nx.write_gml(graph, to)), None),
        (written(lambda to: nx.write_graphml(graph, to)), None),
        (written(lambda to: nx.write_adjlist(graph, to)), "adjlist"),
        (written(lambda to: np.savetxt(to, dense)), "matrix"),
        (written(lambda to: np.savetxt(to, graph.edges)), None),
    ]:
        assert edges(read(text, format=format)) == edges(graph)
    for matrix in (dense, nx.to_scipy_sparse_array(graph)):
        found = read(written(lambda to, matrix=matrix: scipy.io.mmwrite(to, matrix)))
        assert nx.utils.graphs_equal(found, nx.relabel_nodes(graph, lambda node: node + 1))


def test_a_long_plain_list_is_read_as_the_careful_reader_does():
    pairs = np.random.default_rng(0).integers(900, size=(2000, 2)).tolist()
    text = "".join(f"{one} {other}\n" for one, other in pairs)
    for graph in (read(text), read(text, header=False)):
        assert list(graph.edges) == list(nx.Graph(pairs).edges)
    assert edges(read("900 2000\n" + text)) == edges(nx.Graph(pairs))
    with pytest.raises(InputError, match="counts"):
        read("2000 2000\n" + text)


@pytest.mark.parametrize(
    "options",
    [{"format": "dot"}, {"columns": "a"}, {"columns": (0, 1)}, {"format": "col", "header": True}],
)
def test_options_are_checked(options):
    with pytest.raises(SettingsError):
        read("1 2\n", **options)


def test_the_command_takes_the_options():
    Path("g.csv").write_text("k,u,v\n7,1,2\n8,2,3\n9,3,1\n")
    assert "--columns" in run("color", "g.csv", "-k", 3).stderr
    options = ("--format", "csv", "--columns", "2,3", "--header", "--json")
    found = json.loads(run("color", "g.csv", "-k", 3, *options).stdout)["coloring"]
    assert (sorted(found), sorted(found.values())) == (["1", "2", "3"], [0, 1, 2])


@pytest.mark.parametrize("table", ["graphs.tsv", "shapes.tsv"])
def test_shared_cases(shared, table):
    for case in (shared / "inputs" / table).read_text().splitlines()[1:]:
        name, outcome, expected = case.split("\t")
        try:
            graph = read((shared / "inputs" / name).read_bytes(), name)
        except InputError:
            assert "refuse" in outcome, name
        else:
            assert "read" in outcome, name
            if name == "triangle.lgl" or name.startswith("counts"):
                assert nx.is_isomorphic(graph, nx.Graph(map(tuple, listed(expected)))), name
            else:
                assert edges(graph) == listed(expected), name


@pytest.mark.parametrize("row", ["Total,,5", ",Grand total,5", "SUM,,5", "Summe:,,5.0"])
def test_a_row_of_totals_is_no_node(row):
    with pytest.warns(satswarm.InputWarning, match="line 4 is taken for a row of totals"):
        graph = satswarm.read_graph(f"from,to,weight\n1,2,2\n2,3,3\n{row}\n".encode())
    assert (list(graph), list(graph.edges)) == ([1, 2, 3], [(1, 2), (2, 3)])


def test_a_node_that_is_called_total_stays():
    with pytest.warns(satswarm.InputWarning, match="'Total' is read as a node"):
        graph = satswarm.read_graph(b"from,to\nShell,BP\nTotal,BP\n")
    assert graph.has_edge("Total", "BP")


@pytest.mark.filterwarnings("ignore::satswarm.InputWarning")
@pytest.mark.parametrize("first", [(6, 9), (5, 6), (9,)])
def test_a_first_line_that_only_may_be_counts_is_read_with_a_warning(first):
    edges = [(1, 2), (2, 3), (3, 4), (4, 5), (4, 6)]
    text = "".join(" ".join(map(str, row)) + "\n" for row in [first, *edges]).encode()
    with pytest.warns(satswarm.InputWarning, match="may hold counts"):
        graph = satswarm.read_graph(text)
    assert set(graph) == {*first, *range(1, 7)}
    assert graph.number_of_edges() == len(edges) + len(first) - 1
