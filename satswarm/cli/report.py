"""`satswarm report`, and how any command shows a report."""

import click

import satswarm
from satswarm.cli.console import complain
from satswarm.errors import SettingsError
from satswarm.reports.names import CHARTS, EFFORTS, FORMATS, TABLES
from satswarm.support import figures

format_option = click.option("--format", type=click.Choice(FORMATS), default="table")
html_option = click.option(
    "--html", metavar="FILE", help="Write one page with the tables and plots."
)


@click.command()
@click.argument("folders", nargs=-1, required=True, metavar="DIR...")
@click.option("--family", multiple=True, metavar="A,B", help="Only these; 'uf*' is a pattern.")
@click.option("--solver", multiple=True, metavar="A,B", help="Only these, by name or by label.")
@format_option
@click.option(
    "--table", type=click.Choice(TABLES), help="Only this one; the first three are the usual."
)
@html_option
@click.option("--plot", multiple=True, metavar="FILE", help="Save the plots: .png, .svg or .pdf.")
@click.option("--chart", type=click.Choice(CHARTS), help="Only this kind of plot in --plot.")
@click.option("--effort", type=click.Choice(EFFORTS), help="The unit of plots, paper and scaling.")
@click.option("--ioh", metavar="DIR", help="Export the runs to this folder, for IOHanalyzer.")
def report(
    folders: tuple[str, ...],
    family: tuple[str, ...],
    solver: tuple[str, ...],
    format: str,
    table: str | None,
    html: str | None,
    plot: tuple[str, ...],
    chart: str | None,
    effort: str | None,
    ioh: str | None,
) -> None:
    """Report on the batch stored in DIR, finished or not.

    Several folders with the same instances and limits are joined into one report.
    """
    if html:
        check_html_name(html)
    for file in plot:
        figures.format_of(file)
    results = satswarm.report(*folders, effort=effort, family=family, solver=solver)
    show(results, format, table, html)
    for file in plot:
        results.save_plot(file, chart)
    if ioh:
        results.save_ioh(ioh)


def check_html_name(html: str) -> None:
    if html.lower().endswith((".json", ".jsonl", ".cnf")):
        raise SettingsError(f"{html}: --html would overwrite data; name an .html file")


def show(results: "satswarm.Report", format: str, table: str | None, html: str | None) -> None:
    click.echo(results.format(format, table), nl=False)
    if format == "csv":  # It has no place for notes.
        for note in results.notes:
            complain("note", note)
    if html:
        results.save_html(html)
