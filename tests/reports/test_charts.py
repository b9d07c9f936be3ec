import numpy as np
import pytest
from helpers import run
from report_helpers import solved, store
from scipy import stats

from satswarm.reports.charts import batch_chart
from satswarm.reports.rate_chart import rate_chart

YES, NO = ("sat", 1, 0), ("unknown", 10, 1)


def test_the_bars_are_the_rates_with_their_intervals():
    results = {"a": [YES, NO, NO, NO], "a+reweigh": [YES, YES, YES, NO], "b": [NO] * 4}
    found = store(results, family=["uf20", "uf20", "flat30", "flat30"])
    (axes,) = rate_chart(found._samples, found.rates).axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["uf20", "flat30"]
    assert [bar.get_height() for bar in axes.patches] == [0.5, 1, 0, 0, 0.5, 0]
    wilson = stats.binomtest(1, 2).proportion_ci(method="wilson")
    assert tuple(axes.lines[0].get_ydata()) == pytest.approx(wilson)
    alone, reweighed, other = axes.patches[:3]
    assert alone.get_facecolor() == reweighed.get_facecolor() != other.get_facecolor()
    assert alone.get_hatch() != reweighed.get_hatch()
    assert run("report", ".", "--chart=rates", "--plot=r.svg").exit_code == 0


def test_many_families_go_on_in_further_rows():
    found = store({name: [YES] * 30 for name in "abcde"}, family=[f"f{at}" for at in range(30)])
    rows = rate_chart(found._samples, found.rates).axes
    assert (len(rows) > 1, sum(len(axes.patches) for axes in rows)) == (True, 150)


def test_a_swarms_modes_share_its_colour_and_no_line_hides_another():
    results = {name: solved([1, 1]) for name in ("a", "b", "a+reweigh", "b+reweigh")}
    found = store(results | {"c": [NO] * 2}, family=["uf20", "uf50"])
    (axes,) = batch_chart(found._samples, [], ["size"]).axes
    a, b, reweighed, _, apart = axes.lines
    assert a.get_color() == reweighed.get_color() != b.get_color()
    assert a.get_linestyle() == b.get_linestyle() != reweighed.get_linestyle()
    heights = [line.get_transform().transform(line.get_xydata())[0, 1] for line in axes.lines]
    assert np.diff(sorted(heights)).min() > 2
    assert apart.get_transform() == axes.transData
    assert [*a.get_ydata(), *b.get_ydata()] == [1] * 4


def test_no_line_joins_families_of_different_kinds_unless_it_is_asked_for():
    found = store({"a": [YES] * 4}, family=["uf20", "uf50", "flat90", "planted200"])
    (axes,) = batch_chart(found._samples, [], ["size"]).axes
    assert axes.lines[0].get_xydata()[:, 0].tolist() == [20, 50]
    assert "Rate against size" in found._repr_html_()
    found = store({"a": [YES] * 2}, family=["uf50", "flat90"])
    assert "Rate against size" not in found._repr_html_()
    (axes,) = batch_chart(found._samples, [], ["size"]).axes
    assert axes.lines[0].get_xydata()[:, 0].tolist() == [50, 90]
