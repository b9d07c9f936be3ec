"""Each family's plots: cactus, distribution and convergence, or cost and score for MaxSAT."""

from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from satswarm.reports import sizes
from satswarm.reports.sample import Sample
from satswarm.reports.samples import Budget, Samples
from satswarm.reports.styles import Style, label_plainly, panels, styles_of

# As a share of the panel's diagonal.
_MARKER_SPACING = 0.15
_MARKERS_ON_A_LINE = 8


def batch_chart(samples: Samples, families: Sequence[str], kinds: Sequence[str]) -> Figure:
    """A panel for each family and kind; those of `size` span the families, and come last."""
    own = [(family, kind) for family in families for kind in kinds if kind != "size"]
    series = sizes.series_of(samples) if "size" in kinds else []
    titles = [f"{family}: {kind}" for family, kind in own] + [each.title for each in series]
    figure, made = panels(titles, samples.entrants)
    styles = styles_of(samples.entrants)
    for axes, (family, kind) in zip(made, own, strict=False):
        draw = (_FOR_MAXSAT if samples.maxsat else _FOR_SAT)[kind]
        for sample, style in zip(samples.of[family].values(), styles, strict=True):
            draw(axes, sample, style | {"markevery": _MARKER_SPACING}, samples.budget)
    for axes, each in zip(made[len(own) :], series, strict=True):
        sizes.draw(axes, samples, each, styles)
    for axes in made:
        label_plainly(axes.xaxis)
        label_plainly(axes.yaxis)
        if not axes.lines:
            axes.text(0.5, 0.5, "no data", ha="center", transform=axes.transAxes)
            axes.set(xticks=[], yticks=[])
    return figure


def _cactus(axes: Axes, sample: Sample, style: Style, budget: Budget) -> None:
    if efforts := _solving_efforts(sample, budget):
        _plot_in_turn(axes, efforts, style)
        axes.set(xlabel="runs solved", ylabel=budget.unit, yscale="log")


def _distribution(axes: Axes, sample: Sample, style: Style, budget: Budget) -> None:
    if efforts := _solving_efforts(sample, budget):
        shares = np.arange(len(efforts) + 1) / sample.statuses.total()
        edges = [efforts[0], *efforts, max(budget.limit, efforts[-1])]
        (line,) = axes.step(edges, [*shares, shares[-1]], where="post", **style)
        line.set_markevery([-1])
        axes.set(xlabel=budget.unit, ylabel="share of runs solved", xscale="log", ylim=(0, 1.03))


def _falling(curve: str, label: str) -> Callable[[Axes, Sample, Style, Budget], None]:
    def draw(axes: Axes, sample: Sample, style: Style, budget: Budget) -> None:
        if points := sample.curves[curve].points():
            axes.plot(*points, **style)
            axes.set(xlabel=budget.unit, ylabel=label, xscale="log")
            axes.set_yscale("symlog", linthresh=1)
            axes.update_datalim([(budget.limit, 0), (budget.limit, 1)])

    return draw


def _score(axes: Axes, sample: Sample, style: Style, budget: Budget) -> None:
    if points := sample.curves["score"].points():
        axes.plot(*points, **style)
        axes.set(xlabel=budget.unit, ylabel="mean score", xscale="log", ylim=(0, 1.03))


def _scores_in_order(axes: Axes, sample: Sample, style: Style, budget: Budget) -> None:
    if sample.statuses:
        _plot_in_turn(axes, (1 - np.sort(sample.column("gap"))).tolist(), style)
        axes.set(xlabel="runs, best first", ylabel="score")


def _plot_in_turn(axes: Axes, values: list[float], style: Style) -> None:
    (line,) = axes.plot(range(1, len(values) + 1), values, **style)
    line.set_markevery(slice(None, None, -max(1, len(values) // _MARKERS_ON_A_LINE)))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))


def _solving_efforts(sample: Sample, budget: Budget) -> list[float]:
    return sorted(budget.penalized(sample)[np.isfinite(sample.column(budget.unit))].tolist())


_FOR_SAT = {
    "cactus": _cactus,
    "distribution": _distribution,
    "convergence": _falling("false", "mean of the fewest false clauses"),
}
_FOR_MAXSAT = {
    "cost": _falling("excess", "mean cost above the best known"),
    "score": _score,
    "cactus": _scores_in_order,
}
