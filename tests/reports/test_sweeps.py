import json
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
from helpers import run
from report_helpers import HOSTILE, solved, store
from scipy import stats

import satswarm
from satswarm.reports.charts import batch_chart

SIZES = np.repeat([20, 40, 60, 80], 5)


def with_shapes(results, sizes, ratios, **more):
    """The files' names say nothing."""
    store(results, out="o", **more)
    records = list(map(json.loads, Path("o/runs.jsonl").read_text().splitlines()))
    for record in records:
        place = record["number"] // len(results)
        size, ratio = int(sizes[place]), np.broadcast_to(ratios, len(sizes))[place]
        record |= {"variables": size, "clauses": round(size * ratio)}
    Path("o/runs.jsonl").write_text("".join(json.dumps(record) + "\n" for record in records))
    return satswarm.report("o")


def test_the_fits_find_the_laws_that_made_the_runs():
    noise = np.tile([0.5, 0.9, 1, 1.1, 2], 4)
    results = {
        "cubic": solved(1e-6 * SIZES**3 * noise),
        "doubling": solved(1e-3 * 1.1**SIZES * noise),
    }
    cubic, doubling = (found := with_shapes(results, SIZES, 4.26)).scaling
    assert (cubic["degree"], cubic["polynomial_factor"]) == pytest.approx((3, 1e-6))
    assert (doubling["base"], doubling["exponential_factor"]) == pytest.approx((1.1, 1e-3))
    assert cubic["exponential_r2"] < cubic["polynomial_r2"] == pytest.approx(1)
    assert 2 < cubic["degree_low"] < 3 < cubic["degree_high"] < 4
    assert "1e-06 * n^3.00" in found.format(table="scaling")
    assert len(batch_chart(found._samples, [], ["size"]).axes[0].lines[0].get_xdata()) == 4


def test_a_median_among_unsolved_runs_is_a_bound_and_is_not_fitted():
    sizes = np.repeat([20, 40, 60, 80, 100], 5)
    runs = [*solved(sizes[:22] / 100), *[("unknown", 10, 1)] * 3]
    (row,) = (found := with_shapes({"a": runs}, sizes, 4.26)).scaling
    assert (row["sizes"], row["bounds"], row["degree"]) == (4, 1, pytest.approx(1))
    points, bounds, *_ = found._sweep_chart("scaling").axes[0].lines
    assert np.isnan(points.get_ydata()[-1])
    assert bounds.get_xydata().tolist() == [[100, 10]]


def test_a_fit_needs_four_sizes_of_enough_files_and_each_point_shows_its_count():
    sizes = np.array([*SIZES, 80, 200])
    (row,) = (found := with_shapes({"a": solved([*sizes[:-1] / 100, 9])}, sizes, 4.26)).scaling
    assert (row["sizes"], row["too_few"], row["degree"]) == (4, 1, pytest.approx(1))
    assert " 5 to 6 " in found.format(table="scaling")
    axes = found._sweep_chart("scaling").axes[0]
    assert [text.get_text() for text in axes.texts] == ["5", "5", "5", "6", "1"]
    assert axes.lines[1].get_xydata().tolist() == [[200, 9]]
    for count in (10, 15, 19):
        (row,) = with_shapes({"a": solved(SIZES[:count] / 100)}, SIZES[:count], 4.26).scaling
        assert row["degree"] is row["base"] is row["degree_low"] is None


def test_unlike_ratios_are_never_fitted_together():
    sizes, ratios = np.tile(SIZES, 3), np.repeat([4, 4.2, 4.4], len(SIZES))
    found = with_shapes({"a": solved(sizes**ratios * 1e-10)}, sizes, ratios)
    assert [row["degree"] for row in found.scaling] == pytest.approx([4, 4.2, 4.4])
    assert [row["ratio"] for row in found.scaling] == ["4.00", "4.20", "4.40"]


