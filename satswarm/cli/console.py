"""Standard error: warnings, errors, and progress when it is a terminal."""

import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from satswarm.errors import InputWarning
from satswarm.support.printable import printable


def complain(kind: str, message: object) -> None:
    click.echo(f"{kind}: {printable(message)}", err=True)


def comment(text: str) -> None:
    """A `c` line of SAT Competition output."""
    click.echo(f"c {printable(text)}")


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Warnings without Python's file and line."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        yield


def set_quiet(quiet: bool) -> None:
    logging.getLogger("satswarm").disabled = quiet


@contextmanager
def status_line(wanted: bool) -> Iterator[Callable[[str], None] | None]:
    """A function that replaces one line of text, or None when nobody is watching."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    from rich.console import Console

    with Console(stderr=True, markup=False).status("starting", refresh_per_second=5) as status:
        yield status.update


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[int, int | None], None]]:
    """A function that takes the amount done and the total."""
    from rich import progress
    from rich.console import Console

    bar = progress.Progress(
        progress.TextColumn(title),
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("left:"),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        disable=not sys.stderr.isatty(),
        refresh_per_second=2,
        speed_estimate_period=3600,
        transient=True,
        redirect_stdout=False,
    )

    def update(done: int, total: int | None) -> None:
        # Work done before a resume must not count toward the speed.
        task = bar.task_ids[0] if bar.task_ids else bar.add_task("", completed=done, total=total)
        bar.update(task, completed=done)

    with bar:
        yield update
