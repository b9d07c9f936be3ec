"""Cactus plots, run-time distributions and convergence curves."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from satswarm.reports.samples import Sample, Samples
from satswarm.support.figures import as_label, new_figure

_COLUMNS = 3
_DASHES = ("-", "--", ":", "-.")


def batch_chart(samples: Samples, families: Sequence[str], kinds: Sequence[str]) -> Figure:
    """A panel for each family and kind. An entrant looks the same in all of them."""
    panels = [(family, kind) for family in families for kind in kinds]
    columns = min(_COLUMNS, len(panels))
    rows = -(-len(panels) // columns)
    legend_rows = -(-len(samples.entrants) // (2 * columns))
    figure = new_figure(max(4.2 * columns, 6), 3.2 * rows + 0.25 * legend_rows + 0.2)
    styles: list[dict[str, Any]] = [
        {"color": f"C{place % 10}", "linestyle": _DASHES[place // 10 % len(_DASHES)]}
        for place in range(len(samples.entrants))
    ]
    for place, (family, kind) in enumerate(panels, 1):
        axes = figure.add_subplot(rows, columns, place)
        axes.set_title(as_label(f"{family}: {kind}"), fontsize="medium")
        axes.grid(alpha=0.25)
        for sample, style in zip(samples.of[family].values(), styles, strict=True):
            _DRAW[kind](axes, sample, style, samples.limit)
        if not axes.lines:
            axes.text(0.5, 0.5, "no data", ha="center", transform=axes.transAxes)
            axes.set(xticks=[], yticks=[])
    figure.legend(
        [Line2D([], [], **style) for style in styles],
        [as_label(entrant.label) for entrant in samples.entrants],
        loc="outside lower center",
        ncols=2 * columns,
        frameon=False,
    )
    return figure


def _cactus(axes: Axes, sample: Sample, style: dict[str, Any], limit: float) -> None:
    if times := _solved_times(sample):
        axes.plot(range(1, len(times) + 1), times, marker="." if len(times) < 40 else "", **style)
        axes.set(xlabel="runs solved", ylabel="seconds", yscale="log")
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))


def _distribution(axes: Axes, sample: Sample, style: dict[str, Any], limit: float) -> None:
    if times := _solved_times(sample):
        shares = np.arange(len(times) + 1) / sample.statuses.total()
        edges = [times[0], *times, max(limit, times[-1])]
        axes.step(edges, [*shares, shares[-1]], where="post", **style)
        axes.set(xlabel="seconds", ylabel="share of runs solved", xscale="log", ylim=(0, 1.03))


def _convergence(axes: Axes, sample: Sample, style: dict[str, Any], limit: float) -> None:
    if curve := sample.mean_curve():
        axes.plot(*curve, **style)
        axes.set(xlabel="seconds", ylabel="mean of the fewest false clauses", xscale="log")
        axes.set_yscale("symlog", linthresh=1)
        axes.update_datalim([(limit, 0), (limit, 1)])


def _solved_times(sample: Sample) -> list[float]:
    seconds = sample.column("seconds")
    return sorted(seconds[np.isfinite(seconds)].tolist())


_DRAW = {"cactus": _cactus, "distribution": _distribution, "convergence": _convergence}
