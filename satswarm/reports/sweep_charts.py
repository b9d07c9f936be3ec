"""The plots of a sweep: the phase transition, and how effort scales."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import PercentFormatter

from satswarm.reports.samples import Samples
from satswarm.reports.scaling import Growth, Ladder
from satswarm.reports.styles import finish, panels, styles_of
from satswarm.reports.sweeps import Median, Sweep, interval
from satswarm.scoring.plots import Style

# An arrow that stands on its point: the median is at least this.
_BOUND: dict[str, Any] = {"marker": r"$\uparrow$", "markersize": 9, "linestyle": "none"}
_FITS = {"polynomial fit": "--", "exponential fit": ":"}
_RATIO = "clauses for each variable"


def phase_chart(samples: Samples, sweep: Sweep) -> Figure:
    """A row of panels for each size."""
    sizes, styles = sweep.swept_sizes(), styles_of(samples.plotted)
    kinds = ["satisfiable"] * bool(sweep.complete) + ["solved", "effort"]
    titles = [f"{size} variables: {kind}" for size in sizes for kind in kinds]
    figure, made = panels(titles, samples.plotted, len(kinds))
    for row, size in enumerate(sizes):
        *first, solved, effort = made[row * len(kinds) : (row + 1) * len(kinds)]
        for axes in first:
            _satisfiable(axes, sweep, size)
        files = {shape.ratio: own for shape, own in sweep.files.items() if shape.variables == size}
        for entrant, style in zip(samples.plotted, styles, strict=True):
            shares = [sweep.share_solved(entrant, own) for own in files.values()]
            solved.plot(list(files), shares, **style)
            kept = (lambda own: own) if entrant in sweep.complete else sweep.unrefuted
            _medians(
                effort, {x: sweep.median(entrant, kept(own)) for x, own in files.items()}, style
            )
        _as_shares(solved, "runs answered")
        effort.set(
            xlabel=_RATIO, ylabel=f"median {sweep.unit}", yscale="log", xlim=solved.get_xlim()
        )
        _key(effort, {})
    finish(made)
    return figure


def scaling_chart(samples: Samples, ladders: list[Ladder]) -> Figure:
    titles = [f"ratio {each.ratio}{', unrefuted files' * each.is_filtered}" for each in ladders]
    figure, made = panels(titles, samples.plotted)
    for axes, ladder in zip(made, ladders, strict=True):
        for growth, style in zip(ladder.growths.values(), styles_of(samples.plotted), strict=True):
            _medians(axes, growth.medians, style | {"linestyle": "none"})
            _fits(axes, growth, style["color"])
        axes.set(xlabel="variables", ylabel=f"median {samples.axis.unit}", yscale="log")
        _key(axes, {name: {"linestyle": dashes} for name, dashes in _FITS.items()})
    for axes, ladder in zip(made, ladders, strict=True):
        for growth, style in zip(ladder.growths.values(), styles_of(samples.plotted), strict=True):
            _intervals(axes, growth, style["color"])
    finish(made)
    return figure


def _satisfiable(axes: Axes, sweep: Sweep, size: int) -> None:
    """The other sizes are grey. A band covers the files that nobody settled."""
    for each in sweep.swept_sizes():
        files = {shape.ratio: own for shape, own in sweep.files.items() if shape.variables == each}
        shares = [np.isin(own, sweep.satisfiable).mean() for own in files.values()]
        if each != size:
            axes.plot(list(files), shares, color="0.75", linewidth=1, zorder=1)
            continue
        axes.plot(list(files), shares, "k.-", linewidth=1.3)
        most = [1 - np.isin(own, sweep.refuted).mean() for own in files.values()]
        axes.fill_between(list(files), shares, most, color="0.85", linewidth=0, zorder=0)
    _as_shares(axes, "files proved satisfiable")


def _as_shares(axes: Axes, label: str) -> None:
    axes.set(xlabel=_RATIO, ylabel=label, ylim=(-0.03, 1.03))
    axes.yaxis.set_major_formatter(PercentFormatter(1))


def _medians(axes: Axes, medians: Mapping[Any, Median | None], style: Style) -> None:
    known = {x: median for x, median in medians.items() if median}
    points = [np.nan if median.is_bound else median.value for median in known.values()]
    axes.plot(list(known), points, **style)
    if bounds := {x: median.value for x, median in known.items() if median.is_bound}:
        axes.plot(list(bounds), list(bounds.values()), color=style["color"], gid="bound", **_BOUND)


def _fits(axes: Axes, growth: Growth, color: str) -> None:
    if growth.polynomial and growth.exponential:
        fitted = [size for size, median in growth.medians.items() if not median.is_bound]
        sizes = np.linspace(min(fitted), max(fitted))
        laws = (growth.polynomial, np.log(sizes)), (growth.exponential, sizes)
        for (fit, x), dashes in zip(laws, _FITS.values(), strict=True):
            axes.plot(sizes, np.exp(fit.offset + fit.slope * x), dashes, color=color, linewidth=1.1)


def _intervals(axes: Axes, growth: Growth, color: str) -> None:
    """One that reaches into the unsolved runs goes to the top of the panel."""
    for size, median in growth.medians.items():
        if not median.is_bound:
            low, high = interval(median.resampled)
            if np.isinf(high):
                high = axes.get_ylim()[1]
                axes.set_ylim(top=high, auto=None)
            axes.vlines(size, low, high, color=color, linewidth=1, alpha=0.6)


def _key(axes: Axes, looks: dict[str, Style]) -> None:
    if any(line.get_gid() == "bound" for line in axes.lines):
        looks = looks | {"lower bound": _BOUND}
    if looks:
        handles = [Line2D([], [], color="0.3", **look) for look in looks.values()]
        axes.legend(handles, looks, frameon=False, fontsize="small")
