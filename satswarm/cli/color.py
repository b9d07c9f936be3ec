"""`satswarm color`."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from satswarm.cli import options
from satswarm.cli.console import (
    answer_despite_failure,
    comment,
    effort,
    exit_with,
    set_quiet,
    status_line,
)
from satswarm.errors import SettingsError
from satswarm.problems.coloring.formats.names import FORMATS
from satswarm.support import checks, figures
from satswarm.support.printable import printable
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.problems.coloring.network import Network


@click.command()
@options.input_file("GRAPH")
@click.option(
    "--colors", "-k", type=click.IntRange(1), metavar="K", help="As few as possible when left out."
)
@options.search
@click.option("--complete/--no-complete", default=True, help="Run CaDiCaL beside the swarm.")
@click.option("--format", type=click.Choice(FORMATS), help="Told by the file when left out.")
@click.option("--columns", metavar="A,B", help="The two that hold nodes: names, or numbers from 1.")
@click.option(
    "--header/--no-header", default=None, help="Whether the first row is names or counts."
)
@click.option("--drop-loops", is_flag=True, help="Ignore each edge from a node to itself.")
@click.option("--cnf", metavar="FILE", help="Write the problem as DIMACS CNF.")
@click.option("--plot", metavar="FILE", help="Draw the colouring as .png, .svg or .pdf.")
def color(
    file: str,
    colors: int | None,
    lenient: bool,
    as_json: bool,
    quiet: bool,
    format: str | None,
    columns: str | None,
    header: bool | None,
    drop_loops: bool,
    cnf: str | None,
    plot: str | None,
    **settings: Any,
) -> None:
    """Colour GRAPH (DIMACS, METIS, an edge list, GraphML and others) with colours 0 to K-1.

    Prints `v NODE COLOUR` for each node. Exits 10, 20 or 0, as solve does.
    """
    from satswarm.cnf import answers
    from satswarm.problems.coloring.color import search_coloring
    from satswarm.problems.coloring.formats.reader import read_network

    set_quiet(quiet)
    if plot:
        figures.format_of(plot)
    if cnf and colors is None:
        raise SettingsError("--cnf needs --colors")
    options.check_outputs(file, cnf, plot)
    seed = settings["seed"] = checks.seed_or_draw(settings["seed"])
    network = read_network(file, lenient, format, columns, header)
    edges_read = len(network.edges)
    if drop_loops:
        network = network.without_loops()
    if cnf and colors:
        _write_cnf(network, colors, cnf)
    chatty = not (quiet or as_json)
    if chatty:
        sizes = counted(len(network.nodes), "node"), counted(len(network.edges), "edge")
        comment(f"{file}: {', '.join(sizes)}; seed {seed}")
        if dropped := edges_read - len(network.edges):
            comment(f"self-loops dropped: {dropped}")
        settings["on_improvement"] = lambda used, at: comment(
            f"{counted(used, 'colour')} after {at:.2f} s"
        )
    with status_line(not quiet, "clashes {false_clauses}") as show:
        result, failure = answer_despite_failure(
            lambda: search_coloring(network, colors, callback=show, **settings)
        )

    if as_json:
        click.echo(json.dumps(vars(result) | {"colors": colors or result.colors_used}))
    else:
        if chatty:
            effort(result.seconds, generation=result.generations, step=result.steps)
            comment(result.message)
        lines = (
            f"v {printable(node)} {chosen}" for node, chosen in (result.coloring or {}).items()
        )
        click.echo("\n".join([answers.status_line(result.status), *lines]))
    if plot and result.coloring is not None:
        from satswarm.problems.coloring.drawing import coloring_chart

        chart = coloring_chart(network.to_networkx(), result.coloring, Path(file).name)
        figures.save_figure(chart, plot)
    exit_with(answers.EXIT_CODES[result.status], failure)


def _write_cnf(network: "Network", colors: int, path: str) -> None:
    from satswarm.cnf.dimacs import write_dimacs
    from satswarm.problems.coloring.encoding import encode_coloring

    meaning = f"variable {colors} * i + c + 1 says that node i has colour c"
    names = (f"node {place}: {printable(node)}" for place, node in enumerate(network.nodes))
    formula = encode_coloring(len(network.nodes), network.edges, colors)
    write_dimacs(formula, path, comments=[meaning, *names])
