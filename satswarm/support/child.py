"""A Python process that runs functions for its parent, can be killed, and never outlives it.

Not `multiprocessing`: that re-imports the user's script, cannot be used from a Dask worker, and
leaves its workers running when the parent is killed.
"""

import contextlib
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from typing import IO, Any, TypeVar, cast

from satswarm.errors import SatswarmError
from satswarm.support import orphans
from satswarm.support.signals import STOP_SIGNALS, blocked

Answer = TypeVar("Answer")

_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from satswarm.support.child import serve; "
    "serve({parent}, {runs_programs})"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SECONDS_BETWEEN_LOOKS = 0.1
# A child that something else killed may be the first of a whole tree. The parent's own signal
# gets this long to arrive, so that the end of a command is not taken for a crash.
_SECONDS_FOR_THE_TREE = 0.5

# In the child: what `excuse` was given, and the signals that have come.
_excuses: list[Callable[[], float]] = []
_signals: list[int] = []


class ChildFailed(SatswarmError):
    """The function raised, or the process died."""


class Child:
    """Ctrl-C and SIGTERM leave it alone, since its parent decides when it ends.

    On Linux it dies with the thread that made it, so make it in a lasting one.
    """

    def __init__(self, runs_programs: bool = False) -> None:
        boot = _BOOT.format(parent=os.getpid(), runs_programs=runs_programs)
        with blocked():  # The child inherits this, so it is safe even while Python starts.
            self._process = subprocess.Popen(
                [sys.executable, "-c", boot, *sys.path],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env=os.environ | _ONE_THREAD,
                # Its own group, so that one signal ends all that it started.
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        self._replies: queue.SimpleQueue[tuple[bool, Any]] = queue.SimpleQueue()
        self._killed = threading.Lock()
        self._excused = 0.0
        threading.Thread(target=self._read_replies, daemon=True).start()

    @property
    def alive(self) -> bool:
        return not self._killed.locked()

    def call(self, function: Callable[..., Answer], *args: Any, timeout: float | None) -> Answer:
        """Run `function(*args)` there. Past `timeout` the process is killed: TimeoutError."""
        requests = cast(IO[bytes], self._process.stdin)
        # If the process has died, the reader reports how.
        with contextlib.suppress(OSError, ValueError):
            pickle.dump(pickle.dumps((function, args)), requests)
            requests.flush()
        succeeded, answer = self._reply(math.inf if timeout is None else timeout)
        if not succeeded:
            raise ChildFailed(answer)
        return cast(Answer, answer)

    def pause(self, paused: bool) -> None:
        """Stop or continue the process, where the system can."""
        if self.alive and hasattr(signal, "SIGSTOP"):
            self._process.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)

    def kill(self) -> None:
        """End the process and all that it started. Safe to repeat, from any thread."""
        if self._killed.acquire(blocking=False):
            orphans.kill_group(self._process.pid)
            with contextlib.suppress(OSError):
                cast(IO[bytes], self._process.stdin).close()
        self._process.wait()

    def _reply(self, timeout: float) -> tuple[bool, Any]:
        deadline = time.monotonic() + timeout - self._excused
        while (left := deadline + self._excused - time.monotonic()) > 0:
            with contextlib.suppress(queue.Empty):
                return self._replies.get(timeout=min(left, threading.TIMEOUT_MAX / 2))
        self.kill()
        raise TimeoutError

    def _read_replies(self) -> None:
        ended = contextlib.suppress(EOFError, OSError, pickle.UnpicklingError)
        with cast(IO[bytes], self._process.stdout) as replies, ended:
            while True:
                if isinstance(reply := pickle.load(replies), float):
                    self._excused = reply
                else:
                    self._replies.put(reply)
        was_wanted = self.alive
        self.kill()
        if was_wanted and self._process.returncode < 0:
            time.sleep(_SECONDS_FOR_THE_TREE)
        self._replies.put((False, f"the worker died (exit status {self._process.returncode})"))


def signals_received() -> int:
    """In a child that runs programs: how often it was signalled, as they will have been too."""
    return len(_signals)


def excuse(seconds: Callable[[], float]) -> None:
    """In the child: name a running total of time that the parent's timeouts do not count."""
    _excuses.append(seconds)


def serve(parent: int, runs_programs: bool) -> None:
    """The child's main loop."""
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # Whatever a function reads or prints must not touch the messages.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    orphans.die_with(parent, whole_group=runs_programs)
    for number in STOP_SIGNALS:
        signal.signal(number, lambda number, _: _signals.append(number))
    # Programs would inherit the block. Elsewhere it stays, as PySAT takes Ctrl-C over.
    if runs_programs and hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, STOP_SIGNALS)
    sending = threading.Lock()

    def send(message: object) -> None:
        with sending:
            pickle.dump(message, replies)
            replies.flush()

    threading.Thread(target=_send_excuses, args=(send,), daemon=True).start()
    with contextlib.suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            request = pickle.load(requests)
            try:
                function, args = pickle.loads(request)
                reply = True, function(*args)
            except SatswarmError as error:
                reply = False, str(error)
            except Exception as error:
                reply = False, f"{type(error).__name__}: {error}"
            send(reply)
    orphans.kill_group(os.getpid())


def _send_excuses(send: Callable[[float], None]) -> None:
    told = 0.0
    with contextlib.suppress(BrokenPipeError):
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if (excused := float(sum(seconds() for seconds in _excuses))) > told:
                send(told := excused)
