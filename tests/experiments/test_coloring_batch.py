import json
import shutil
from pathlib import Path

import networkx as nx
import pytest
from helpers import COMMAND, ROOT, run, stored

from satswarm import InputError, SettingsError, batch, report

# A cycle of five nodes, which needs three colours.
CYCLE = "a b\nb c\nc d\nd e\ne a\n"


def printing(text):
    return ["sh", "-c", 'printf "$0"', text, "{}"]


def statuses(folder):
    return {record["solver"]: (record["status"], record["cost"]) for record in stored(folder)}


def test_swarms_colourings_are_proper_and_color_repeats_a_run():
    Path("g").mkdir()
    graph = nx.gnp_random_graph(70, 0.5, seed=1)
    nx.write_gml(graph, "g/random.gml.gz")
    Path("g/README").write_text("1 2\n")
    shutil.copy(ROOT / "instances/petersen.col", "g/unnamed")
    limits = ["--max-evaluations=12"]
    run("batch", "g", "--color", "--solver=icala,pairs", *limits, "--jobs=1", "--out=o")
    records = stored("o")
    assert [(each["status"], each["cost"]) for each in records[2:]] == [("optimum", 3)] * 2
    greedy = 1 + max(nx.greedy_color(graph, "DSATUR").values())
    for record in records[:2]:
        colors = record["model"]
        assert all(colors[one] != colors[other] for one, other in graph.edges)
        assert len(set(colors)) == record["cost"] == record["curve"][-1][2] < greedy
        assert (record["variables"], record["clauses"]) == (70, len(graph.edges))
        assert record["evaluations"] == 12
    flags = ["--solver=pairs", f"--seed={record['seed']}", "--threads=1", "--no-complete"]
    again = json.loads(run("color", record["instance"], *flags, *limits, "--json").stdout)
    assert list(again["coloring"].values()) == colors

    options = {"color": True, "max_evaluations": 12, "jobs": 1}
    rates = [batch("g", colors=count, **options).rates[0]["rate"] for count in (greedy, 3)]
    assert rates == [1, 0.5]


def test_no_colouring_of_a_program_is_taken_on_trust():
    Path("cycle.txt").write_text(CYCLE)
    outputs = {
        "pairs of numbers": ("v 1 7\nv 2 9\nv 3 7\nv 5 0\nv 4 9\n", "sat", 3),
        "dimacs": ("s col 4\nl 1 1\nl 2 2\nl 3 3\nl 4 4\nl 5 2\n", "sat", 4),
        "anytime": ("v 1 2 3 4 5\nv 1 2 1 2 3\ns OPTIMUM FOUND\n", "optimum", 3),
        "boasts": ("s OPTIMUM FOUND\nv 1 2 3 4 5\n", "optimum", 5),
        "clashes": ("v 1 2 1 2 1\n", "wrong", None),
        "short": ("v 1 2 1 2\n", "wrong", None),
        "partial": ("v 1 1\nv 2 2\n", "wrong", None),
        "from zero": ("v 0 1\nv 1 2\nv 2 1\nv 3 2\nv 4 3\n", "wrong", None),
        "words": ("v red green red green blue\n", "wrong", None),
        "empty": ("s SATISFIABLE\n", "wrong", None),
        "denies": ("s UNSATISFIABLE\n", "unsat", None),
        "gives up": ("s UNKNOWN\n", "unknown", None),
    }
    external = {name: printing(text) for name, (text, *_) in outputs.items()}
    found = batch("cycle.txt", color=True, solver=[], external=external, jobs=1, out="o")
    assert statuses("o") == {name: outcome[1:] for name, outcome in outputs.items()}
    assert [point[2] for point in stored("o")[2]["curve"]] == [5, 3]
    assert [row["wrong"] for row in found.rates] == [0, 0, 0, *[1] * 8, 0]


def test_a_program_is_given_the_graph_and_the_number_of_colours():
    Path("cycle.txt").write_text(CYCLE + "c c\n")
    external = {
        "ours": [*COMMAND, "color", "{}", "--colors={colors}"],
        "lavish": printing("s SATISFIABLE\nv 1 2 3 4 5\n"),
    }
    options = {"color": True, "colors": 3, "jobs": 1}
    batch("cycle.txt", solver=[], external=external, drop_loops=True, out="o", **options)
    assert statuses("o") == {"ours": ("sat", 3), "lavish": ("unknown", None)}
    looped = batch("cycle.txt", **options)
    assert (looped.rates[0]["unsat"], "--drop-loops" in str(looped)) == (1, True)


def test_what_does_not_suit_the_problem_is_refused():
    folder = ROOT / "tests/stored/format-3/graphs"
    with pytest.raises(InputError, match="--color reads its graph files"):
        batch(folder)
    for options, cause in [
        ({"color": True, "maxsat": True}, "not both"),
        ({"colors": 3}, "--colors needs --color"),
        ({"color": True, "colors": 0}, "colors must be"),
        ({"color": True, "solver": "pysat:m22"}, "no colouring solver"),
        ({"color": True, "external": {"x": "true {} {colors}"}}, "give --colors"),
    ]:
        with pytest.raises(SettingsError, match=cause):
            batch(folder, **options)
    with pytest.raises(TypeError, match="colour"):
        batch(folder, colour=True)


def test_a_folder_in_format_3_opens_whole_and_resumes(monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/format-3", "o"))
    before = stored(".")
    assert [(row["runs"], row["wrong"]) for row in report(".").rates] == [(2, 0), (2, 2)]
    Path("runs.jsonl").write_text(json.dumps(before[0]) + "\n")
    options = {"solver": "ga", "runs": 2, "external": {"liar": printing("v 1 2 1 2 1\n")}}
    batch("graphs", color=True, jobs=1, out=".", **options)
    assert [run["cost"] for run in stored(".")] == [run["cost"] for run in before]
    with pytest.raises(SettingsError, match="colors was None, now 3"):
        batch("graphs", color=True, colors=3, out=".", **options)
