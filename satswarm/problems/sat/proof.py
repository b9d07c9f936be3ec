"""Where a DRAT proof goes: to a file, compressed as its name says, or as it comes into a pipe."""

import contextlib
import errno
import os
import select
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

from satswarm.search.clock import Clock
from satswarm.support import compression
from satswarm.support.outfile import STANDARD_OUTPUT, Draft, WriteError, is_stream, writing
from satswarm.support.threads import aside

_SECONDS_BETWEEN_LOOKS = 0.02
# Once the run is over, so long may a pipe's reader take over what is left.
_SECONDS_FOR_THE_REST = 5
_CHUNK = 1 << 20


class ProofOutput:
    """The prover writes plain text to `path`. A file is replaced only by `keep`. Call `close`."""

    def __init__(self, target: str | os.PathLike[str], clock: Clock) -> None:
        self._is_stdout = target in STANDARD_OUTPUT
        self.name = "standard output" if self._is_stdout else os.fspath(target)
        self._clock, self._kind = clock, compression.kind_named(target)
        self._relay: _Relay | None = None
        with contextlib.ExitStack() as stack:
            if draft := None if is_stream(target) else Draft(target):
                stack.callback(draft.discard)
            if draft and not self._kind:
                self.path = draft.path
            else:
                with writing(self.name):
                    self._relay = stack.enter_context(contextlib.closing(_Relay()))
                self.path = self._relay.path
                self._relay.start(lambda over: self._opened(draft, over))
            self._draft, self.close = draft, stack.pop_all().close

    def write_whole(self, proof: bytes) -> None:
        with writing(self.name):
            self.path.write_bytes(proof)
        self.keep()

    def keep(self) -> None:
        """Call it when the whole proof has been written to `path`."""
        if self._relay:
            try:
                with writing(self.name):
                    self._relay.finish(self._clock.should_stop)
            except BrokenPipeError:
                if self._is_stdout:
                    raise
                raise WriteError(f"{self.name}: its reader left before the proof ended") from None
        if self._draft:
            self._draft.keep()

    @contextlib.contextmanager
    def _opened(
        self, draft: Draft | None, given_up: threading.Event
    ) -> Iterator[Callable[[bytes], object]]:
        if self._is_stdout:
            yield _print
            return
        with (
            draft.path.open("wb") if draft else _pipe_with_reader(self.name, given_up) as stream,
            compression.writer(self._kind, stream, quick=True) as packing,
        ):
            yield packing.write


class _Relay:
    """Passes on whole lines of what is written to `path`: a pipe, where the system has them."""

    def __init__(self) -> None:
        self._folder = tempfile.TemporaryDirectory(prefix="satswarm-", ignore_cleanup_errors=True)
        self.path = Path(self._folder.name, "proof")
        if hasattr(os, "mkfifo"):
            os.mkfifo(self.path)
        else:
            self.path.touch()
        # Open for writing too, or the pipe would seem to have ended before its writer came.
        self._source = self.path.open("r+b", buffering=0)
        self._is_whole, self._given_up = threading.Event(), threading.Event()
        self._done: threading.Event | None = None

    def start(
        self,
        opened: Callable[
            [threading.Event], contextlib.AbstractContextManager[Callable[[bytes], object]]
        ],
    ) -> None:
        def copy() -> None:
            with self._source:
                try:
                    with opened(self._given_up) as write:
                        for lines in self._lines():
                            write(lines)
                finally:  # After a failure the prover must still be able to finish.
                    for _ in self._lines():
                        pass

        self._job = aside(copy)
        self._done = self._job.done

    def finish(self, should_stop: Callable[[], bool]) -> None:
        self._is_whole.set()
        while not (self._job.done.wait(_SECONDS_BETWEEN_LOOKS) or should_stop()):
            pass
        if not self._job.done.wait(_SECONDS_FOR_THE_REST):
            self._done = None
            raise OSError("nothing reads it")
        self._job.result()

    def close(self) -> None:
        self._given_up.set()
        if self._done:
            self._done.wait(_SECONDS_FOR_THE_REST)
        self._folder.cleanup()

    def _lines(self) -> Iterator[bytes]:
        rest = b""
        while not self._given_up.is_set():
            is_last = self._is_whole.is_set()
            if chunk := self._read():
                lines, end, rest = (rest + chunk).rpartition(b"\n")
                yield lines + end
            elif is_last:
                return

    def _read(self) -> bytes:
        if hasattr(os, "mkfifo"):
            # `select.select` refuses a descriptor past 1,023.
            (poll := select.poll()).register(self._source, select.POLLIN)
            return self._source.read(_CHUNK) if poll.poll(1000 * _SECONDS_BETWEEN_LOOKS) else b""
        if not (chunk := self._source.read(_CHUNK)):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
        return chunk


def _print(lines: bytes) -> None:
    sys.stdout.write(lines.decode())
    sys.stdout.flush()


def _pipe_with_reader(name: str, given_up: threading.Event) -> IO[bytes]:
    """A plain `open` would wait for the reader for ever."""
    while True:
        try:
            opened = os.open(name, os.O_WRONLY | os.O_APPEND | getattr(os, "O_NONBLOCK", 0))
        except OSError as error:
            if error.errno != errno.ENXIO or given_up.wait(_SECONDS_BETWEEN_LOOKS):
                raise
        else:
            os.set_blocking(opened, True)
            return os.fdopen(opened, "wb")
