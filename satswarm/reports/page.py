"""A report as one self-contained HTML page."""

import base64
from typing import Any

from satswarm.reports.charts import batch_chart
from satswarm.reports.choices import CHARTS
from satswarm.reports.samples import Samples
from satswarm.support import tables
from satswarm.support.figures import render
from satswarm.support.tables import html_text

_HEAD = """<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>satswarm report</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2230; max-width: 76rem; margin: 2rem auto;
  padding: 0 1rem }
.table { overflow-x: auto }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .25rem .7rem; text-align: left; white-space: nowrap }
th { border-bottom: 2px solid #1c2230 }
tbody tr:nth-child(even) { background: #f1f3f7 }
.number { text-align: right }
img { width: 100% }
li { color: #8a1c1c }
</style>
<h1>satswarm report</h1>"""
_KEY = """<p>The rate is verified models over runs; its interval allows for repeated runs of one
instance. PAR-2 is the mean time, a run without an answer counting twice the limit. A swarm with
refine <em>none</em> (<em>alone</em>) is the algorithm as published; any other figure belongs to
swarm and refiner together. <em>Better</em> is named where Holm's p is below 0.05.</p>"""


def page(
    shown: list[tables.Table],
    notes: list[str],
    samples: Samples,
    settings: dict[str, Any],
    environments: list[dict[str, Any]],
) -> str:
    limits = {name: value for name, value in settings.items() if name != "contenders"}
    parts = [_HEAD, _paragraph(limits)]
    parts += [_paragraph({"CPU": each["cpu"], **each["versions"]}) for each in environments]
    if notes:
        parts += ["<ul>", *(f"<li>{html_text(note)}</li>" for note in notes), "</ul>"]
    parts += [_KEY, *map(tables.as_html, shown)]
    for family in samples.of:
        image = render(batch_chart(samples, [family], CHARTS), "svg")
        source = "data:image/svg+xml;base64," + base64.b64encode(image).decode()
        name = html_text(family)
        parts.append(f'<h2>{name}</h2>\n<img alt="Plots of {name}" src="{source}">')
    return "\n".join([*parts, "</html>\n"])


def _paragraph(facts: dict[str, Any]) -> str:
    known = (
        f"{name.replace('_', ' ')}: {value}" for name, value in facts.items() if value is not None
    )
    return f"<p>{html_text(' · '.join(known))}</p>"
