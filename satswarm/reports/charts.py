"""A batch's plots, as panels of one figure."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from satswarm.reports import sizes
from satswarm.reports.samples import Samples
from satswarm.reports.styles import finish, panels, styles_of

# As a share of the panel's diagonal.
_MARKER_SPACING = 0.15


def batch_chart(samples: Samples, families: Sequence[str], kinds: Sequence[str]) -> Figure:
    """A panel for each family and kind; those of `size` span the families, and come last."""
    own = [(family, kind) for family in families for kind in kinds if kind != "size"]
    series = sizes.series_of(samples) if "size" in kinds else []
    titles = [f"{family}: {kind}" for family, kind in own] + [each.title for each in series]
    figure, made = panels(titles, samples.plotted)
    styles = styles_of(samples.plotted)
    for axes, (family, kind) in zip(made, own, strict=False):
        draw = samples.scoring.plots[kind]
        for place, (entrant, style) in enumerate(zip(samples.plotted, styles, strict=True)):
            staggered = {"markevery": (_MARKER_SPACING * place / len(styles), _MARKER_SPACING)}
            draw(axes, samples.of[family][entrant], style | staggered, samples.axis)
    for axes, each in zip(made[len(own) :], series, strict=True):
        sizes.draw(axes, samples, each, styles)
    finish(made)
    return figure
