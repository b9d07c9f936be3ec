"""`satswarm sample`."""

import contextlib
import sys
from typing import TYPE_CHECKING, Any

import click

from satswarm.cli import options
from satswarm.cli.console import ENDINGS, comment, explain_clash, progress_bar, set_quiet
from satswarm.errors import SettingsError
from satswarm.support.outfile import replacing
from satswarm.support.signals import has_search_begun
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.cnf.names import Names
    from satswarm.problems.sat.sampling.sample import Request
    from satswarm.problems.sat.sampling.samples import Samples
    from satswarm.support.arrays import Longs

_ENDINGS = ENDINGS | {"count": "as many as were asked for", "exhausted": "there is no other"}


@click.command()
@options.input_file()
@click.option("-n", "count", type=click.IntRange(1), metavar="N", help="The number of models.")
@click.option("--all", "wants_all", is_flag=True, help="Every model.")
@click.option("--out", metavar="FILE", help="Write them as .csv or .npy, and print none.")
@options.variables("Those on which the models must differ.")
@click.option("--project", is_flag=True, help="Give the values of those variables only.")
@options.assume
@options.drawn_seed
@options.time_limit
@options.threads
@options.lenient
@options.quiet
def sample(
    file: str, count: int | None, wants_all: bool, out: str | None, quiet: bool, **given: Any
) -> None:
    """Find many distinct models of a DIMACS CNF FILE. They are not drawn uniformly.

    They differ on the variables of the file's `c ind` or `c p show` lines, if it has any.
    Exits 10 with a model, 20 if there is none and 0 if unknown.
    """
    set_quiet(quiet)
    if (count is None) != wants_all:
        raise SettingsError("give either -n N or --all")
    try:
        found = _run(file, count, out, quiet, given)
    except KeyboardInterrupt:
        if has_search_begun():  # Only a second Ctrl-C gets through then.
            raise
        found = None
    from satswarm.cnf import answers

    status = "unknown" if found is None else found.status
    with contextlib.suppress(BrokenPipeError):
        if found is not None and not quiet and found.stopped_by in _ENDINGS:
            ending = _ENDINGS[found.stopped_by]
            comment(f"{counted(len(found), 'model')} in {found.seconds:.3f} s: {ending}")
            explain_clash(found.clash)
        if out or status != "sat":
            click.echo(answers.status_line(status))
    sys.exit(answers.EXIT_CODES[status])


def _run(file: str, count: int | None, out: str | None, quiet: bool, given: Any) -> "Samples":
    import numpy as np

    from satswarm.cnf.answers import PROJECTED
    from satswarm.problems.sat.sampling.sample import Request
    from satswarm.problems.sat.sampling.writers import writer_for

    writer_for(out)
    options.check_outputs(file, out)
    formula = options.read_formula(file, given["lenient"])
    names, total = formula.names, formula.num_variables
    arguments = ("variables", "assumptions", "seed", "time_limit", "threads")
    request = Request(formula, count, *(given[name] for name in arguments))
    if not quiet:
        with contextlib.suppress(BrokenPipeError):
            sampled = f"{len(request.variables)} of {counted(total, 'variable')}"
            comment(f"{file}: sampling {sampled}, seed {request.seed}")
            if request.is_on_all and 0 < (named := len(names.without_helpers)) < total:
                comment(
                    f"note: {counted(total - named, 'variable', 'is')} unnamed or marked $, and "
                    "models may differ in such helpers alone; --variables named leaves them out"
                )
            if given["project"] and not out:
                comment(PROJECTED)
    columns = request.variables if given["project"] else np.arange(1, total + 1)
    return _write(request, names, columns, out, count, quiet)


def _write(
    request: "Request",
    names: "Names",
    columns: "Longs",
    out: str | None,
    total: int | None,
    quiet: bool,
) -> "Samples":
    from satswarm.cnf.answers import status_line
    from satswarm.problems.sat.sampling.writers import writer_for

    done = 0

    def on_models(rows: Any) -> bool:
        nonlocal done
        try:
            if not (done or out):
                click.echo(status_line("sat"))
            writer.write(rows)
        except BrokenPipeError:
            return True
        progress(done := done + len(rows), total)
        return False

    with contextlib.ExitStack() as stack:
        stream = sys.stdout.buffer
        if out:
            stream = stack.enter_context(stack.enter_context(replacing(out)).open("wb"))
        writer = writer_for(out)(stream, names, columns)
        # On a terminal the `v` lines are the progress.
        wanted = not quiet and bool(out or not sys.stdout.isatty())
        progress = stack.enter_context(progress_bar("models", wanted))
        progress(0, total)
        found = request.run(on_models)
        if out:
            writer.end()
    return found
