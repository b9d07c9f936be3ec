import csv
import html.parser
import io
import json
from pathlib import Path

import numpy as np
import pytest
from helpers import run
from scipy import stats

from satswarm import report
from satswarm.reports.statistics import holm, rate_interval

HOSTILE = "=<script>$\\x$|[bold]_&%\x1b"


def store(results, family="uf", runs=1):
    """`results` maps each solver to its (status, seconds, false clauses), run after run."""
    contenders = [{"solver": name, "refine": "none", "variant": ""} for name in results]
    count = len(next(iter(results.values()))) // runs
    manifest = {
        "format_version": 1,
        "environments": [{"cpu": "<b>", "versions": {}}],
        "settings": {"runs": runs, "time_limit": 10, "contenders": contenders},
        "instances": [{"family": family}] * count,
    }
    records = [
        contender
        | {"number": place * len(results) + offset, "instance": "f", "family": family}
        | {"sha256": str(place // runs), "status": status, "seconds": seconds, "message": None}
        | {"false_clauses": false, "clauses": 100, "cost": false and 8 * false}
        | {"curve": [[0.001, 1, 9, 9], [seconds, 2, 0, false or 0]]}
        for offset, contender in enumerate(contenders)
        for place, (status, seconds, false) in enumerate(results[contender["solver"]])
    ]
    Path("batch.json").write_text(json.dumps(manifest))
    Path("runs.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return report(".")


def test_a_worked_row():
    runs = [("sat", 1, 0), ("sat", 2, 0), ("sat", 3, 0), ("unknown", 10, 4), ("error", 0, None)]
    (row,) = store({"a": runs}).rates
    wilson = stats.binomtest(3, 5).proportion_ci(method="wilson")
    assert (row["rate"], row["error"], row["median_seconds"]) == (0.6, 1, 3)
    assert (row["par2"], row["clauses_satisfied"], row["mean_cost"]) == pytest.approx(
        (9.2, 0.99, 8)
    )
    assert (row["rate_low"], row["rate_high"]) == pytest.approx(wilson)


def test_repeating_runs_that_agree_does_not_narrow_the_interval():
    solved = np.array([1.0] * 7 + [0.0] * 3)
    assert rate_interval(50 * solved, np.full(10, 50.0)) == rate_interval(solved, np.ones(10))
    low, high = rate_interval(np.full(10, 35.0), np.full(10, 50.0))
    assert 0.6 < low < 0.7 < high < 0.8


def test_the_interval_covers_the_true_rate_when_instances_differ():
    rng, covered = np.random.default_rng(1), 0
    for _ in range(600):
        low, high = rate_interval(rng.binomial(10, rng.beta(0.6, 0.4, 20)), np.full(20, 10.0))
        covered += low <= 0.6 <= high
    assert 0.93 < covered / 600 < 0.995


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_tests_pair_instances_and_are_corrected():
    times = np.random.default_rng(1).uniform(0.1, 1, 16)
    slower = times * np.linspace(1.1, 2, 16)
    columns = {"slow": slower, "fast": times, "same": times}
    found = store({name: [("sat", t, 0) for t in ts] for name, ts in columns.items()}, runs=2).tests
    # Eight instances all lean one way: the exact two-sided p is 2 / 2**8.
    assert [row["pairs"] for row in found] == [8] * 3
    assert [row["p"] for row in found] == pytest.approx([1 / 128, 1 / 128, 1])
    assert [row["p_holm"] for row in found] == pytest.approx([3 / 128, 3 / 128, 1])
    by_instance = slower.reshape(8, 2).sum(axis=1) / times.reshape(8, 2).sum(axis=1)
    assert found[0]["ratio"] == pytest.approx(stats.gmean(by_instance))
    assert [row["better"] for row in found] == ["fast alone", "same alone", None]


def test_solvers_that_solve_nothing_are_compared_by_false_clauses():
    (row,) = store({"a": [("unknown", 10, 5)] * 9, "b": [("unknown", 10, 2)] * 9}).tests
    assert (row["measure"], row["better"], row["ratio"]) == ("false clauses", "b alone", 2.5)


def test_names_stay_text_in_every_format():
    store({HOSTILE: [("sat", 1, 0)], "b": [("unknown", 10, 1)]}, family=HOSTILE)
    text = {name: run("report", ".", "--format", name).stdout for name in ("table", "csv", "json")}
    assert json.loads(text["json"])["rates"][0]["family"] == HOSTILE
    assert HOSTILE.replace("\x1b", r"\x1b") in text["table"]
    assert next(csv.DictReader(io.StringIO(text["csv"])))["family"].startswith("'=<script>")
    latex = r"\textless{}script\textgreater{}\$\textbackslash{}x\$\textbar{}{[}bold{]}\_\&\%"
    assert latex in run("report", ".", "--format", "latex").stdout
    markdown = r"&lt;script&gt;\$\\x\$\|\[bold\]\_&amp;%"
    assert markdown in run("report", ".", "--format", "markdown").stdout
    assert "p_holm" in run("report", ".", "--format", "csv", "--table", "tests").stdout


def test_the_page_is_self_contained_and_plots_save_in_three_formats():
    store({HOSTILE: [("sat", 1, 0)], "b": [("unknown", 10, 1)]}, family=HOSTILE)
    run("report", ".", "--html=r.html", "--plot=r.png", "--plot=r.svg", "--plot=r.pdf")
    tags = []
    parser = html.parser.HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(Path("r.html").read_text())
    assert {"script", "link", "b"}.isdisjoint(tag for tag, _ in tags)
    assert [attributes["src"][:10] for tag, attributes in tags if tag == "img"] == ["data:image"]
    starts = [Path(f"r.{suffix}").read_bytes()[1:4] for suffix in ("png", "svg", "pdf")]
    assert starts == [b"PNG", b"?xm", b"PDF"]
