"""`satswarm tune`."""

import sys
from collections.abc import Callable
from typing import Any

import click

from satswarm.cli import options
from satswarm.cli.console import complain, progress_bar
from satswarm.support.wording import counted


@click.command()
@click.argument("paths", nargs=-1, required=True, metavar="TRAIN...")
@options.solver_list("Swarms, or module:Class.")
@click.option("--refine", default="auto", metavar="MODE", help=options.modes_help())
@click.option(
    "--trials", type=click.IntRange(1), default=50, metavar="T", help="Settings for each swarm."
)
@options.experiment
@options.settings("Hold a parameter fixed, for each swarm that has it.")
@click.option("--out", default="tuned.json", metavar="FILE", help="Runs are kept in FILE.runs.")
def tune(paths: tuple[str, ...], **settings: Any) -> None:
    """Tune each swarm's parameters on the TRAIN files, with the same budget for all.

    The same command resumes. Give the result to other commands as --params FILE.
    """
    from satswarm.experiments.tune import tune
    from satswarm.support.tables import Table, as_text

    try:
        with progress_bar("runs") as bar:
            progress = bar if sys.stderr and sys.stderr.isatty() else _logging(settings["trials"])
            tuning = tune(paths, progress=progress, **settings)
    except KeyboardInterrupt:
        raise KeyboardInterrupt("interrupted; the same command resumes the tuning") from None
    rows = [
        [name, f"{best['default_loss']:.3f}", f"{best['loss']:.3f}", str(best["trial"])]
        for name, best in tuning.solvers.items()
    ]
    title = f"loss on the training files under --refine {tuning.refine}; lower is better"
    click.echo(as_text(Table(title, ["solver", "defaults", "tuned", "best trial"], rows)))
    complain("stored in", settings["out"])


def _logging(trials: int) -> Callable[[int, int], None]:
    """A line for each trial, where a bar cannot be drawn."""

    def progress(done: int, total: int) -> None:
        if done and not done * trials % total:
            complain("progress", f"{done * trials // total} of {counted(trials, 'trial')}")

    return progress
