"""Every table of a report, worked out from the runs."""

from typing import Any

from satswarm.reports import layout
from satswarm.reports.comparisons import comparison_rows
from satswarm.reports.friedman import friedman_rows
from satswarm.reports.joining import Batches
from satswarm.reports.measures import instance_rows, rate_rows
from satswarm.reports.notes import notes_on
from satswarm.reports.ranking import ranking_rows
from satswarm.reports.samples import Samples
from satswarm.scoring.base import Row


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
        self.notes = notes_on(batches, samples)
        self._batches, self._samples = batches, samples
