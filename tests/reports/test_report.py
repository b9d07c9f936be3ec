import csv
import io
import itertools
import json
import re
from pathlib import Path

import numpy as np
import pytest
from helpers import run
from report_helpers import HOSTILE, solved, store, tags_of
from scipy import stats

from satswarm.reports.charts import batch_chart
from satswarm.reports.friedman import summary
from satswarm.reports.statistics import holm, paired_test


def test_a_worked_row():
    runs = [("sat", 1, 0), ("sat", 2, 0), ("sat", 3, 0), ("unknown", 10, 4), ("error", 0, None)]
    (row,) = store({"a": runs}).rates
    wilson = stats.binomtest(3, 5).proportion_ci(method="wilson")
    assert (row["rate"], row["error"], row["median_seconds"]) == (0.6, 1, 3)
    assert (row["par2"], row["clauses_satisfied"], row["mean_cost"]) == pytest.approx(
        (9.2, 0.99, 8)
    )
    assert (row["rate_low"], row["rate_high"]) == pytest.approx(wilson)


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


def test_a_few_solved_runs_do_not_hide_a_lead_in_false_clauses():
    for count, measure in ((1, "false clauses"), (5, "false clauses"), (6, "PAR-2")):
        lucky = [("sat", 1, 0)] * count + [("unknown", 10, 2)] * (9 - count)
        (row,) = store({"a": [("unknown", 10, 5)] * 9, "b": lucky}).tests
        assert (row["measure"], row["better"]) == (measure, "b alone")


def test_small_samples_get_scipys_p_with_and_without_ties():
    for differences in ([1, 1, -2, 3, 3, 0, 5], [0.5, -1.5, 2, 3, 4, 5, 6, -7, 8], [1, -1], [4]):
        expected = stats.wilcoxon([each for each in differences if each]).pvalue
        assert paired_test(np.array(differences))[0] == pytest.approx(expected)
    for count in (30, 50, 51):
        drawn = np.random.default_rng(count).normal(0.4, 1, count)
        assert paired_test(drawn)[0] == pytest.approx(stats.wilcoxon(drawn).pvalue)
    assert paired_test(np.resize([1, 2], 14)) == (2 / 2**14, 1)


def test_a_budget_of_evaluations_is_the_measure_unless_an_engine_works_too():
    results = {
        "quick+reweigh": [("sat", 0.1, 0, 400)] * 9 + [("unknown", 0.1, 1, 1000)],
        "thrifty+reweigh": [("sat", 5, 0, 100)] * 10,
    }
    assert store(results).tests[0]["measure"] == "PAR-2"
    found = store(results, max_evaluations=1000)
    (test,) = found.tests
    assert (test["measure"], test["better"]) == ("evaluations", "thrifty+reweigh")
    assert test["ratio"] == pytest.approx(stats.gmean([4] * 9 + [20]))
    assert [(r["solver"], r["mean_evaluations"], r["par2_evaluations"]) for r in found.ranking] == [
        ("thrifty", 100, 100),
        ("quick", 400, 560),
    ]
    assert not found.notes
    results |= {"aided+auto": [("sat", 9, 0, 1)] * 10, "late": [("unknown", 10, 1, 999)] * 10}
    found = store(results, max_evaluations=1000)
    for test in found.tests:
        pair = {test["first"], test["second"]}
        by_time = "rate" if "quick+reweigh" in pair else "PAR-2"
        assert (test["measure"] == by_time) == ("aided+auto" in pair)
    assert "10 runs met another limit" in found.notes[1]


def test_the_answer_comes_first_and_the_tests_only_when_asked_for():
    times = np.linspace(1, 2, 12)
    swings = np.resize([0.5, 4.5], 12)
    columns = {"slow": 2 * times, "erratic": swings * times, "fast": times}
    results = {name: [("sat", t, 0) for t in ts] for name, ts in columns.items()}
    found = store(results | {"never": [("unknown", 10, 1)] * 12})
    assert [(row["rank"], row["solver"], row["groups"]) for row in found.ranking] == [
        (1, "fast", "a"),
        (2, "erratic", "a b"),
        (3, "slow", "b"),
        (4, "never", "c"),
    ]
    text = run("report", ".").stdout
    assert text.startswith("uf: fast alone leads, though the tests cannot tell it from erratic")
    assert "Holm p" not in text
    assert "Holm p" in run("report", ".", "--table=tests").stdout
    assert json.loads(found.format("json"))["tests"] == found.tests
    assert "need 6" in str(store({"a": [("sat", 1, 0)] * 5, "b": [("sat", 2, 0)] * 5}))
    assert "a alone shares the lead" in str(store({"a": [("sat", 1, 0)], "b": [("sat", 1, 0)]}))
    assert "a alone is best" in str(store({"a": [("sat", 1, 0)] * 6, "b": [("sat", 2, 0)] * 6}))


