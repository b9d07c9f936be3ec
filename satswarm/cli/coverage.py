"""`satswarm coverage`."""

import itertools
import json
import sys
from typing import Any

import click

from satswarm.cli import options, suites
from satswarm.cli.console import explain_clash, set_quiet
from satswarm.support.printable import printable


@click.command()
@click.argument("file")
@click.argument("suite")
@options.strength
@options.covered_variables
@options.assume
@click.option(
    "--missing", type=click.IntRange(0), default=100, metavar="N", help="List so many, at most."
)
@options.coverage_plot
@options.drawn_seed
@options.time_limit
@options.threads
@options.lenient
@options.as_json
@options.quiet
def coverage(file: str, suite: str, missing: int, as_json: bool, quiet: bool, **given: Any) -> None:
    """Measure a SUITE of models of a DIMACS CNF FILE, and list the possible pairs that it lacks.

    SUITE is a .csv or .npy table, or has `v` lines. Exits 0 if it is complete, and 40 if not.
    """
    from satswarm.problems.sat.covering.coverage import measured

    set_quiet(quiet)
    task = suites.begin(file, suite, as_json or quiet, given)
    found, names = measured(task, suite), task.scope.given.names
    listed = list(itertools.islice(found.missing(), min(missing, sys.maxsize)))
    if as_json:
        lacking = {"missing": listed, "missing_by_name": list(map(names.values_in, listed))}
        click.echo(json.dumps({"rows": len(found.curve)} | suites.as_dict(found) | lacking))
    else:
        if not quiet:
            suites.say_ending(found)
            explain_clash(found.clash)
        verdict = "UNDECIDED" if found.covered + found.undecided == found.possible else "INCOMPLETE"
        click.echo(f"{'COMPLETE' if found.complete else verdict}: {found.summary()}")
        for literals in listed:
            click.echo(printable(f"missing: {', '.join(map(names.spelled, literals))}"))
        if more := found.possible - found.undecided - found.covered - len(listed):
            click.echo(f"and {more:,} more; --missing N lists N")
    if given["plot"]:
        found.plot(given["plot"])
    sys.exit(0 if found.complete else suites.INCOMPLETE)
