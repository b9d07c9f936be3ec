"""Run an external solver, and keep what it prints and when."""

import bisect
import contextlib
import re
import shlex
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from typing import IO, NamedTuple

import psutil

from satswarm.errors import SatswarmError
from satswarm.support import textfile
from satswarm.support.threads import CannotStart, aside, starting_process

# What a program left in its pipes is read at once. Only something it started can keep them open.
_DRAIN_SECONDS = 1
# SIGHUP, SIGINT, SIGKILL and SIGTERM, as Python reports them and as a shell does.
_SIGNALLED = {code for number in (1, 2, 9, 15) for code in (-number, 128 + number)}


class Output:
    """Reads a pipe as it fills. A file would be cut off in silence by a full disk."""

    def __init__(self, pipe: IO[bytes] | None, start: float) -> None:
        self._chunks: list[bytes] = []
        self._ends = [0]
        self._seconds = [0.0]
        self.reader = aside(self._read, pipe, start)

    def text(self) -> bytes:
        textfile.check_size(self._ends[-1], "the output")
        return b"".join(self._chunks)

    def arrival(self, offset: int) -> float:
        """When the text up to `offset` had been printed, in seconds."""
        return self._seconds[bisect.bisect_left(self._ends, offset)]

    def _read(self, pipe: IO[bytes], start: float) -> None:
        with pipe:
            while self._ends[-1] <= textfile.MAX_BYTES and (chunk := pipe.read(1 << 16)):
                self._seconds.append(time.perf_counter() - start)
                self._ends.append(self._ends[-1] + len(chunk))
                self._chunks.append(chunk)


class Transcript(NamedTuple):
    """`seconds` is from the program's start to its exit."""

    output: Output
    errors: Output
    returncode: int
    seconds: float

    @property
    def signalled(self) -> bool:
        return self.returncode in _SIGNALLED

    def failure(self) -> SatswarmError:
        said = self.errors.text()[-200:].decode(errors="replace").strip()
        return SatswarmError(f"exit status {self.returncode} and no 's' line. {said}".strip())


def split(command: str) -> list[str]:
    """Into words, as a shell would. On Windows a backslash belongs to a path."""
    words = shlex.shlex(command, posix=True)
    words.whitespace_split, words.commenters = True, ""
    if sys.platform == "win32":
        words.escape = ""
    return list(words)


def filled(command: Sequence[str], slots: Mapping[str, object]) -> list[str]:
    """In one pass, so that braces in a path are not taken for a slot."""
    any_slot = "|".join(map(re.escape, slots))
    return [re.sub(any_slot, lambda slot: str(slots[slot[0]]), word) for word in command]


def run(words: Sequence[str], limit: float, grace: float = 0) -> Transcript:
    """Kill the program at `limit`, or send SIGTERM then and allow `grace` for its last words."""
    start, pipe = time.perf_counter(), subprocess.PIPE
    with starting_process():
        process = subprocess.Popen(words, 0, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe)
    ended = threading.Event()

    def enforce_limit() -> None:
        if grace and not ended.wait(min(limit, threading.TIMEOUT_MAX)):
            _terminate(process.pid)
        if not ended.wait(min(grace or limit, threading.TIMEOUT_MAX)):
            process.kill()

    try:
        output, errors = Output(process.stdout, start), Output(process.stderr, start)
        aside(enforce_limit)  # `wait(timeout)` polls, which would add up to 50 ms to the time.
    except CannotStart:
        process.kill()
        process.wait()
        raise
    returncode = process.wait()
    seconds = time.perf_counter() - start
    ended.set()
    # A wrapping script may end on SIGTERM before its solver has answered.
    deadline = start + (limit + grace if seconds >= limit else seconds + _DRAIN_SECONDS)
    for stream in (output, errors):
        stream.reader.done.wait(max(0, deadline - time.perf_counter()))
    return Transcript(output, errors, returncode, seconds)


def _terminate(pid: int) -> None:
    with contextlib.suppress(psutil.Error):
        program = psutil.Process(pid)
        for process in [*program.children(recursive=True), program]:
            with contextlib.suppress(psutil.Error):
                process.terminate()
