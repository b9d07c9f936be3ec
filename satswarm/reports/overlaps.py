"""Draw lines that coincide a little apart, so that none hides another. Their data do not move."""

import itertools

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from satswarm.support.arrays import Floats

# In shares of the panel: two lines coincide if they are so close along so much of it.
_CLOSE, _ALONG = 0.004, 0.25
_GRID = np.linspace(0, 1, 100)
_INCHES_APART, _MOST_INCHES = 0.03, 0.2


def part_coinciding(axes: Axes) -> bool:
    """Whether any had to be moved."""
    axes.autoscale_view()
    lines = [line for line in axes.lines if line.get_linestyle() != "None"]
    heights = [_heights(axes, line) for line in lines]
    overlaps: nx.Graph[int] = nx.Graph()
    for one, other in itertools.combinations(range(len(lines)), 2):
        if (abs(heights[one] - heights[other]) < _CLOSE).mean() >= _ALONG:
            overlaps.add_edge(one, other)
    slots = nx.greedy_color(overlaps, lambda graph, _: sorted(graph))
    last = max(slots.values(), default=0)
    for place, slot in slots.items():
        inches = (last / 2 - slot) * min(_INCHES_APART, _MOST_INCHES / last)
        shift = ScaledTranslation(0, inches, axes.figure.dpi_scale_trans)
        lines[place].set(transform=axes.transData + shift, clip_on=False, in_layout=False)
    return bool(slots)


def _heights(axes: Axes, line: Line2D) -> Floats:
    """Over the grid; NaN where the line is not."""
    points = (axes.transData - axes.transAxes).transform(line.get_path().vertices)
    x, y = points[np.isfinite(points).all(axis=1)].T
    heights: Floats = np.interp(_GRID, x, y, np.nan, np.nan) if len(x) else _GRID * np.nan
    return heights
