"""`satswarm color`."""

import json
import sys
from pathlib import Path
from typing import Any

import click

import satswarm
from satswarm.cli import options
from satswarm.cli.console import comment, set_quiet, status_line
from satswarm.errors import NoColoringError
from satswarm.graphs.formats import FORMATS
from satswarm.solving.modes import FINDERS
from satswarm.support import checks, figures
from satswarm.support.printable import printable


@click.command()
@click.argument("file", metavar="GRAPH")
@click.option("--colors", "-k", type=click.IntRange(1), required=True, metavar="K")
@options.search
@click.option("--complete/--no-complete", default=True, help="Run CaDiCaL beside the swarm.")
@click.option("--format", type=click.Choice(FORMATS), help="Told by the content when left out.")
@click.option("--columns", metavar="A,B", help="The two that hold nodes: names, or numbers from 1.")
@click.option("--header/--no-header", default=None, help="Whether the first row names the columns.")
@click.option("--cnf", metavar="FILE", help="Write the problem as DIMACS CNF.")
@click.option("--plot", metavar="FILE", help="Draw the colouring as .png, .svg or .pdf.")
def color(
    file: str,
    colors: int,
    lenient: bool,
    as_json: bool,
    quiet: bool,
    format: str | None,
    columns: str | None,
    header: bool | None,
    cnf: str | None,
    plot: str | None,
    **settings: Any,
) -> None:
    """Colour GRAPH (DIMACS .col, an edge list or GraphML) with colours 0 to K-1.

    Prints `v NODE COLOUR` for each node. Exits 10, 20 or 0, as solve does.
    """
    from satswarm.cnf import answers
    from satswarm.graphs.coloring import coloring_formula, find_coloring

    set_quiet(quiet)
    if plot:
        figures.format_of(plot)
    options.check_outputs(file, cnf, plot)
    seed = settings["seed"] = checks.seed_or_draw(settings["seed"])
    graph = satswarm.read_graph(
        file, lenient=lenient, format=format, columns=columns, header=header
    )
    if cnf:
        meaning = f"variable {colors} * i + c + 1 says that node i has colour c"
        names = (f"node {place}: {printable(node)}" for place, node in enumerate(graph))
        satswarm.write_dimacs(coloring_formula(graph, colors), cnf, comments=[meaning, *names])

    coloring: dict[Any, int] | None = None
    try:
        with status_line(not quiet):
            coloring, result = find_coloring(graph, colors, **settings)
        status: answers.Status = "sat"
        message = f"found by {FINDERS[str(result.found_by)]}, and checked on every edge"
    except NoColoringError as failure:
        status, message = "unsat" if failure.status == "unsat" else "unknown", str(failure)

    if as_json:
        fields = {"status": status, "coloring": coloring, "colors": colors, "seed": seed}
        click.echo(json.dumps(fields | {"message": message}))
    else:
        if not quiet:
            comment(f"{file}: {len(graph)} nodes, {graph.number_of_edges()} edges; seed {seed}")
            comment(message)
        lines = (f"v {printable(node)} {chosen}" for node, chosen in (coloring or {}).items())
        click.echo("\n".join([answers.status_line(status), *lines]))
    if plot and coloring is not None:
        from satswarm.graphs.drawing import coloring_chart

        figures.save_figure(coloring_chart(graph, coloring, Path(file).name), plot)
    sys.exit(answers.EXIT_CODES[status])
