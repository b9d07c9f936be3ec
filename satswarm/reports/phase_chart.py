"""The phase transition: the satisfiable share against the clause ratio, and the effort beneath."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from satswarm.cnf.threshold import threshold_ratio
from satswarm.reports.entrants import Entrant
from satswarm.reports.intervals import rate_interval
from satswarm.reports.median_plots import add_key, draw_intervals, draw_medians
from satswarm.reports.samples import Samples
from satswarm.reports.styles import MARKERS, finish, styles_of, tidy
from satswarm.reports.sweeps import Sweep
from satswarm.scoring.plots import Style
from satswarm.support.figures import as_label, new_figure

_CLAUSE_LENGTHS = range(2, 8)


def phase_chart(samples: Samples, sweep: Sweep) -> Figure:
    """The effort is that of one entrant at every size, or of several at the largest."""
    sizes, words = sweep.swept_sizes(), samples.scoring.words
    figure = new_figure(6.8, 6.4)
    share, effort = figure.subplots(2, sharex=True, height_ratios=[1.15, 1])
    looks = _looks_of(sizes, words.variables)
    for size, look in looks.items():
        _satisfiable(share, sweep, size, look)
    if len(samples.plotted) == 1:
        title = f"Effort of {samples.plotted[0].label}"
        curves = [(samples.plotted[0], size, look) for size, look in looks.items()]
    else:
        title = f"Effort at {sizes[-1]} {words.variables}"
        styled = zip(samples.plotted, styles_of(samples.plotted), strict=True)
        curves = [(each, sizes[-1], own | {"label": as_label(each.label)}) for each, own in styled]
    for entrant, _, look in curves:
        if sweep.refuted and entrant not in sweep.complete:
            look["label"] += ", on unrefuted files"
    _efforts(effort, sweep, curves)

    known = "satisfiable files" if sweep.is_settled else f"files with a known {words.answer}"
    tidy(share, "The phase transition, with 95% intervals")
    share.set(ylabel=known, ylim=(-0.03, 1.03))
    share.yaxis.set_major_formatter(PercentFormatter(1))
    tidy(effort, title)
    effort.set_xlabel(f"{words.constraints} / {words.variables}")
    finish([share, effort], parts_lines=False)
    if words.constraints == "clauses":
        _mark_thresholds(share, effort)
    add_key(share)
    add_key(effort)
    return figure


def _looks_of(sizes: list[int], noun: str) -> dict[int, Style]:
    """The larger, the darker and the thinner, so that a line shows beneath those it meets."""
    colors = colormaps["viridis"](np.linspace(0, 0.8, len(sizes))[::-1])
    widths = np.linspace(1.2, 3.6, len(sizes))[::-1]
    return {
        size: {"color": tuple(color), "marker": MARKERS[at % len(MARKERS)], "markersize": 4}
        | {"label": f"{size} {noun}", "linewidth": widths[at]}
        for at, (size, color) in enumerate(zip(sizes, colors, strict=True))
    }


def _satisfiable(axes: Axes, sweep: Sweep, size: int, look: Style) -> None:
    """Where the batch can refute, the band also covers the files that nobody settled."""
    files, shares, bands = sweep.by_ratio(size), [], []
    for own in files.values():
        proved = np.isin(own, sweep.satisfiable)
        possible = ~np.isin(own, sweep.refuted) if sweep.is_settled else proved
        runs = np.ones(len(own))
        low, high = (rate_interval(each * runs, runs) for each in (proved, possible))
        shares.append(proved.mean())
        bands.append((low[0], high[1]))
    axes.plot(list(files), shares, **look)
    axes.fill_between(list(files), *np.transpose(bands), color=look["color"], alpha=0.13, lw=0)


def _efforts(axes: Axes, sweep: Sweep, curves: list[tuple[Entrant, int, Style]]) -> None:
    drawn = []
    for entrant, size, look in curves:
        files = sweep.by_ratio(size)
        if entrant not in sweep.complete:
            files = {ratio: sweep.unrefuted(own) for ratio, own in files.items()}
        medians = {x: found for x, own in files.items() if (found := sweep.median(entrant, own))}
        draw_medians(axes, medians, look)
        drawn.append((medians, look["color"]))
    axes.set(ylabel=f"median {sweep.unit}", yscale="log")
    for medians, color in drawn:
        draw_intervals(axes, medians, color)


def _mark_thresholds(share: Axes, effort: Axes) -> None:
    """A batch does not store the clauses' length, so each line says which it is for."""
    low, high = share.get_xlim()
    for length in _CLAUSE_LENGTHS:
        if low < (ratio := threshold_ratio(length)) < high:
            label = f"threshold of random {length}-SAT, {ratio:.2f}"
            share.axvline(ratio, color="0.3", linestyle=":", linewidth=1.2, label=label)
            effort.axvline(ratio, color="0.3", linestyle=":", linewidth=1.2)
