"""A compact table to paste into a paper: families down, and entrants across."""

from collections.abc import Iterator

import numpy as np

from satswarm.reports.layout import by_family
from satswarm.reports.ranking import level_leaders
from satswarm.reports.samples import Samples
from satswarm.scoring.base import Row, short_of_one
from satswarm.support import tables
from satswarm.support.latex import breakable, fitted_table

# Further entrants go into another table below.
_MOST_ACROSS = 5
_FAMILY_WIDTH = 0.2
_MARK = "†"


def paper_rows(samples: Samples, ranking: list[Row], tests: list[Row]) -> list[Row]:
    """`mean` and `deviation` are of the effort of the answered runs, or else of the cost."""
    scoring, rows = samples.scoring, []
    unit = samples.axis.unit if scoring.shared_target else "cost"
    for (family, scope), ranks in zip(
        [s for s in samples.scopes() if s[1]], by_family(ranking), strict=True
    ):
        ranked = {row["entrant"]: row for row in ranks}
        undecided = {row["entrant"] for row in level_leaders(ranks)}
        best = {row["entrant"] for row in ranks if row["rank"] == 1}
        wins = [row for row in tests if row["family"] == family and row["better"] in best]
        beaten = {row[side] for row in wins for side in ("first", "second")} - best
        for entrant, sample in scope.items():
            values = sample.column(unit) if entrant in samples.plotted else np.zeros(0)
            values = values[np.isfinite(values)]
            rows.append(
                {
                    "family": family,
                    "entrant": entrant.label,
                    scoring.headline: ranked[entrant.label][scoring.headline],
                    "unit": unit if scoring.shared_target else scoring.words.cost,
                    "mean": float(values.mean()) if len(values) else None,
                    "deviation": float(values.std(ddof=1)) if len(values) > 1 else None,
                    "best": entrant.label in best - undecided,
                    "worse": entrant.label in beaten,
                }
            )
    return rows


def paper_text(samples: Samples, rows: list[Row], format: str) -> str:
    """As `table`, `markdown` or `latex`, which needs no package."""
    headline, labels = samples.scoring.headline, [entrant.label for entrant in samples.entrants]
    best = "* marks the best" if format == "table" else "The best is bold"
    key = (
        f"Each cell has the {headline}, and the mean and standard deviation of the "
        f"{rows[0]['unit']} of the runs with an answer. {best}, and a dagger marks what is "
        "significantly worse (Wilcoxon's test by instance, with Holm's correction, at 0.05)."
    )
    blocks = []
    for first in range(0, len(labels), _MOST_ACROSS):
        across = labels[first : first + _MOST_ACROSS]
        body = [
            [own[0]["family"], *(_cell(own, label, headline, format) for label in across)]
            for own in by_family(rows)
        ]
        blocks.append("\n".join(_lines(["family", *across], body, format)))
    return "\n\n".join([*blocks, tables.as_document([[key]], format)])


def _cell(rows: list[Row], label: str, headline: str, format: str) -> str:
    row = next((row for row in rows if row["entrant"] == label), None)
    if row is None:
        return "-"
    share = short_of_one(row[headline], 3)
    first = f"{share:.1%}".replace(".0%", "%") if headline == "rate" else f"{share:.3f}"
    figures = [row["mean"], row["deviation"]]
    second = " ± ".join(_short(each, headline != "rate") for each in figures if each is not None)
    if format == "latex":
        first, second = first.replace("%", r"\%"), second.replace("±", r"$\pm$")
        parts = [rf"\textbf{{{part}}}" if row["best"] else part for part in (first, second) if part]
        parts[0] += r"$^\dagger$" * row["worse"]
        return r"\newline ".join(parts)
    text = f"{first} ({second})" if second else first
    if row["best"]:
        return f"**{text}**" if format == "markdown" else f"{text}*"
    return text + _MARK * bool(row["worse"])


def _short(value: float, is_cost: bool) -> str:
    """Good solvers' costs differ only in the last digits."""
    if is_cost and 100 <= value < 1e12:
        return f"{value:.0f}"
    for scale, suffix in ((1e9, "G"), (1e6, "M"), (1e3, "k")):
        if scale <= value < 1e12:
            return f"{tables.number(value / scale)}{suffix}"
    return tables.number(value) if value >= 0.1 else f"{value:.2g}"


def _lines(headings: list[str], body: list[list[str]], format: str) -> Iterator[str]:
    if format == "table":
        yield tables.as_text(tables.Table("", headings, body))
    elif format == "markdown":
        yield tables.as_markdown(tables.Table("", headings, []))
        for family, *cells in body:
            yield f"| {' | '.join([tables.markdown_text(family), *cells])} |"
    else:
        share = min(_FAMILY_WIDTH, (1 - _FAMILY_WIDTH) / (len(headings) - 1))
        widths = [_FAMILY_WIDTH, *[share] * (len(headings) - 1)]
        rows = [[breakable(family), *cells] for family, *cells in body]
        yield from fitted_table(widths, [list(map(breakable, headings)), *rows])
