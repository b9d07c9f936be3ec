"""How a report's rows are shown to people."""

from satswarm.reports.measures import Row
from satswarm.support.tables import Table, number


def rates_table(rows: list[Row]) -> Table:
    counts = ["sat", *(["unsat"] if any(row["unsat"] for row in rows) else []), "wrong", "error"]
    headings = ["family", "solver", "refine", "runs", *counts]
    headings += ["rate", "95% interval", "clauses", "median s", "PAR-2 s", "mean cost"]
    cells = [
        [
            row["family"],
            row["solver"],
            row["refine"] or "-",
            *(str(row[name]) for name in ("runs", *counts)),
            _percent(row["rate"], 1),
            f"{100 * row['rate_low']:.1f}-{row['rate_high']:.1%}",
            _percent(row["clauses_satisfied"], 2),
            *(number(row[name]) for name in ("median_seconds", "par2", "mean_cost")),
        ]
        for row in rows
    ]
    return Table("Satisfiability rates", headings, cells, text_columns=3)


def tests_table(rows: list[Row]) -> Table:
    words = ["family", "first", "second", "better", "measure"]
    cells = [
        [
            *(row[name] or "-" for name in words),
            str(row["pairs"]),
            *(number(row[name]) for name in ("ratio", "p", "p_holm")),
        ]
        for row in rows
    ]
    headings = [*words, "pairs", "first/second", "p", "Holm p"]
    return Table("Paired tests (Wilcoxon, by instance)", headings, cells, len(words))


def _percent(share: float | None, digits: int) -> str:
    """100% is kept for the real thing."""
    if share is None:
        return "-"
    return f"{share if share == 1 else min(share, 1 - 10 ** -(digits + 2)):.{digits}%}"
