"""Who a report names as the winner, by what figure, and when it names nobody."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import run, write_family
from report_helpers import solved, store
from scipy import stats

import satswarm

TIMES = np.linspace(1, 2, 20)


def idle(times):
    """The helper's first population has one point."""
    return [("sat", float(seconds), 0, 1) for seconds in times]


def test_real_swarms_on_easy_files_have_no_winner():
    files = write_family("easy", 12)
    said = run("batch", files, "--solver=icala,abc,sfl,gcaco,tsia", "--jobs=1", "--out=o").stdout
    assert said.startswith("easy: no winner, as most answers came before the swarms had moved")
    assert "--variables 2000" in said and "--refine reweigh" in said
    found = satswarm.report("o")
    assert {row["rank"] for row in found.ranking} == {row["p"] for row in found.tests} == {1}
    assert {row["mean_rank"] for row in found.friedman} == {3}
    assert not any(row["best"] or row["worse"] for row in found.paper)


@pytest.mark.parametrize(
    ("results", "verdict"),
    [
        ({"a+auto": idle(TIMES), "b+auto": idle(2 * TIMES)}, "no winner, as most answers"),
        ({"a": solved(TIMES / 1000), "b+auto": solved(TIMES / 400)}, "no winner, as the times"),
        ({"a+auto": solved(TIMES), "b+auto": solved(2 * TIMES)}, "a+auto is best"),
        ({"a+auto": solved(TIMES), "b+auto": idle(2 * TIMES)}, "a+auto is best"),
        ({"a+walk": idle(TIMES), "a+flow": idle(2 * TIMES)}, "a+walk is best"),
        ({"a": solved(TIMES / 1000), "b": solved(TIMES)}, "a alone is best"),
        ({"a": solved(TIMES / 1000), "b": solved([0.002] * 11 + [0.03] * 9)}, "no winner"),
        ({"a": solved(TIMES / 1000), "b": solved([0.002] * 11 + [3] * 9)}, "a alone is best"),
        (
            {"a+auto": idle(TIMES), "b+auto": idle(TIMES[:12]) + [("unknown", 10, 1)] * 8},
            "a+auto is best",
        ),
        (
            {"a+auto": idle(TIMES), "b+auto": idle(2 * TIMES), "c": solved(4 * TIMES)},
            "no winner among a+auto, b+auto, as",
        ),
    ],
)
def test_only_efforts_that_show_nothing_are_set_aside(results, verdict):
    text = str(store(results))
    assert text.startswith(f"uf: {verdict}")
    assert ("To tell the solvers apart" in text) == ("no winner" in verdict)


def test_a_swarm_that_steered_has_moved():
    store({"a+auto": idle(TIMES), "b+auto": idle(2 * TIMES)})
    records = map(json.loads, Path("runs.jsonl").read_text().splitlines())
    lines = (json.dumps(record | {"steering_steps": 3}) + "\n" for record in records)
    Path("runs.jsonl").write_text("".join(lines))
    assert str(satswarm.report(".")).startswith("uf: a+auto is best")


def test_an_easy_family_does_not_decide_the_whole():
    hard = np.resize([1, 2], 22)
    results = {"a": solved([*TIMES / 1000, *hard]), "b": solved([*TIMES / 300, *hard[::-1]])}
    assert store(results, family=["easy"] * 20 + ["hard"] * 22).tests[-1]["p"] == 1


def test_the_ranking_shows_the_figure_that_ranks():
    uneven, steady = [0.1] * 4 + [9], [1] * 5
    found = store({"steady": solved(steady), "uneven": solved(uneven)})
    first, second = found.ranking
    assert (first["solver"], first["par2"] > second["par2"]) == ("uneven", True)
    assert first["geometric_mean"] == pytest.approx(stats.gmean(uneven))
    heading, _, top, *_ = found.format("markdown", "ranking").splitlines()[2:]
    assert heading.endswith("| rate | geometric mean s | PAR-2 s |")
    assert top.endswith("| 100.0% | 0.246 | 1.88 |")
    assert "answered" in store({"a": [("unsat", 1, None)], "b": [("unknown", 10, 1)]}).format()
    unsolved = store({"a": [("unknown", 10, 7)], "b": [("unknown", 10, 1)]})
    assert "| 0.0% | 7 |" in unsolved.format("markdown", "ranking")


def test_runs_of_two_versions_are_noted():
    def warning(*folders):
        return any("satswarm 0.1.0 and " in note for note in satswarm.report(*folders).notes)

    files, options = write_family("f", 2), {"solver": "pysat:minisat22", "jobs": 1}
    satswarm.batch(files, out="new", **options)
    manifest = Path(shutil.copytree("new", "old"), "batch.json")
    manifest.write_text(manifest.read_text().replace(f'"{satswarm.__version__}"', '"0.1.0"'))
    assert (warning("old", "new"), warning("old"), warning("new")) == (True, False, False)
    satswarm.batch(files, out="old", **options)
    assert not warning("old")
    Path("old/runs.jsonl").write_text(Path("old/runs.jsonl").read_text().splitlines()[0] + "\n")
    satswarm.batch(files, out="old", **options)
    assert warning("old")
