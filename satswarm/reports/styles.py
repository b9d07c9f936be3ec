"""What all of a report's plots share: a grid of panels, and one look for each entrant."""

from collections.abc import Sequence
from typing import Literal

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import EngFormatter, LogLocator, NullFormatter, ScalarFormatter

from satswarm.reports.entrants import Entrant
from satswarm.reports.overlaps import part_coinciding
from satswarm.scoring.plots import Style
from satswarm.support.figures import as_label, new_figure

# Nine against twenty colours, so that two solvers never share both.
MARKERS = "os^vDPX<>"

_COLUMNS = 3
_COLORS = [
    *(f"C{place}" for place in range(10)),
    *("#000075", "#800000", "#3cb4a0", "#f032e6", "#222222"),
    *("#9acd32", "#ffc20a", "#7aa6ff", "#ff9896", "#00583c"),
]
# For a solver's first mode, its second, and so on.
_DASHES = ("-", "--", ":", "-.", (0, (6, 1, 1, 1, 1, 1)), (0, (1, 3)))
_HATCHES = ("", "////", "....", "xxxx", "----", "\\\\\\\\")
_SHORT_SPAN = 100
_THOUSANDS = EngFormatter(sep="")
_INCHES_PER_LETTER = 0.07
_INCHES_PER_LEGEND_SAMPLE, _INCHES_PER_LEGEND_ROW = 0.85, 0.22


def styles_of(entrants: Sequence[Entrant]) -> list[Style]:
    """The colour and the marker tell the solver, and the dashes its mode."""
    return [
        {
            "color": _COLORS[solver % len(_COLORS)],
            "linestyle": _DASHES[mode % len(_DASHES)],
            "marker": MARKERS[solver % len(MARKERS)],
            "fillstyle": "none" if mode % 2 else "full",
            "markersize": 4.5,
            "linewidth": 1.3,
        }
        for solver, mode in _places(entrants)
    ]


def bar_styles_of(entrants: Sequence[Entrant]) -> list[Style]:
    return [
        {
            "facecolor": _COLORS[solver % len(_COLORS)],
            "hatch": _HATCHES[mode % len(_HATCHES)],
            "edgecolor": "white",
        }
        for solver, mode in _places(entrants)
    ]


def _places(entrants: Sequence[Entrant]) -> list[tuple[int, int]]:
    """Each entrant's solver and mode, numbered as they come. A baseline has the first mode."""
    solvers: dict[Entrant, int] = {}
    modes: dict[object, int] = {}
    places = []
    for each in entrants:
        solver = solvers.setdefault(each.in_no_mode, len(solvers))
        is_baseline = not (each.refine or each.has_cdcl)
        mode = 0 if is_baseline else modes.setdefault((each.refine, each.has_cdcl), len(modes))
        places.append((solver, mode))
    return places


def panels(titles: Sequence[str], entrants: Sequence[Entrant]) -> tuple[Figure, list[Axes]]:
    """A figure with a panel for each title, and the legend below."""
    columns = min(_COLUMNS, len(titles))
    rows = -(-len(titles) // columns)
    figure = new_figure(max(4.2 * columns, 8.4), 3.4 * rows + 0.2)
    add_legend(figure, entrants, [Line2D([], [], **style) for style in styles_of(entrants)])
    made = [figure.add_subplot(rows, columns, place + 1) for place in range(len(titles))]
    for axes, title in zip(made, titles, strict=True):
        tidy(axes, title)
    return figure, made


def add_legend(figure: Figure, entrants: Sequence[Entrant], handles: Sequence[Artist]) -> None:
    """Below the panels, for which the figure grows."""
    labels, (width, height) = [as_label(each.label) for each in entrants], figure.get_size_inches()
    entry = _INCHES_PER_LEGEND_SAMPLE + _INCHES_PER_LETTER * max(map(len, labels))
    columns = max(1, int(width / entry))
    figure.set_figheight(height + _INCHES_PER_LEGEND_ROW * -(-len(labels) // columns))
    look = {"ncols": columns, "frameon": False, "handlelength": 3}
    figure.legend(handles, labels, loc="outside lower center", **look)


def tidy(axes: Axes, title: str, grid: Literal["both", "y"] = "both") -> None:
    axes.set_title(as_label(title), fontsize="medium")
    axes.grid(axis=grid, alpha=0.25)
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)


def finish(made: Sequence[Axes], parts_lines: bool = True) -> None:
    for axes in made:
        label_plainly(axes.xaxis)
        label_plainly(axes.yaxis)
        if not axes.lines:
            axes.text(0.5, 0.5, "no data", ha="center", transform=axes.transAxes)
            axes.set(xticks=[], yticks=[])
        elif parts_lines and part_coinciding(axes):
            title = f"{axes.get_title()}\n(lines that coincide are drawn apart)"
            axes.set_title(title, fontsize="medium", pad=10)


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