@pytest.mark.parametrize("seed", range(5))
def test_the_order_and_the_letters_say_just_what_the_tests_say(seed):
    rng = np.random.default_rng(seed)

    def outcomes(chance, pace):
        solved = ("sat", pace * rng.uniform(0.5, 1), 0)
        return solved if rng.random() < chance else ("unknown", 10, int(rng.integers(1, 4)))

    traits = {f"s{n}": (rng.uniform(0.6, 1.1), 10 ** rng.uniform(-3, 1)) for n in range(9)}
    found = store({name: [outcomes(*own) for _ in range(30)] for name, own in traits.items()})
    better = {frozenset((row["first"], row["second"])): row["better"] for row in found.tests}
    assert len(set(better.values())) > 2
    for above, below in itertools.combinations(found.ranking, 2):
        share = set(above["groups"].split()) & set(below["groups"].split())
        verdict = better[frozenset((above["entrant"], below["entrant"]))]
        assert verdict == (None if share else above["entrant"])


def test_rates_stand_by_family_and_mode_and_are_plotted_against_size():
    yes, no = ("sat", 1, 0), ("unknown", 10, 1)
    results = {"a": [yes, no, no, no, yes], "a+reweigh": [yes, yes, yes, no, no]}
    found = store(results, family=["uf20", "uf20", "uf50", "uf50", "flat90"])
    assert found.format("csv", "families").splitlines() == [
        "family,a alone,a+reweigh",
        "uf20,0.5,1.0",
        "uf50,0.0,0.5",
        "flat90,1.0,0.0",
    ]
    published, reweighed = found.format("markdown", "families").split("refine reweigh")
    assert ("| uf20 | 50.0% |" in published, "| uf20 | 100.0% |" in reweighed) == (True, True)
    (panel,) = batch_chart(found._samples, [], ["size"]).axes
    assert [line.get_xydata().tolist() for line in panel.lines] == [
        [[20, 0.5], [50, 0]],
        [[20, 1], [50, 0.5]],
    ]


@pytest.mark.parametrize(
    ("statuses", "hinted"),
    [
        ({"a": "unknown", "b": "unknown"}, True),
        ({"a+auto": "sat", "b+auto": "sat"}, True),
        ({"a": "unknown", "a+auto": "sat"}, True),
        ({"a": "unknown", "b": "sat"}, False),
        ({"a": "error", "b": "error"}, False),
        ({"a+auto": "sat"}, False),
        ({"a+reweigh": "sat", "b+reweigh": "sat"}, False),
    ],
)
def test_level_swarms_are_pointed_to_reweighing(statuses, hinted):
    found = store({name: [(status, 1, 0)] for name, status in statuses.items()})
    assert ("try --refine reweigh" in str(found)) == hinted


def test_a_batch_with_no_runs_yet_has_every_kind_of_report():
    store({"a": [("sat", 1, 0)], "b": [("sat", 1, 0)]})
    Path("runs.jsonl").write_text("")
    for format in ("table", "csv", "json", "latex"):
        assert "2 runs are still to do" in run("report", ".", "--format", format).output
    assert run("report", ".", "--html=r.html", "--plot=r.svg", "--chart=size").exit_code == 0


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
    assert "\x1b" not in run("report", ".", "--format", "latex").stdout
    assert ",'=<script>" in run("report", ".", "--format=csv", "--table=families").stdout
    assert "p_holm" in run("report", ".", "--format", "csv", "--table", "tests").stdout


def test_the_page_is_self_contained_and_plots_save_in_three_formats():
    store({HOSTILE: [("sat", 1, 0)], "b": [("unknown", 10, 1)]}, family=HOSTILE)
    run("report", ".", "--html=r.html", "--plot=r.png", "--plot=r.svg", "--plot=r.pdf")
    tags = tags_of(Path("r.html").read_text())
    order = [tag for tag, _ in tags]
    assert order.index("img") < order.index("dl") < order.index("table") < order.index("details")
    assert ("details", {}) in tags
    assert {"script", "link", "b"}.isdisjoint(tag for tag, _ in tags)
    assert [attributes["src"][:10] for tag, attributes in tags if tag == "img"] == [
        "data:image"
    ] * 2
    starts = [Path(f"r.{suffix}").read_bytes()[1:4] for suffix in ("png", "svg", "pdf")]
    assert starts == [b"PNG", b"?xm", b"PDF"]


