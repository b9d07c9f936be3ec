"""What all of a report's plots share: a grid of panels, and one look for each entrant."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, ScalarFormatter

from satswarm.reports.entrants import Entrant
from satswarm.scoring.plots import Style
from satswarm.support.figures import as_label, new_figure

_COLUMNS = 3
_DASHES = ("-", "--", ":", "-.")
# Nine against ten colours, so that two entrants seldom share both.
_MARKERS = "os^vDPX<>"
_SHORT_SPAN = 100
_THOUSANDS = EngFormatter(sep="")
_INCHES_PER_LETTER = 0.07
_INCHES_PER_LEGEND_SAMPLE = 0.85


def styles_of(entrants: Sequence[Entrant]) -> list[Style]:
    return [
        {
            "color": f"C{place % 10}",
            "linestyle": _DASHES[place // 10 % len(_DASHES)],
            "marker": _MARKERS[place % len(_MARKERS)],
            "markersize": 4,
            "linewidth": 1.3,
        }
        for place in range(len(entrants))
    ]


def panels(
    titles: Sequence[str], entrants: Sequence[Entrant], columns: int = _COLUMNS
) -> tuple[Figure, list[Axes]]:
    """A figure with a panel for each title, and the legend below."""
    columns = min(columns, len(titles))
    rows, width = -(-len(titles) // columns), max(4.2 * columns, 8.4)
    labels = [as_label(entrant.label) for entrant in entrants]
    entry = _INCHES_PER_LEGEND_SAMPLE + _INCHES_PER_LETTER * max(map(len, labels))
    legend_columns = max(1, int(width / entry))
    figure = new_figure(width, 3.4 * rows + 0.22 * -(-len(labels) // legend_columns) + 0.2)
    handles = [Line2D([], [], **style) for style in styles_of(entrants)]
    figure.legend(
        handles,
        labels,
        loc="outside lower center",
        ncols=legend_columns,
        frameon=False,
        handlelength=3,
    )
    made = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for axes, title in zip(made, titles, strict=True):
        axes.set_title(as_label(title), fontsize="medium")
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, made


def finish(made: Sequence[Axes]) -> None:
    for axes in made:
        label_plainly(axes.xaxis)
        label_plainly(axes.yaxis)
        if not axes.lines:
            axes.text(0.5, 0.5, "no data", ha="center", transform=axes.transAxes)
            axes.set(xticks=[], yticks=[])


def label_plainly(axis: Axis) -> None:
    """On a short logarithmic axis Matplotlib's own labels run together, or are too few."""
    if axis.get_scale() == "linear":
        if isinstance(formatter := axis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)  # Scores lie close together, and near 1.
        return
    low, high = axis.get_view_interval()
    if axis.get_scale() == "symlog":
        if high < _SHORT_SPAN:
            axis.set_ticks([tick for tick in (0, 1, 2, 5, 10, 20, 50) if tick <= high])
    elif high < _SHORT_SPAN * low:
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(lambda value, _: _short(value))
    axis.set_minor_formatter(NullFormatter())


def _short(value: float) -> str:
    return str(_THOUSANDS(value)) if value >= 1000 else f"{value:g}"
