"""The plot of rate, or score, against the number of variables."""

import re
from collections import defaultdict
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from satswarm.reports.samples import Samples
from satswarm.scoring.plots import Style
from satswarm.scoring.sample import Sample
from satswarm.support.arrays import Floats

_MOST_SIZES = 10
# Sizes that span more than this factor get a logarithmic axis.
_WIDE = 20


class Series(NamedTuple):
    """Families that share a panel, and the distinct sizes of their instances."""

    title: str
    families: list[str]
    sizes: Floats


def series_of(samples: Samples) -> list[Series]:
    """Where no kind has several sizes and the plot is still asked for, one panel has them all."""
    return [
        Series(
            f"{_span(kind)}: {samples.scoring.headline} against size", kind, _sizes(samples, kind)
        )
        for kind in graded_kinds(samples) or [list(samples.of)]
    ]


def graded_kinds(samples: Samples) -> list[list[str]]:
    """Groups of families whose names differ only in their numbers, and that have several sizes.

    A line from one kind to another, as from uf50 to flat30, would show a trend that is not there.
    """
    kinds: defaultdict[str, list[str]] = defaultdict(list)
    for family in samples.of:
        kinds[re.sub(r"[0-9]+", "", family)].append(family)
    return [kind for kind in kinds.values() if len(_sizes(samples, kind)) > 1]


def draw(axes: Axes, samples: Samples, series: Series, styles: list[Style]) -> None:
    """Past a few sizes, neighbours are pooled and stand at their median."""
    if not len(series.sizes):
        return
    bins = np.array_split(series.sizes, min(len(series.sizes), _MOST_SIZES))
    places = [float(np.median(sizes)) for sizes in bins]
    for entrant, style in zip(samples.plotted, styles, strict=True):
        sample = Sample.pooled(samples.of[family][entrant] for family in series.families)
        gains = 1 - sample.column("gap")
        parts = (gains[np.isin(sample.column("variables"), sizes)] for sizes in bins)
        axes.plot(places, [part.mean() if len(part) else np.nan for part in parts], **style)
    if places[-1] > _WIDE * places[0] > 0:
        axes.set_xscale("log")
    else:
        axes.set_xticks(places, [f"{place:.0f}" for place in places])
    axes.set(xlabel=samples.scoring.words.variables, ylabel=samples.scoring.headline)
    if samples.scoring.headline == "rate":
        axes.set_ylim(-0.03, 1.03)
        axes.yaxis.set_major_formatter(PercentFormatter(1))


def _sizes(samples: Samples, families: list[str]) -> Floats:
    whole = Sample.pooled(each for family in families for each in samples.of[family].values())
    sizes: Floats = np.unique(whole.column("variables"))
    return sizes[np.isfinite(sizes)]


def _span(families: list[str]) -> str:
    return (
        ", ".join(families) if len(families) < 3 else f"{families[0]} and {len(families) - 1} more"
    )
