"""The commands. Each parses, calls the library and prints; slow imports wait until it runs."""

import atexit
import gc
import importlib
import os
import signal
import sys
from typing import Any, NoReturn

import click

from satswarm import __version__
from satswarm.cli.console import checked_stdout, complain, plain_warnings
from satswarm.errors import SatswarmError, SettingsError
from satswarm.support.signals import STOP_SIGNALS, StopHandler

_BAD_INPUT, _BAD_USAGE, _INTERRUPTED = 1, 2, 130
# Nobody presses Ctrl-C twice so quickly.
_ECHO_SECONDS = 0.1


class _Commands(click.Group):
    def get_command(self, context: click.Context, name: str) -> Any:
        """Each has a module of its own name, which is imported only when it is asked for."""
        if name not in self.commands:
            return None
        return getattr(importlib.import_module(f"{__name__}.{name}"), name)

    def __call__(self, *args: Any, **options: Any) -> Any:
        if not args and options.keys() <= {"prog_name"}:
            # The process is ours: a late signal must not replace the exit code of an answer.
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            # Nothing here multiplies large matrices, and starting NumPy's threads takes long.
            os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        return self.main(*args, **options)

    def main(self, *args: Any, **options: Any) -> Any:
        # A shell has its background jobs ignore Ctrl-C.
        deaf = signal.getsignal(signal.SIGINT) is not signal.default_int_handler
        try:
            with (
                StopHandler(_ECHO_SECONDS).handling((signal.SIGTERM,) if deaf else STOP_SIGNALS),
                checked_stdout(),
            ):
                return super().main(*args, **options)
        except SatswarmError as error:
            _fail(str(error))

    def invoke(self, context: click.Context) -> Any:
        # Collecting among Numba's many objects would take a quarter of a short command's time.
        gc.set_threshold(500_000)
        atexit.register(gc.freeze)
        try:
            with plain_warnings():
                return super().invoke(context)
        except SatswarmError as error:
            _fail(str(error), _BAD_USAGE if isinstance(error, SettingsError) else _BAD_INPUT)
        except BrokenPipeError:
            raise  # Click ends quietly.
        except OSError as error:
            _fail(f"{error.filename}: {error.strerror}" if error.filename else str(error))
        except MemoryError:
            _fail("there is not enough memory")
        except KeyboardInterrupt as interrupt:
            _fail(str(interrupt) or "interrupted", _INTERRUPTED)


def _fail(message: str, code: int = _BAD_INPUT) -> NoReturn:
    complain("error", message)
    sys.exit(code)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
    commands=dict.fromkeys(
        (
            *("solve", "sample", "backbone", "cover", "coverage", "maxsat", "color", "verify"),
            *("inspect", "solvers", "compile", "batch", "report", "tune", "generate", "fetch"),
            "optimize",
        )
    ),
)
@click.version_option(__version__, prog_name="satswarm")
def main() -> None:
    """Solve SAT with swarms. Every model is checked by PySAT."""
