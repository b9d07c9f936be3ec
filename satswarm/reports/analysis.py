"""Every table of a report, worked out from the runs."""

import functools
from typing import TYPE_CHECKING, Any

from satswarm.reports import layout
from satswarm.reports.comparisons import comparison_rows
from satswarm.reports.friedman import friedman_rows
from satswarm.reports.joining import Batches
from satswarm.reports.measures import instance_rows, rate_rows
from satswarm.reports.notes import notes_on
from satswarm.reports.paper import paper_rows
from satswarm.reports.ranking import ranking_rows
from satswarm.reports.samples import Samples
from satswarm.reports.scaling import Ladder, ladders_of, scaling_rows
from satswarm.reports.sweeps import Sweep
from satswarm.scoring.base import Row

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Analysis:
    def __init__(self, batches: Batches, samples: Samples) -> None:
        self.folders = batches.folders
        self.folder = self.folders[0]
        self.settings = batches.settings
        self.environments: list[dict[str, Any]] = batches.environments
        self.rates = rate_rows(samples)
        self.families = layout.family_rows(samples, self.rates)
        self.instances = instance_rows(samples, batches.instances)
        self.tests: list[Row] = []
        self.ranking: list[Row] = []
        self.friedman: list[Row] = []
        for family, scope in samples.scopes():
            self.tests += (tests := comparison_rows(samples, family, scope))
            self.ranking += ranking_rows(samples, family, scope, tests)
            self.friedman += friedman_rows(samples, family, scope)
        self.notes = notes_on(batches, samples, self.ranking)
        self._batches, self._samples = batches, samples

    @functools.cached_property
    def paper(self) -> list[Row]:
        return paper_rows(self._samples, self.ranking, self.tests)

    @functools.cached_property
    def scaling(self) -> list[Row]:
        return scaling_rows(self._ladders, self._samples.axis.unit)

    @functools.cached_property
    def _sweep(self) -> Sweep:
        return Sweep(self._samples)

    @functools.cached_property
    def _ladders(self) -> list[Ladder]:
        return ladders_of(self._samples, self._sweep)

    def _sweep_chart(self, kind: str) -> "Figure | None":
        """None unless the batch has the data for it."""
        from satswarm.reports.phase_chart import phase_chart
        from satswarm.reports.scaling_chart import scaling_chart

        if kind == "scaling":
            return scaling_chart(self._samples, self._ladders) if self._ladders else None
        is_swept = self._samples.scoring.shared_target and self._sweep.swept_sizes()
        return phase_chart(self._samples, self._sweep) if is_swept else None
