"""The standard streams: checked output, warnings, errors, and progress on a terminal."""

import io
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import TYPE_CHECKING, Any, NoReturn

import click

from satswarm.errors import InputWarning
from satswarm.support import messages
from satswarm.support.outfile import writing
from satswarm.support.printable import printable
from satswarm.support.threads import CannotStart, aside
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.problems.sat.clash import Clash

_SECONDS_BETWEEN_LOOKS = 0.05
# Why a search ended, by its `stopped_by`.
ENDINGS = {
    "time": "the time limit was reached",
    "generations": "the generation limit was reached",
    "evaluations": "the evaluation limit was reached",
    "flips": "the flip limit was reached",
    "interrupt": "interrupted",
    "memory": "the memory ran out",
    "error": "the search failed",
}


class _StandardOutput(io.FileIO):
    """Fails once. What is still buffered is then dropped, or Python would try again at exit."""

    _failed = False

    def write(self, data: Any) -> int:
        if self._failed:
            return len(data)
        try:
            with writing("standard output"):
                return super().write(data)
        except OSError:
            self._failed = True
            raise


@contextmanager
def checked_stdout() -> Iterator[None]:
    """Make output that is lost an error.

    Python passes over a closed stream, a short write under `-u`, and a failure at exit.
    """
    given = sys.stdout
    if given is None:
        with writing("standard output"):
            raise OSError("it is closed")
    if given.isatty() or sys.stdout is not sys.__stdout__:  # A caller's stream is left to it.
        yield
        return
    given.flush()
    raw = _StandardOutput(given.fileno(), "w", closefd=False)
    stream = io.TextIOWrapper(io.BufferedWriter(raw), given.encoding, given.errors)
    with redirect_stdout(stream):
        try:
            yield
        finally:
            stream.flush()


def complain(kind: str, message: object) -> None:
    click.echo(f"{kind}: {printable(message)}", err=True)


def comment(text: str) -> None:
    """A `c` line of SAT Competition output."""
    click.echo(f"c {printable(text)}")


def explain_clash(clash: "Clash | None") -> None:
    if clash is not None:
        comment(clash.explanation)


def effort(seconds: float, **counts: int) -> None:
    """A comment with the time, and each count before its noun."""
    comment(", ".join([f"{seconds:.3f} s", *(counted(n, noun) for noun, n in counts.items())]))


@contextmanager
def plain_warnings() -> Iterator[None]:
    """Warnings without Python's file and line."""
    with warnings.catch_warnings(action="always", category=InputWarning):
        warnings.showwarning = lambda message, *_, **__: complain("warning", message)
        yield


def set_quiet(quiet: bool) -> None:
    messages.quiet = quiet


@contextmanager
def hinting(wanted: bool, seconds: float, hint: str) -> Iterator[None]:
    """Give the hint if the block lasts so long, not counting any wait for the compiler."""
    from satswarm.search.clock import Clock

    clock, ended = Clock(seconds), threading.Event()

    def wait() -> None:
        while not ended.wait(max(_SECONDS_BETWEEN_LOOKS, seconds - clock.seconds())):
            if clock.should_stop():
                complain("hint", hint)
                return

    with suppress(CannotStart):
        if wanted:
            aside(wait)
    try:
        yield
    finally:
        ended.set()


def _can_show_progress() -> bool:
    """It is redrawn by a thread."""
    if not (sys.stderr and sys.stderr.isatty()):
        return False
    try:
        aside(bool).result()
    except CannotStart:
        return False
    return True


@contextmanager
def live_line(wanted: bool) -> Iterator[Callable[[str], None] | None]:
    """A function that replaces a line of progress; or None when nobody is watching."""
    if not (wanted and _can_show_progress()):
        yield None
        return
    from rich.console import Console

    with Console(stderr=True, markup=False).status("starting", refresh_per_second=5) as status:
        yield status.update


@contextmanager
def status_line(wanted: bool, standing: str) -> Iterator[Callable[[Any], None] | None]:
    """A callback that shows a `Progress`, ending in `standing`; or None when nobody is watching."""
    text = "{seconds:.1f} s, generation {generation}, " + standing
    with live_line(wanted) as show:
        yield show and (lambda now: show(text.format_map(vars(now) | {"cost": float(now.cost)})))


@contextmanager
def progress_bar(title: str, wanted: bool = True) -> Iterator[Callable[[int, int | None], None]]:
    """A function that takes the amount done and the total."""
    if not (wanted and _can_show_progress()):
        yield lambda *_: None
        return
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


def answer_despite_failure(search: Callable[[], Any]) -> tuple[Any, Exception | None]:
    """A search's result, and what to raise once that is printed."""
    try:
        return search(), None
    except Exception as error:
        from satswarm.search.run import best_before

        if (result := best_before(error)) is None:
            raise
        return result, error


def exit_with(code: int, failure: Exception | None) -> NoReturn:
    if failure:
        raise failure
    sys.exit(code)
