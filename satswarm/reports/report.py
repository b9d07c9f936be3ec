"""The results of batches, read back from their folders."""

import itertools
import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from satswarm.errors import InputError, SettingsError
from satswarm.problems import problem_spec
from satswarm.reports import iohprofiler, layout, scaling
from satswarm.reports.analysis import Analysis
from satswarm.reports.joining import Batches
from satswarm.reports.names import EFFORTS, FORMATS, RANK_CHART, RATE_CHART, SWEEP_CHARTS, TABLES
from satswarm.reports.paper import paper_text
from satswarm.reports.samples import Samples
from satswarm.reports.selection import Wanted
from satswarm.store import read_records
from satswarm.support import checks, figures, tables
from satswarm.support.outfile import replacing

_NEEDS = {
    "phase": "a phase chart needs rates on formulas of one size in three or more clause ratios",
    "scaling": "scaling needs rates at about one clause ratio in two or more sizes, four for a fit",
}


class Report(Analysis):
    """Each table is a list of dicts, ready for `pandas.DataFrame`. `report` makes one.

    The tables are `ranking`, `families`, `rates`, `tests`, `friedman`, `instances`, `paper` and
    `scaling`. `folder` is the first of the `folders`.
    """

    def records(self) -> Iterator[dict[str, Any]]:
        """Each stored run, folder after folder, of the families and solvers in the report."""
        if not self._batches.is_whole:
            return (record for _, record in self._batches.runs())
        return itertools.chain.from_iterable(map(read_records, self.folders))

    def format(self, format: str = "table", table: str | None = None) -> str:
        """The text of `table`. By default JSON has all, CSV the rates, the rest the first three."""
        checks.one_of("format", format, FORMATS)
        wanted = TABLES if table is None else [checks.one_of("table", table, TABLES)]
        if format == "json":
            names = [*wanted, "settings", "environments", "notes"]
            return json.dumps({name: getattr(self, name) for name in names}, indent=1) + "\n"
        if format == "csv":
            return tables.as_csv(getattr(self, table or "rates"))
        if table == "paper" and self.paper:
            return paper_text(self._samples, self.paper, format) + tables.as_document(
                [self.notes], format
            ).lstrip("\n")
        if table == "scaling" and not self.scaling:
            raise SettingsError(_NEEDS["scaling"])
        if table == "scaling" and format == "latex":
            remarks = tables.as_document([[scaling.KEY], self.notes], format)
            return f"{scaling.scaling_latex(self.scaling)}\n\n{remarks}"
        if table is None:
            wanted = ["ranking", "families", "rates"] if self.tests else ["rates"]
        parts = [part for name in wanted for part in self._parts(name)]
        return tables.as_document([*parts, self.notes], format)

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """One page with the tables and the plots, which needs no other file."""
        from satswarm.reports.page import page  # Matplotlib is slow to import.

        text = page(self, self._samples)
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8")

    def save_plot(self, path: str | os.PathLike[str], chart: str | None = None) -> None:
        """Save all the plots, or one kind, as PNG, SVG or PDF by the suffix of `path`."""
        from satswarm.reports.charts import batch_chart
        from satswarm.reports.rank_diagram import rank_diagrams
        from satswarm.reports.rate_chart import rate_chart
        from satswarm.reports.sizes import graded_kinds

        kinds = [*self._samples.scoring.plots, "size"]
        if chart is not None:
            rates = [RATE_CHART] * self._samples.scoring.shared_target
            kinds = [checks.one_of("chart", chart, [*rates, *kinds, *SWEEP_CHARTS, RANK_CHART])]
        elif not graded_kinds(self._samples):
            kinds.remove("size")
        if chart in SWEEP_CHARTS:
            if not (figure := self._sweep_chart(chart)):
                raise SettingsError(_NEEDS[chart])
        elif chart == RATE_CHART:
            figure = rate_chart(self._samples, self.rates)
        elif chart != RANK_CHART:
            figure = batch_chart(self._samples, list(self._samples.of), kinds)
        elif self.friedman:
            figure = rank_diagrams(layout.by_family(self.friedman))
        else:
            raise SettingsError(f"a {chart} diagram needs two entrants with runs on one instance")
        figures.save_figure(figure, path)

    def save_ioh(self, folder: str | os.PathLike[str]) -> None:
        """Export the swarms' runs in IOHprofiler's layout, to a new or empty folder."""
        iohprofiler.export(self._batches, self._samples.scoring, Path(folder))

    def __str__(self) -> str:
        return self.format()

    def _repr_html_(self) -> str:
        from satswarm.reports.page import fragment

        return fragment(self, self._samples)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(self.format())

    def _parts(self, name: str) -> Iterator[tables.Table | list[str]]:
        samples = self._samples
        if not getattr(self, name):
            return
        if name == "ranking":
            yield from (
                layout.ranking_table(samples, own) for own in layout.by_family(self.ranking)
            )
            *key, groups = layout.ranking_key(samples, self.ranking)
            yield [*key, f"{groups} --table tests lists them.", *layout.mode_key(samples)]
        elif name == "families":
            yield from layout.family_tables(samples, self.rates)
        elif name == "rates":
            yield layout.rates_table(samples, self.rates)
        elif name == "tests":
            yield layout.tests_table(self.tests)
        elif name == "friedman":
            yield from map(layout.friedman_table, layout.by_family(self.friedman))
        elif name == "scaling":
            yield from (scaling.scaling_table(self.scaling), [scaling.KEY])
        else:
            yield layout.instances_table(samples, self.instances)


def report(
    folder: str | os.PathLike[str],
    *others: str | os.PathLike[str],
    effort: str | None = None,
    family: Wanted = None,
    solver: Wanted = None,
) -> Report:
    """Read a batch's folder, finished or not, joined with any `others`.

    Folders can be joined when they have the same instances and the same limits. `effort` puts
    "seconds", "evaluations" or "flips" into the plots, and the tables `paper` and `scaling`.
    `family` and `solver` keep the report to some names, or to patterns such as "uf*".
    """
    if effort is not None:
        checks.one_of("effort", effort, EFFORTS)
    folders: dict[Path, Path] = {}
    for each in map(Path, (folder, *others)):
        folders.setdefault(each.resolve(), each)
    try:
        batches = Batches(list(folders.values()), family, solver)
        module = problem_spec(batches.settings["problem"]).module("scoring")
        samples = Samples(batches, module.scoring(batches.settings), effort)
    except (LookupError, TypeError) as error:
        named = ", ".join(map(str, folders.values()))
        raise InputError(f"{named}: the runs do not match the settings ({error!r})") from None
    return Report(batches, samples)
