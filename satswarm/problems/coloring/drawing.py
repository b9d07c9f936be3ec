"""Draw a coloured graph."""

from typing import Any

import networkx as nx
from matplotlib import colormaps
from matplotlib.figure import Figure

from satswarm.support.figures import as_label, new_figure
from satswarm.support.wording import counted

_MOST_LABELS = 100
_MOST_NODES_ON_SPRINGS = 2000


def coloring_chart(graph: "nx.Graph[Any]", coloring: dict[Any, int], name: str) -> Figure:
    figure = new_figure(8, 8)
    axes = figure.subplots()
    used = sorted(set(coloring.values()))
    palette = colormaps["Set3"] if len(used) <= 12 else colormaps["rainbow"].resampled(len(used))
    # Spring layouts take quadratic time.
    small = len(graph) <= _MOST_NODES_ON_SPRINGS
    layout = nx.spring_layout(graph, seed=0) if small else nx.random_layout(graph, seed=0)
    nx.draw_networkx(
        graph,
        layout,
        ax=axes,
        node_color=[palette(used.index(coloring[node])) for node in graph],
        node_size=min(500, 15_000 // (len(graph) + 1) + 4),
        edgecolors="dimgray",
        edge_color="darkgray",
        labels={node: as_label(node) for node in graph} if len(graph) <= _MOST_LABELS else {},
        font_size=8,
    )
    axes.set_title(as_label(f"{name}: {counted(len(used), 'colour')}"))
    axes.set_axis_off()
    return figure
