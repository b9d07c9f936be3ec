"""A report as one self-contained HTML page: the rates and the answer, the plots, the details."""

import base64
from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from matplotlib.figure import Figure

from satswarm.reports import layout, scaling, sizes
from satswarm.reports.analysis import Analysis
from satswarm.reports.charts import batch_chart
from satswarm.reports.friedman import summary
from satswarm.reports.rank_diagram import rank_diagrams
from satswarm.reports.ranking import verdict
from satswarm.reports.rate_chart import rate_chart
from satswarm.reports.samples import Samples
from satswarm.support.figures import render
from satswarm.support.tables import Table, html_grid, html_text

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>satswarm report</title>
<style>body { max-width: 80rem; margin: 1rem auto }</style>"""
# A notebook would otherwise typeset whatever stands between two dollar signs.
_OPENING = '<div class="satswarm-report tex2jax_ignore mathjax_ignore">'
_RANKS_KEY = """The entrants are ranked on each instance, and 1 is best. A bar joins those that the
test cannot tell apart: all of them if Friedman's p is 0.05 or more, and otherwise those whose mean
ranks lie closer than Nemenyi's critical difference (CD)."""
_TESTS_KEY = "An entrant is named as better where Holm's p is below 0.05."


def page(report: Analysis, samples: Samples) -> str:
    return "\n".join([_HEAD, fragment(report, samples, "<h1>satswarm report</h1>"), "</html>\n"])


def fragment(report: Analysis, samples: Samples, heading: str = "") -> str:
    """It can stand inside another page, such as a notebook: every style is under its own class."""
    style = (files("satswarm.reports") / "page.css").read_text(encoding="utf-8")
    limits = {name: value for name, value in report.settings.items() if name != "contenders"}
    limits |= limits.pop("options") | {"maxsat": None}
    parts = [_OPENING, f"<style>\n{style}</style>", heading, _facts(limits)]
    if report.rates and samples.scoring.shared_target:
        parts.append(_picture("the rate by family", rate_chart(samples, report.rates)))
    if report.notes:
        parts += ['<ul class="notes">', *(_tag("li", note) for note in report.notes), "</ul>"]
    if report.rates:
        parts += [
            *_answer(samples, report),
            *_sweeps(report),
            *_mean_ranks(report),
            *_plots(samples, report),
        ]
    parts += ["<h2>All measures</h2>", _aside(samples.scoring.key)]
    parts.append(html_grid(layout.rates_table(samples, report.rates)))
    by_instance = layout.instances_table(samples, report.instances)
    parts += ["<details>", _tag("summary", by_instance.title), html_grid(by_instance), "</details>"]
    if report.tests:
        tests = layout.tests_table(report.tests)
        parts += ["<details>", _tag("summary", f"{tests.title}: {len(tests.rows)} pairs")]
        parts += [_aside(_TESTS_KEY), html_grid(tests), "</details>"]
    parts.append("<h2>Machines</h2>")
    parts += [_facts({"CPU": each["cpu"], **each["versions"]}) for each in report.environments]
    return "\n".join([*parts, "</div>"])


def _answer(samples: Samples, report: Analysis) -> Iterator[str]:
    families = layout.by_family(report.ranking)
    if contested := [own for own in families if len(own) > 1]:
        yield '<h2>Who is best</h2>\n<dl class="verdicts">'
        yield from (_tag("dt", own[0]["family"]) + _tag("dd", verdict(own)) for own in contested)
        yield "</dl>"
    yield from map(_aside, layout.mode_key(samples))
    for table in layout.family_tables(samples, report.rates):
        yield f'<section class="families">{_tag("h2", table.title)}'
        yield _shaded(table, range(1, len(table.headings))) + "</section>"
    if sizes.graded_kinds(samples):
        title = f"{samples.scoring.headline.capitalize()} against size"
        yield _tag("h2", title) + _picture(title, batch_chart(samples, [], ["size"]))
    if contested:
        key = _aside(" ".join(layout.ranking_key(samples, report.ranking)))
        yield f'<h2>Ranking</h2>\n{key}\n<div class="rankings">'
        for own in contested:
            table = layout.ranking_table(samples, own)
            grid = _shaded(table, [table.headings.index(samples.scoring.headline)])
            yield f"<section>{_tag('h3', own[0]['family'])}{grid}</section>"
        yield "</div>"


def _sweeps(report: Analysis) -> Iterator[str]:
    if figure := report._sweep_chart("phase"):
        yield "<h2>Against the clause ratio</h2>" + _picture("the phase transition", figure)
    if figure := report._sweep_chart("scaling"):
        yield "<h2>Scaling</h2>" + _picture("median effort against size", figure)
        yield _aside(scaling.KEY) + html_grid(scaling.scaling_table(report.scaling))


def _mean_ranks(report: Analysis) -> Iterator[str]:
    if families := [own for own in layout.by_family(report.friedman) if own[0]["instances"] > 1]:
        yield f"<h2>Friedman's test</h2>\n{_aside(_RANKS_KEY)}"
        said = "; ".join(f"{own[0]['family']}: {summary(own[0])}" for own in families)
        yield _picture(f"critical-difference diagrams. {said}", rank_diagrams(families))


def _plots(samples: Samples, report: Analysis) -> Iterator[str]:
    yield "<h2>Plots</h2>"
    kinds = list(samples.scoring.plots)
    for family in dict.fromkeys(row["family"] for row in report.rates):
        yield _tag("h3", family) + _picture(family, batch_chart(samples, [family], kinds))


def _picture(title: str, figure: Figure) -> str:
    image = render(figure, "svg")
    source = "data:image/svg+xml;base64," + base64.b64encode(image).decode()
    return f'<img alt="Plots: {html_text(title)}" src="{source}">'


def _shaded(table: Table, columns: Sequence[int]) -> str:
    """`columns` hold rates or scores."""

    def share(column: int, cell: str) -> float | None:
        if column not in columns or cell == "-":
            return None
        return float(cell[:-1]) / 100 if cell.endswith("%") else float(cell)

    return html_grid(table, share)


def _facts(facts: dict[str, Any]) -> str:
    known = (
        name if value is True else f"{name.replace('_', ' ')}: {value}"
        for name, value in facts.items()
        if value is not None and value is not False
    )
    return _aside(" · ".join(known))


def _aside(text: str) -> str:
    return f'<p class="aside">{html_text(text.replace(chr(10), " "))}</p>'


def _tag(name: str, text: str) -> str:
    return f"<{name}>{html_text(text)}</{name}>"
