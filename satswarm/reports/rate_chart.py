"""Bars of the rate by family and entrant, with 95% intervals."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from satswarm.reports.entrants import Entrant
from satswarm.reports.layout import by_family
from satswarm.reports.samples import Samples
from satswarm.reports.styles import add_legend, bar_styles_of, tidy
from satswarm.scoring.base import Row, short_of_one
from satswarm.support.figures import as_label, new_figure

_BARS_IN_A_ROW = 42
_INCHES_PER_BAR, _INCHES_PER_ROW, _LEAST_INCHES = 0.26, 3.0, 6.5
_INCHES_PER_LETTER = 0.085


def rate_chart(samples: Samples, rates: list[Row]) -> Figure:
    """Families that do not fit in one row go on in the next."""
    families, styles = by_family(rates), bar_styles_of(samples.entrants)
    slots = len(styles) + 1
    rows = max(1, -(-len(families) // max(1, _BARS_IN_A_ROW // slots)))
    across = max(1, -(-len(families) // rows))
    width = max(_LEAST_INCHES, 1 + _INCHES_PER_BAR * slots * across)
    figure = new_figure(width, _INCHES_PER_ROW * rows)
    for row in range(rows):
        axes, own = figure.add_subplot(rows, 1, row + 1), families[row * across :][:across]
        for place, family in enumerate(own):
            _bars(axes, place, family, dict(zip(samples.entrants, styles, strict=True)))
        names = [as_label(family[0]["family"]) for family in own]
        axes.set_xticks(range(len(own)), names)
        if _INCHES_PER_LETTER * max(map(len, names), default=0) > (width - 1) / across:
            axes.set_xticks(range(len(own)), names, rotation=25, ha="right")
        axes.set(xlim=(-0.5, across - 0.5), ylim=(0, 1.1), ylabel="runs solved")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        tidy(axes, "" if row else f"{samples.scoring.title}, with 95% intervals", grid="y")
    add_legend(figure, samples.entrants, [Patch(**style) for style in styles])
    return figure


def _bars(axes: Axes, place: int, rows: list[Row], styles: dict[Entrant, dict[str, Any]]) -> None:
    found, width = {(row["solver"], row["refine"]): row for row in rows}, 1 / (len(styles) + 1)
    for slot, (entrant, style) in enumerate(styles.items(), 1):
        if row := found.get((entrant.name, entrant.refine)):
            x, low, high = place - 0.5 + slot * width, row["rate_low"], row["rate_high"]
            axes.bar(x, row["rate"], width, **style)
            axes.plot([x, x], [low, high], color="0.15", linewidth=0.9, marker="_", markersize=4)
            per_cent = f"{100 * short_of_one(row['rate'], 2):.0f}"
            axes.text(x, high + 0.015, per_cent, ha="center", va="bottom", fontsize="x-small")
