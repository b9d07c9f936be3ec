"""A batch's results, read back from its folder."""

import json
import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from satswarm import store
from satswarm.errors import InputError
from satswarm.reports import layout
from satswarm.reports.choices import CHARTS, FORMATS, TABLES
from satswarm.reports.measures import comparison_rows, rate_rows
from satswarm.reports.samples import Samples
from satswarm.support import checks, figures, tables
from satswarm.support.outfile import replacing


class Report:
    """`rates` and `tests` are lists of dicts, ready for `pandas.DataFrame`. `report` makes one."""

    def __init__(self, folder: Path, manifest: dict[str, Any], samples: Samples) -> None:
        self.folder = folder
        self.settings: dict[str, Any] = manifest["settings"]
        self.environments: list[dict[str, Any]] = manifest["environments"]
        self.rates = rate_rows(samples)
        self.tests = comparison_rows(samples)
        self.notes = list(samples.messages)
        if samples.missing:
            self.notes.insert(0, f"unfinished: {samples.missing} runs are still to do")
        self._samples = samples

    def records(self) -> Iterator[dict[str, Any]]:
        """Each stored run."""
        return store.read_records(self.folder)

    def format(self, format: str = "table", table: str | None = None) -> str:
        """The text of both tables, or of `table` alone. CSV holds one: the rates by default."""
        checks.one_of("format", format, FORMATS)
        wanted = TABLES if table is None else [checks.one_of("table", table, TABLES)]
        rows = {name: getattr(self, name) for name in wanted}
        if format == "json":
            about = {name: getattr(self, name) for name in ("settings", "environments", "notes")}
            return json.dumps(rows | about, indent=1) + "\n"
        if format == "csv":
            return tables.as_csv(rows[wanted[0]])
        return tables.as_document(self._tables(wanted), self.notes, format)

    def save_html(self, path: str | os.PathLike[str]) -> None:
        """One page with the tables and the plots, which needs no other file."""
        from satswarm.reports.page import page  # Matplotlib is slow to import.

        text = page(
            self._tables(TABLES), self.notes, self._samples, self.settings, self.environments
        )
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8")

    def save_plot(self, path: str | os.PathLike[str], chart: str | None = None) -> None:
        """Save all the plots, or one kind, as PNG, SVG or PDF by the suffix of `path`."""
        from satswarm.reports.charts import batch_chart

        kinds = CHARTS if chart is None else [checks.one_of("chart", chart, CHARTS)]
        figures.save_figure(batch_chart(self._samples, list(self._samples.of), kinds), path)

    def __str__(self) -> str:
        return self.format()

    def _tables(self, names: Sequence[str]) -> list[tables.Table]:
        made = {"rates": layout.rates_table(self.rates), "tests": layout.tests_table(self.tests)}
        return [made[name] for name in names if made[name].rows]


def report(folder: str | os.PathLike[str]) -> Report:
    """Read a batch's folder, finished or not."""
    folder = Path(folder)
    manifest = store.read_manifest(folder)
    satisfiable = {run["sha256"] for run in store.read_records(folder) if run["status"] == "sat"}
    try:
        samples = Samples(manifest, satisfiable)
        samples.add_all(store.read_records(folder))
    except (LookupError, TypeError) as error:
        raise InputError(f"{folder}: the runs do not match the settings ({error!r})") from None
    return Report(folder, manifest, samples)
