"""The plots that a scoring can offer. Each draws one entrant's line in a panel."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np

from satswarm.scoring.sample import Budget, Sample

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Style = dict[str, Any]
Plot = Callable[["Axes", Sample, Style, Budget], None]

_MARKERS_ON_A_LINE = 8


def cactus(axes: "Axes", sample: Sample, style: Style, budget: Budget) -> None:
    if efforts := _solving_efforts(sample, budget):
        _plot_in_turn(axes, efforts, style)
        axes.set(xlabel="runs solved", ylabel=budget.unit, yscale="log")


def distribution(axes: "Axes", sample: Sample, style: Style, budget: Budget) -> None:
    if efforts := _solving_efforts(sample, budget):
        shares = np.arange(len(efforts) + 1) / sample.statuses.total()
        edges = [efforts[0], *efforts, max(budget.given_to(sample), efforts[-1])]
        (line,) = axes.step(edges, [*shares, shares[-1]], where="post", **style)
        line.set_markevery([-1])
        axes.set(xlabel=budget.unit, ylabel="share of runs solved", xscale="log", ylim=(0, 1.03))


def falling(curve: str, label: str) -> Plot:
    def draw(axes: "Axes", sample: Sample, style: Style, budget: Budget) -> None:
        if points := sample.curves[curve].points(end := budget.given_to(sample)):
            axes.plot(*points, **style)
            axes.set(xlabel=budget.unit, ylabel=label, xscale="log")
            axes.set_yscale("symlog", linthresh=1)
            axes.update_datalim([(end, 0), (end, 1)])

    return draw


def score(axes: "Axes", sample: Sample, style: Style, budget: Budget) -> None:
    if points := sample.curves["score"].points(budget.given_to(sample)):
        axes.plot(*points, **style)
        axes.set(xlabel=budget.unit, ylabel="mean score", xscale="log", ylim=(0, 1.03))


def scores_in_order(axes: "Axes", sample: Sample, style: Style, budget: Budget) -> None:
    if sample.statuses:
        _plot_in_turn(axes, (1 - np.sort(sample.column("gap"))).tolist(), style)
        axes.set(xlabel="runs, best first", ylabel="score")


def _plot_in_turn(axes: "Axes", values: list[float], style: Style) -> None:
    (line,) = axes.plot(range(1, len(values) + 1), values, **style)
    line.set_markevery(slice(None, None, -max(1, len(values) // _MARKERS_ON_A_LINE)))
    axes.locator_params("x", nbins=6, steps=None, integer=True, min_n_ticks=1)


def _solving_efforts(sample: Sample, budget: Budget) -> list[float]:
    return sorted(budget.penalized(sample)[np.isfinite(sample.column(budget.unit))].tolist())
