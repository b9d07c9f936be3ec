"""Make the README's picture: a ranking and two plots from the report of a small seeded batch."""

import tempfile
from pathlib import Path

import click
from publishing import DOCS

import satswarm
from satswarm.reports import layout, rank_diagram
from satswarm.reports.styles import label_plainly, styles_of
from satswarm.support.figures import new_figure, save_figure
from satswarm.support.tables import as_text

FAMILY = DOCS.parent / "instances" / "gen-uniform-100"
SOLVERS = ["climb", "icala", "ica", "pso", "restart"]
RUNS, EVALUATIONS = 5, 100_000


def save_picture(report: satswarm.Report, path: Path) -> None:
    samples = report._samples
    figure = new_figure(8.4, 4.7)
    axes = figure.subplot_mosaic(
        [["table", "table"], ["solved", "ranks"]], height_ratios=[1, 1.9], width_ratios=[1, 1.5]
    )
    title, table = as_text(layout.ranking_table(samples, report.ranking)).split("\n", 1)
    axes["table"].set_axis_off()
    axes["table"].set_title(title, loc="left", fontsize="medium", fontweight="bold")
    axes["table"].text(0, 0.97, table, family="monospace", va="top", linespacing=1.35)

    solved, styles = axes["solved"], styles_of(samples.entrants)
    for (entrant, sample), style in zip(samples.of[FAMILY.name].items(), styles, strict=True):
        named = style | {"label": entrant.name}
        samples.scoring.plots["distribution"](solved, sample, named, samples.axis)
    solved.legend(frameon=False, fontsize="small")
    solved.spines[["top", "right"]].set_visible(False)
    label_plainly(solved.xaxis)

    # The table already gives the mode, and the diagram has no room for it.
    names = {entrant.label: entrant.name for entrant in samples.entrants}
    rows = [row | {"entrant": names[row["entrant"]]} for row in report.friedman]
    rank_diagram.draw(axes["ranks"], rows, margin=0.45)
    axes["ranks"].set_title(axes["ranks"].get_title().partition(": ")[2], fontsize="medium")
    save_figure(figure, path)


@click.command(help=__doc__)
@click.option("--out", type=Path, default=DOCS / "plots" / "report.png")
@click.option("--jobs", type=int, help="All cores when left out.")
def main(out: Path, jobs: int | None) -> None:
    with tempfile.TemporaryDirectory() as folder:
        settings = {"refine": "reweigh", "runs": RUNS, "max_evaluations": EVALUATIONS, "seed": 1}
        report = satswarm.batch(FAMILY, solver=SOLVERS, jobs=jobs, out=folder, **settings)
    click.echo(report)
    save_picture(report, out)


if __name__ == "__main__":
    main()
