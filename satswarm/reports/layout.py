"""How a report's rows are shown to people."""

import itertools
from collections.abc import Callable, Iterable

from satswarm.reports.entrants import describe_mode, modes_of
from satswarm.reports.friedman import summary
from satswarm.reports.ranking import verdict
from satswarm.reports.samples import Samples
from satswarm.reports.statistics import p_text
from satswarm.scoring.base import Columns, Row
from satswarm.support.tables import Table, number

_GROUPS_KEY = "The paired tests cannot tell apart two entrants that share a letter."
_LEVELLED_KEY = (
    "Runs that are mostly set-up, or in which no swarm moved, are level: the ranking and the tests "
    "give those on one file their common mean."
)

_TEST_COLUMNS: Columns = {
    "pairs": lambda row: str(row["pairs"]),
    "first/second": lambda row: number(row["ratio"]),
    "p": lambda row: p_text(row["p"]),
    "Holm p": lambda row: p_text(row["p_holm"]),
}


def by_family(rows: list[Row]) -> list[list[Row]]:
    return [list(own) for _, own in itertools.groupby(rows, lambda row: row["family"])]


def ranking_table(samples: Samples, rows: list[Row]) -> Table:
    """One family's."""
    figures = samples.scoring.ranking_columns(rows, samples.budget)
    letters = list(dict.fromkeys(letter for row in rows for letter in row["groups"].split()))
    letters.sort(key=lambda letter: (len(letter), letter[::-1]))
    aligned = [
        row | {"groups": "".join(each if each in own else " " * len(each) for each in letters)}
        for row in rows
        for own in [row["groups"].split()]
    ]
    title = rows[0]["family"] + (f": {verdict(rows)}" if len(rows) > 1 else "")
    return _table(title, ["rank", "entrant", "groups"], figures, aligned)


def ranking_key(samples: Samples, rows: list[Row]) -> list[str]:
    has_levelled = samples.budget.in_full and any(row["levelled"] for row in rows)
    return [samples.scoring.ranking_key, *[_LEVELLED_KEY] * has_levelled, _GROUPS_KEY]


def mode_key(samples: Samples) -> list[str]:
    return [describe_mode(mode) for mode in modes_of(samples.entrants)]


def family_tables(samples: Samples, rates: list[Row]) -> list[Table]:
    """Families down and entrants across: a table for each mode, with the baselines in each."""
    field, tables = samples.scoring.headline, []
    cell = samples.scoring.columns[field]
    for mode in modes_of(samples.entrants) or [""]:
        names = [each.name for each in samples.entrants if each.refine in (mode, None)]
        cells = []
        for own in by_family(rates):
            found = {r["solver"]: cell(r) for r in own if r["refine"] in (mode, None)}
            cells.append([own[0]["family"], *(found.get(name, "-") for name in names)])
        title = f"{field.capitalize()} by family" + (f", refine {mode}" if mode else "")
        tables.append(Table(title, ["family", *names], cells))
    return tables


def family_rows(samples: Samples, rates: list[Row]) -> list[Row]:
    """The same figures as data, with a column for each entrant."""
    rows = []
    for own in by_family(rates):
        found = {(row["solver"], row["refine"]): row[samples.scoring.headline] for row in own}
        figures = {each.label: found.get((each.name, each.refine)) for each in samples.entrants}
        rows.append({"family": own[0]["family"]} | figures)
    return rows


def rates_table(samples: Samples, rows: list[Row]) -> Table:
    counts = ["runs", "sat", *(["unsat"] * any(row["unsat"] for row in rows)), "wrong", "error"]
    figures = _as_they_are(counts) | dict(samples.scoring.columns)
    if not any(row.get("mean_flips") is not None and not row["refine"] for row in rows):
        figures.pop("mean flips", None)  # The table is wide enough without them.
    return _table(samples.scoring.title, ["family", "solver", "refine"], figures, rows)


def tests_table(rows: list[Row]) -> Table:
    words = ["family", "first", "second", "better", "measure"]
    return _table("Paired tests (Wilcoxon, by instance)", words, _TEST_COLUMNS, rows)


def friedman_table(rows: list[Row]) -> Table:
    """One family's."""
    title = f"{rows[0]['family']}: {summary(rows[0])}"
    return _table(title, ["entrant"], {"mean rank": lambda row: f"{row['mean_rank']:.2f}"}, rows)


def instances_table(samples: Samples, rows: list[Row]) -> Table:
    outcome, labels = samples.scoring.outcome, [entrant.label for entrant in samples.entrants]
    cells = [[row["instance"], *(outcome.text(row[label]) for label in labels)] for row in rows]
    return Table(f"{outcome.heading.capitalize()} by instance", ["instance", *labels], cells)


def _table(title: str, words: list[str], figures: Columns, rows: Iterable[Row]) -> Table:
    columns = _as_they_are(words) | dict(figures)
    cells = [[cell(row) for cell in columns.values()] for row in rows]
    return Table(title, list(columns), cells, len(words))


def _as_they_are(fields: list[str]) -> dict[str, Callable[[Row], str]]:
    def cell(field: str) -> Callable[[Row], str]:
        return lambda row: "-" if row[field] is None else str(row[field])

    return {field: cell(field) for field in fields}
