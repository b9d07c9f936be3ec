"""`satswarm sample`."""

import contextlib
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from satswarm.cli import options
from satswarm.cli.console import ENDINGS, comment, progress_bar, set_quiet
from satswarm.errors import SettingsError
from satswarm.support.outfile import replacing
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.problems.sat.sampling.sample import Request
    from satswarm.problems.sat.sampling.samples import Samples

_ENDINGS = ENDINGS | {"count": "as many as were asked for", "exhausted": "there is no other"}


def _numbers(_: object, __: object, given: tuple[str, ...]) -> list[int] | None:
    words = " ".join(given).replace(",", " ").split()
    if not all(word.isascii() and word.removeprefix("-").isdecimal() for word in words):
        raise click.BadParameter(f"expected whole numbers and commas, not {','.join(given)!r}")
    return list(map(int, words)) if given else None


@click.command()
@options.input_file()
@click.option("-n", "count", type=click.IntRange(1), metavar="N", help="The number of models.")
@click.option("--all", "wants_all", is_flag=True, help="Every model.")
@click.option("--out", metavar="FILE", help="Write them as .csv or .npy, and print none.")
@click.option(
    "--variables", multiple=True, metavar="1,2", callback=_numbers, help="Those that must differ."
)
@click.option("--assume", multiple=True, metavar="3,-7", callback=_numbers, help="True literals.")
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
    from satswarm.cnf import annotations, answers
    from satswarm.problems.sat.sampling.sample import Request
    from satswarm.problems.sat.sampling.writers import WRITERS

    set_quiet(quiet)
    if (count is None) != wants_all:
        raise SettingsError("give either -n N or --all")
    if out and Path(out).suffix.lower() not in WRITERS:
        raise SettingsError(f"{out}: the name must end in {' or '.join(WRITERS)}")
    options.check_outputs(file, out)
    try:
        formula = options.read_formula(file, given["lenient"])
    except KeyboardInterrupt:
        click.echo(answers.status_line("unknown"))
        sys.exit(answers.EXIT_CODES["unknown"])
    limits = (given[name] for name in ("seed", "time_limit", "threads"))
    request = Request(formula, count, given["variables"], given["assume"] or (), *limits)
    names = annotations.variable_names(getattr(formula, "comments", ()), formula.num_variables)
    if not quiet:
        with contextlib.suppress(BrokenPipeError):
            sampled = f"{len(request.variables)} of {counted(len(names), 'variable')}"
            comment(f"{file}: sampling {sampled}, seed {request.seed}")
    found = _write(request, names, out, count, quiet)
    with contextlib.suppress(BrokenPipeError):
        if not quiet and found.stopped_by in _ENDINGS:
            ending = _ENDINGS[found.stopped_by]
            comment(f"{counted(len(found), 'model')} in {found.seconds:.3f} s: {ending}")
        if out or not len(found):
            click.echo(answers.status_line(found.status))
    sys.exit(answers.EXIT_CODES[found.status])


def _write(
    request: "Request", names: list[str], out: str | None, total: int | None, quiet: bool
) -> "Samples":
    from satswarm.cnf.answers import status_line
    from satswarm.problems.sat.sampling.writers import WRITERS, ValueLines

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
        writer = (WRITERS[Path(out).suffix.lower()] if out else ValueLines)(stream, names)
        # On a terminal the `v` lines are the progress.
        wanted = not quiet and bool(out or not sys.stdout.isatty())
        progress = stack.enter_context(progress_bar("models", wanted))
        progress(0, total)
        found = request.run(on_models)
        if out:
            writer.end()
    return found