def test_a_notebook_gets_the_page_with_styles_that_reach_nothing_else():
    shown = store({HOSTILE: [("sat", 1, 0)], "b": [("unknown", 10, 1)]})._repr_html_()
    tags = tags_of(shown)
    assert tags[0][1]["class"].split()[0] == "satswarm-report"
    assert {"table", "img"} < {tag for tag, _ in tags}
    assert {"html", "body", "title", "meta", "script"}.isdisjoint(tag for tag, _ in tags)
    (style,) = re.findall("<style>(.*?)</style>", shown, re.DOTALL)
    selectors = ",".join(re.findall(r"([^{}]+)\{", style)).split(",")
    assert {each.split()[0] for each in selectors} == {".satswarm-report"}


def test_colourings_rank_by_their_colours_and_a_false_optimum_is_wrong():
    def runs(status, *counts):
        return [(status, 1, None, 2, count) for count in counts]

    results = {
        "many": runs("sat", 5, 31),
        "few": runs("sat", 4, 29),
        "liar": runs("optimum", 5, 30),
    }
    found = store(results, problem="coloring", options={"colors": None})
    assert [(row["solver"], row["mean_cost"], row["wrong"]) for row in found.ranking] == [
        ("few", 16.5, 0),
        ("many", 18, 0),
        ("liar", None, 2),
    ]
    assert "mean colours" in str(found)
    assert found.format("csv", "instances").splitlines()[1:] == [
        "uf,./f0,5.0,4.0,",
        "uf,./f1,31.0,29.0,",
    ]


def test_colourings_at_a_given_number_rank_by_rate_and_then_by_clashes():
    results = {"far": [("unknown", 10, 9)] * 6, "near": [("unknown", 10, 2)] * 6}
    found = store(results, problem="coloring", options={"colors": 7})
    assert (found.tests[0]["measure"], found.tests[0]["better"]) == ("clashes", "near alone")
    assert "Rates at 7 colours" in str(found)
    assert not re.search("clauses|reweigh|cost", str(found))


def test_decimal_costs_are_compared_exactly():
    costs = {"third": "1/3", "nearly": "0.33333333333333333334", "half": 0.5}
    found = store({name: [("sat", 1, None, 2, c)] for name, c in costs.items()}, problem="maxsat")
    assert [(row["rank"], row["best"]) for row in found.ranking] == [(1, 1), (2, 0), (3, 0)]
    assert found.rates[2]["score"] == pytest.approx((4 / 3) / 1.5)


@pytest.mark.parametrize("complete", [False, True])
def test_pysats_help_is_credited(complete):
    found = store({"a": [("sat", 1, None, 2, 3)]}, problem="maxsat", options={"complete": complete})
    assert ("PySAT solver worked with each swarm" in str(found)) == complete


def test_a_swarm_that_a_count_stopped_is_charged_no_time():
    swarm = [*solved([0.001] * 6), *[("unknown", 0.002, 3, 200)] * 6]
    found = store({"a+reweigh": swarm, "b+auto": solved([5] * 12)}, max_evaluations=200)
    assert [row["par2"] for row in found.rates] == [None, 5]
    assert [(row["measure"], row["ratio"], row["better"]) for row in found.tests] == [
        ("rate", 0.5, "b+auto")
    ]
    assert [row["mean_rank"] for row in found.friedman] == [1.25, 1.75]
    assert "the limits differ" in found.notes[0]
    for axes in batch_chart(found._samples, ["uf"], ["distribution", "convergence"]).axes:
        assert max(axes.lines[0].get_xdata()) < 0.003 < 5 < max(axes.lines[1].get_xdata())


def test_a_swarm_that_the_clock_stopped_is_charged_twice_the_limit():
    found = store({"a+auto": [("unknown", 10, 3, 150)]}, max_evaluations=200)
    assert (found.rates[0]["par2"], "limits differ" in str(found.notes)) == (20, False)


@pytest.mark.parametrize(
    ("p", "text"),
    [(0.0498, "0.0498"), (0.049996, "0.049996"), (0.05, "0.05"), (0.05002, "0.05002")],
)
def test_p_is_never_rounded_onto_the_level(p, text):
    assert f"p = {text} on" in summary({"p": p, "instances": 9, "critical_difference": 1})
