"""Median efforts as points, which the phase chart and the scaling chart both draw."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from satswarm.reports.sweeps import FEWEST_FILES, Median, interval
from satswarm.scoring.plots import Style

# By their label. The arrow stands on its point: the median is at least this.
_DOUBTFUL: dict[str, Style] = {
    "lower bound": {"marker": r"$\uparrow$", "markersize": 9, "linestyle": "none"},
    f"under {FEWEST_FILES} files": {"marker": "x", "markersize": 5, "linestyle": "none"},
}


def draw_medians(axes: Axes, medians: Mapping[Any, Median], style: Style) -> None:
    """Only those that are sound lie on the line."""
    points = [median.value if median.is_sound else np.nan for median in medians.values()]
    axes.plot(list(medians), points, **style)
    for is_bound, (label, look) in zip((True, False), _DOUBTFUL.items(), strict=True):
        own = {x: m.value for x, m in medians.items() if not m.is_sound and m.is_bound == is_bound}
        if own:
            axes.plot(list(own), list(own.values()), color=style["color"], gid=label, **look)


def draw_intervals(axes: Axes, medians: Mapping[Any, Median], color: Any) -> None:
    """One that reaches into the unsolved runs goes to the top of the panel, so draw them last."""
    for x, median in medians.items():
        if median.is_sound:
            low, high = interval(median.resampled)
            if np.isinf(high):
                high = axes.get_ylim()[1]
                axes.set_ylim(top=high, auto=None)
            axes.vlines(x, low, high, color=color, linewidth=1, alpha=0.6)


def add_key(axes: Axes, looks: Mapping[str, Style] | None = None) -> None:
    """Of the labelled lines, of `looks`, and of the doubtful marks that the panel has."""
    present = {line.get_gid() for line in axes.lines}
    looks = {**(looks or {}), **{name: look for name, look in _DOUBTFUL.items() if name in present}}
    handles, labels = axes.get_legend_handles_labels()
    handles += [Line2D([], [], color="0.3", **look) for look in looks.values()]
    if handles:
        axes.legend(handles, [*labels, *looks], frameon=False, fontsize="small")
