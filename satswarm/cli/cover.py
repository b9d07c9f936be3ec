"""`satswarm cover`."""

import contextlib
import json
import sys
from typing import TYPE_CHECKING, Any

import click

from satswarm.cli import options, suites
from satswarm.cli.console import comment, complain, explain_clash, live_line, set_quiet
from satswarm.support.outfile import replacing
from satswarm.support.signals import has_search_begun
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm import Suite
    from satswarm.problems.sat.covering.task import Task


@click.command()
@options.input_file()
@options.strength
@options.covered_variables
@options.assume
@click.option("--from", "existing", metavar="SUITE", help="Keep these rows, and add to them.")
@click.option("--rows", type=click.IntRange(1), metavar="N", help="Cover what N rows can.")
@click.option("--out", metavar="FILE", help="Write the rows as .csv or .npy, and print none.")
@click.option("--project", is_flag=True, help="Give the values of the covered variables only.")
@options.coverage_plot
@options.drawn_seed
@options.time_limit
@options.threads
@options.lenient
@options.as_json
@options.quiet
def cover(file: str, out: str | None, as_json: bool, quiet: bool, **given: Any) -> None:
    """Make a small test suite: models of a DIMACS CNF FILE that hold every possible pair.

    Exits 10 if it is complete, 40 if it is not, 20 if there is no model and 0 if unknown.
    """
    from satswarm.cnf import answers

    set_quiet(quiet)
    try:
        task, suite = _run(file, out, as_json, quiet, given)
    except KeyboardInterrupt:
        if has_search_begun():  # Only a second Ctrl-C gets through then.
            raise
        unstarted = {"status": "unknown", "stopped_by": "interrupt"}
        click.echo(json.dumps(unstarted) if as_json else answers.status_line("unknown"))
        sys.exit(answers.EXIT_CODES["unknown"])
    if out and len(suite):
        with replacing(out) as draft, draft.open("wb") as stream:
            _write(task, suite, stream, out, given["project"])
    with contextlib.suppress(BrokenPipeError):
        if as_json:
            click.echo(json.dumps(_as_dict(suite, not out, given["project"])))
        else:
            if not quiet:
                _describe(suite, given["project"] and not out)
            click.echo(answers.status_line(suite.status))
            if not out:
                _write(task, suite, sys.stdout.buffer, None, given["project"])
    if given["plot"] and len(suite):
        suite.plot(given["plot"])
    if suite.status == "sat" and not suite.complete:
        doubt = "not known to be" if suite.covered + suite.undecided == suite.possible else "not"
        complain("warning", f"the suite is {doubt} complete: {suite.summary()}")
        sys.exit(suites.INCOMPLETE)
    sys.exit(answers.EXIT_CODES[suite.status])


def _run(
    file: str, out: str | None, as_json: bool, quiet: bool, given: dict[str, Any]
) -> tuple["Task", Any]:
    from satswarm.problems.sat.covering.cover import Covering
    from satswarm.problems.sat.sampling.writers import writer_for

    writer_for(out)
    task = suites.begin(file, given["existing"], as_json or quiet, given, out)
    covering = Covering(task, given["existing"], given["rows"])
    with live_line(not quiet) as show:

        def on_progress(rows: int, bound: int | None) -> None:
            standing = "not complete" if bound is None else f"bound {bound}"
            if show:
                show(f"{task.clock.seconds():.1f} s, {counted(rows, 'row')}, {standing}")

        return task, covering.run(on_progress)


def _describe(suite: "Suite", is_projected: bool) -> None:
    from satswarm.cnf.answers import PROJECTED

    suites.say_ending(suite)
    comment(suite.summary())
    explain_clash(suite.clash)
    if not len(suite):
        return
    if suite.kept:
        fewest = ", and no fewer will do" * (
            suite.stopped_by == "bound" and len(suite) > suite.kept
        )
        comment(f"{suite.kept} kept and {len(suite) - suite.kept} added{fewest}")
    if suite.optimal:
        comment("no smaller suite exists")
    else:
        comment(f"a complete suite needs at least {counted(suite.lower_bound, 'row')}")
    if is_projected:
        comment(PROJECTED)


def _write(task: "Task", suite: "Suite", stream: Any, out: str | None, is_projected: bool) -> None:
    import numpy as np

    from satswarm.problems.sat.bit_rows import packed_row
    from satswarm.problems.sat.sampling.writers import writer_for

    columns = task.variables if is_projected else np.arange(1, suite.num_variables + 1)
    writer = writer_for(out)(stream, task.scope.given.names, columns)
    writer.write(packed_row(np.asarray(suite)))
    writer.end()


def _as_dict(suite: "Suite", has_models: bool, is_projected: bool) -> dict[str, Any]:
    shown = {"rows": len(suite)} | suites.as_dict(suite, "optimal", "lower_bound", "kept")
    if has_models:
        shown["models"] = [
            [row[x - 1] for x in suite.variables] if is_projected else row for row in suite
        ]
    return shown | {"witness": suite.witness}
