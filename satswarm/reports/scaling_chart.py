"""The plot of how effort grows with size."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from satswarm.reports.median_plots import add_key, draw_intervals, draw_medians
from satswarm.reports.samples import Samples
from satswarm.reports.scaling import Growth, Ladder
from satswarm.reports.styles import finish, panels, styles_of
from satswarm.scoring.plots import Style

_FITS = {"polynomial fit": "--", "exponential fit": ":"}


def scaling_chart(samples: Samples, ladders: list[Ladder]) -> Figure:
    titles = [
        f"ratio {each.ratio}; beside each point, its {'unrefuted ' * each.is_filtered}files"
        for each in ladders
    ]
    figure, made = panels(titles, samples.plotted)
    for axes, ladder in zip(made, ladders, strict=True):
        styled = list(zip(ladder.growths.values(), styles_of(samples.plotted), strict=True))
        for growth, style in styled:
            draw_medians(axes, growth.medians, style | {"linestyle": "none"})
            _fits(axes, growth, style["color"])
        axes.set(xlabel=samples.scoring.words.variables, yscale="log")
        axes.set_ylabel(f"median {samples.axis.unit}")
        for growth, style in styled:
            draw_intervals(axes, growth.medians, style["color"])
            _counts(axes, growth, style["color"])
        has_fits = any(growth.polynomial for growth, _ in styled)
        add_key(axes, {name: {"linestyle": dashes} for name, dashes in _FITS.items() if has_fits})
    finish(made, parts_lines=False)
    return figure


def _fits(axes: Axes, growth: Growth, color: str) -> None:
    if growth.polynomial and growth.exponential:
        fitted = [size for size, median in growth.medians.items() if median.is_sound]
        sizes = np.linspace(min(fitted), max(fitted))
        laws = (growth.polynomial, np.log(sizes)), (growth.exponential, sizes)
        for (fit, x), dashes in zip(laws, _FITS.values(), strict=True):
            axes.plot(sizes, np.exp(fit.offset + fit.slope * x), dashes, color=color, linewidth=1.1)


def _counts(axes: Axes, growth: Growth, color: str) -> None:
    look: Style = {"color": color, "fontsize": "x-small", "textcoords": "offset points"}
    for size, median in growth.medians.items():
        axes.annotate(str(median.files), (size, median.value), (3, -9), **look)