def test_from_nothing_to_a_phase_transition():
    sweep = "--variables", "20,30", "--ratio", "2:8:3", "--count", 5, "--seed", 1
    assert run("generate", "uf", *sweep, "--out", "f").exit_code == 0
    shapes = [
        (f.num_variables, f.num_clauses) for f in map(satswarm.read_dimacs, Path("f").iterdir())
    ]
    assert sorted(shapes) == [(n, n * r) for n in (20, 30) for r in (2, 5, 8) for _ in range(5)]
    found = satswarm.batch("f", solver="probsat,pysat:cadical195", max_flips=5000, out="o")
    alone = satswarm.report("o", solver="probsat")
    for share, effort in (each._sweep_chart("phase").axes for each in (alone, found)):
        *curves, threshold = share.lines
        assert [line.get_label() for line in curves] == ["20 variables", "30 variables"]
        assert curves[1].get_xydata()[[0, 2]].tolist() == [[2, 1], [8, 0]]
        assert threshold.get_xdata()[0] == pytest.approx(4.27, abs=0.01)
        band = share.collections[1].get_paths()[0].vertices
        wilson = stats.binomtest(0, 5).proportion_ci(method="wilson").high
        assert band[band[:, 0] == 8, 1].max() == pytest.approx(wilson)
        assert 8 not in effort.lines[0].get_xdata()
    assert 8 in {line.get_label(): line for line in effort.lines}["pysat:cadical195"].get_xdata()
    found.save_html("r.html")
    assert re.search("Against the clause ratio.*Scaling", Path("r.html").read_text(), re.DOTALL)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="it needs TeX")
@pytest.mark.parametrize("table", ["paper", "scaling"])
def test_a_latex_table_compiles_and_fits_the_line(table):
    names = [
        "größe-\u03b1≤3",
        "中文 Ω ñ ç ą 🙂",
        HOSTILE,
        "icala[pace=20,tuned]+reweigh",
        "pysat:cadical195",
    ]
    noise = np.tile([0.1, 0.9, 1, 1.1, 9], 4)
    results = {name: solved(1.23e-7 * SIZES ** (3.0 - at) * noise) for at, name in enumerate(names)}
    family = [names[place % 3] for place in range(len(SIZES))]
    latex = with_shapes(results, SIZES, 4.26, family=family).format("latex", table)
    page = rf"\documentclass{{article}}\begin{{document}}{chr(10)}{latex}\end{{document}}"
    Path("t.tex").write_text(page, encoding="utf-8")
    done = subprocess.run(["pdflatex", "-halt-on-error", "t.tex"], input=b"", capture_output=True)
    assert done.returncode == 0, done.stdout
    assert not re.findall(rb"Overfull.*|Missing character.*", Path("t.log").read_bytes())
    assert r"gr\"{o}\ss{}e-$\alpha$$\leq$3" in latex.replace(r"\allowbreak{}", "")
    assert table == "paper" or r"$1.23{\cdot}10^{-7}{\cdot}\allowbreak n^{3.00}$" in latex


def test_without_the_data_they_say_what_is_needed():
    store({"a": solved([1, 2])}, out="o").save_html("r.html")
    assert "Scaling" not in Path("r.html").read_text()
    assert "three or more" in run("report", "o", "--plot=p.png", "--chart=phase").stderr
    assert "two or more sizes" in run("report", "o", "--table=scaling").stderr
    assert "counted in flips" in run("report", "o", "--effort=flips").stderr


@pytest.mark.parametrize("ratio", ["4:3:1", "3:4", "3:4:0", "x", "0", "1e9", "1:2:0.00000001"])
def test_a_bad_range_is_refused(ratio):
    assert run("generate", "uf", "--variables", 9, "--ratio", ratio).exit_code == 2


def test_a_range_of_decimals_reaches_its_end():
    run("generate", "uf", "--variables", 10, "--ratio", "3.6:5.0:0.2")
    assert len(list(Path().glob("*.cnf"))) == 8


def test_the_table_for_a_paper():
    times = np.arange(1, 13) / 10
    results = {
        "slow": solved(3 * times),
        HOSTILE: solved(times),
        "close": solved(times[::-1] + 0.01),
    }
    found = store(results | {f"never{at}": [("unknown", 10, 1)] * 12 for at in range(3)})
    slow, best, close = found.paper[:3]
    assert (best["mean"], best["deviation"]) == pytest.approx((times.mean(), times.std(ddof=1)))
    marks = [(row["best"], row["worse"]) for row in (slow, best, close)]
    assert marks == [(False, True), (True, False), (False, False)]
    assert "| 100% (1.95 ± 1.08)† | **100% (0.65 ± 0.361)** |" in found.format("markdown", "paper")
    latex = found.format("latex", "paper")
    assert r"\textbf{100\%}\newline \textbf{0.65 $\pm$ 0.361}" in latex
    assert (latex.count(r"\begin{tabular}"), latex.isascii(), "<script>" in latex) == (
        2,
        True,
        False,
    )
    widths = re.findall(r"([0-9.]+)\\linewidth", latex)[:6]
    assert sum(map(float, widths)) == pytest.approx(1)
