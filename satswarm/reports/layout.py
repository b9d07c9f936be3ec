"""How a report's rows are shown to people."""

import itertools
from collections.abc import Callable, Iterable

from satswarm.reports.entrants import describe_mode, modes_of
from satswarm.reports.measures import Row
from satswarm.reports.ranking import verdict
from satswarm.reports.samples import Samples
from satswarm.support.tables import Table, number

GROUPS_KEY = "The paired tests cannot tell apart two entrants that share a letter."

# Each heading, and how a row fills its column. Any other heading is the name of a field.
_CELLS: dict[str, Callable[[Row], str]] = {
    "rate": lambda row: _percent(row["rate"], 1),
    "95% interval": lambda row: f"{100 * row['rate_low']:.1f}-{row['rate_high']:.1%}",
    "clauses": lambda row: _percent(row["clauses_satisfied"], 2),
    "mean evaluations": lambda row: _count(row["mean_evaluations"]),
    "median s": lambda row: number(row["median_seconds"]),
    "PAR-2 s": lambda row: number(row["par2"]),
    "PAR-2 evaluations": lambda row: _count(row["par2_evaluations"]),
    "mean cost": lambda row: (
        _cost(row["mean_cost"]) if "score" in row else number(row["mean_cost"])
    ),
    "score": lambda row: f"{_short_of_one(row['score'], 4):.4f}",
    "s to best": lambda row: number(row["mean_seconds_to_best"]),
    "first/second": lambda row: number(row["ratio"]),
    "p": lambda row: number(row["p"]),
    "Holm p": lambda row: number(row["p_holm"]),
}


def by_family(rows: list[Row]) -> list[list[Row]]:
    return [list(own) for _, own in itertools.groupby(rows, lambda row: row["family"])]


def headline(samples: Samples) -> str:
    """The field that says most: it fills the table of families, and the plot against size."""
    return "score" if samples.maxsat else "rate"


def ranking_table(samples: Samples, rows: list[Row]) -> Table:
    """One family's."""
    effort = "PAR-2 s" if samples.budget.unit == "seconds" else "PAR-2 evaluations"
    if 2 * sum(not row["sat"] + row["unsat"] for row in rows) > len(rows):
        effort = "clauses"  # Most have no answer, and this is what ranks them.
    figures = ["score", "mean cost"] if samples.maxsat else ["rate", "mean evaluations", effort]
    letters = list(dict.fromkeys(letter for row in rows for letter in row["groups"].split()))
    letters.sort(key=lambda letter: (len(letter), letter[::-1]))
    aligned = [
        row | {"groups": "".join(each if each in own else " " * len(each) for each in letters)}
        for row in rows
        for own in [row["groups"].split()]
    ]
    title = rows[0]["family"] + (f": {verdict(rows)}" if len(rows) > 1 else "")
    return _table(title, ["rank", "entrant", "groups"], figures, aligned)


def mode_key(samples: Samples) -> list[str]:
    return [describe_mode(mode) for mode in modes_of(samples.entrants)]


def family_tables(samples: Samples, rates: list[Row]) -> list[Table]:
    """Families down and entrants across: a table for each mode, with the baselines in each."""
    field, tables = headline(samples), []
    for mode in modes_of(samples.entrants) or [""]:
        names = [each.name for each in samples.entrants if each.refine in (mode, None)]
        cells = []
        for own in by_family(rates):
            found = {r["solver"]: _CELLS[field](r) for r in own if r["refine"] in (mode, None)}
            cells.append([own[0]["family"], *(found.get(name, "-") for name in names)])
        title = f"{field.capitalize()} by family" + (f", refine {mode}" if mode else "")
        tables.append(Table(title, ["family", *names], cells))
    return tables


def family_rows(samples: Samples, rates: list[Row]) -> list[Row]:
    """The same figures as data, with a column for each entrant."""
    rows = []
    for own in by_family(rates):
        found = {(row["solver"], row["refine"]): row[headline(samples)] for row in own}
        figures = {each.label: found.get((each.name, each.refine)) for each in samples.entrants}
        rows.append({"family": own[0]["family"]} | figures)
    return rows


def rates_table(samples: Samples, rows: list[Row]) -> Table:
    counts = ["runs", "sat", *(["unsat"] * any(row["unsat"] for row in rows)), "wrong", "error"]
    if samples.maxsat:
        title, figures = "MaxSAT scores", ["optimum", "best", "score", "mean cost", "s to best"]
    else:
        title, figures = "Satisfiability rates", ["rate", "95% interval", "clauses", "median s"]
        figures += ["PAR-2 s", "mean cost", "mean evaluations"]
    return _table(title, ["family", "solver", "refine"], counts + figures, rows)


def tests_table(rows: list[Row]) -> Table:
    words = ["family", "first", "second", "better", "measure"]
    figures = ["pairs", "first/second", "p", "Holm p"]
    return _table("Paired tests (Wilcoxon, by instance)", words, figures, rows)


def _table(title: str, words: list[str], figures: list[str], rows: Iterable[Row]) -> Table:
    def cell(row: Row, heading: str) -> str:
        if heading in _CELLS:
            return _CELLS[heading](row)
        return "-" if row[heading] is None else str(row[heading])

    cells = [[cell(row, heading) for heading in words + figures] for row in rows]
    return Table(title, words + figures, cells, len(words))


def _percent(share: float | None, digits: int) -> str:
    return "-" if share is None else f"{_short_of_one(share, digits + 2):.{digits}%}"


def _short_of_one(share: float, digits: int) -> float:
    """100% is kept for the real thing."""
    return share if share == 1 else min(share, 1 - 10.0**-digits)


def _count(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}"


def _cost(value: float | None) -> str:
    """Good solvers differ only in the last digits."""
    if value is None:
        return "-"
    return f"{value:,.1f}" if value < 1e14 else f"{value:.6e}"
