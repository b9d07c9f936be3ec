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
from satswarm.support.signals import CAN_PAUSE, STOP_SIGNALS, blocked
from satswarm.support.threads import CannotStart, aside, starting_process

Answer = TypeVar("Answer")

_BOOT = (
    "import sys; sys.path[:] = sys.argv[1:]; from satswarm.support.child import serve; "
    "serve({parent}, {runs_programs}, {ends})"
)
_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_SECONDS_BETWEEN_LOOKS, _SECONDS_TO_GET_READY = 0.1, 1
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
        """Raises `CannotStart`."""
        # Set once it has tied its life to its parent's, or has died.
        self.is_ready = threading.Event()
        # The child inherits the block, so it is safe even while Python starts.
        with blocked(), starting_process():
            self._process, self._requests, replies = _launch(runs_programs)
        self._replies: queue.SimpleQueue[tuple[type[Exception] | None, Any]] = queue.SimpleQueue()
        self._killed = threading.Lock()
        self._excused = 0.0
        try:
            aside(self._read_replies, replies)
        except CannotStart:
            self.kill()
            replies.close()
            raise

    @property
    def alive(self) -> bool:
        return not self._killed.locked()

    def call(self, function: Callable[..., Answer], *args: Any, timeout: float | None) -> Answer:
        """Run `function(*args)` there. Past `timeout` the process is killed: TimeoutError."""
        # If the process has died, the reader reports how.
        with contextlib.suppress(OSError, ValueError):
            # In one write, as each must wait for the interpreter lock again.
            self._requests.write(pickle.dumps(pickle.dumps((function, args))))
            self._requests.flush()
        failure, answer = self._reply(math.inf if timeout is None else timeout)
        if failure:
            raise failure(answer)
        return cast(Answer, answer)

    def pause(self, paused: bool) -> None:
        """Where the system can. One that was stopped before it was ready could outlive us."""
        if CAN_PAUSE and self.is_ready.wait(_SECONDS_TO_GET_READY) and self.alive:
            self._process.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)

    def kill(self) -> None:
        """End the process and all that it started. Safe to repeat, from any thread."""
        if self._killed.acquire(blocking=False):
            orphans.kill_group(self._process.pid)
            with contextlib.suppress(OSError):
                self._requests.close()
        self._process.wait()

    def _reply(self, timeout: float) -> tuple[type[Exception] | None, Any]:
        deadline = time.monotonic() + timeout - self._excused
        while (left := deadline + self._excused - time.monotonic()) > 0:
            with contextlib.suppress(queue.Empty):
                return self._replies.get(timeout=min(left, threading.TIMEOUT_MAX / 2))
        self.kill()
        raise TimeoutError

    def _read_replies(self, replies: IO[bytes]) -> None:
        with replies, contextlib.suppress(EOFError, OSError, MemoryError, pickle.UnpicklingError):
            while True:
                if isinstance(reply := pickle.load(replies), float):
                    self._excused = reply
                    self.is_ready.set()
                else:
                    self._replies.put(reply)
        was_wanted = self.alive
        self.kill()
        self.is_ready.set()
        if was_wanted and self._process.returncode < 0:
            time.sleep(_SECONDS_FOR_THE_TREE)
        self._replies.put(
            (ChildFailed, f"the worker died (exit status {self._process.returncode})")
        )


def _launch(runs_programs: bool) -> tuple["subprocess.Popen[bytes]", IO[bytes], IO[bytes]]:
    """The process, its requests and its replies.

    Those have pipes of their own, since anything may print, even before our code is imported.
    """
    with contextlib.ExitStack() as theirs, contextlib.ExitStack() as ours:
        their_requests, requests = _pipe(theirs, ours)
        replies, their_replies = _pipe(ours, theirs)
        ends = their_requests.fileno(), their_replies.fileno()
        passing: dict[str, Any] = {"pass_fds": ends}
        if sys.platform == "win32":
            import msvcrt

            ends = tuple(map(msvcrt.get_osfhandle, ends))
            for handle in ends:
                os.set_handle_inheritable(handle, True)
            passing = {"startupinfo": subprocess.STARTUPINFO(lpAttributeList={"handle_list": ends})}
        boot = _BOOT.format(parent=os.getpid(), runs_programs=runs_programs, ends=ends)
        printed = 2 if sys.__stderr__ else subprocess.DEVNULL
        process = subprocess.Popen(
            [sys.executable, "-c", boot, *sys.path],
            stdin=subprocess.DEVNULL,
            stdout=printed,
            stderr=printed,
            env=os.environ | _ONE_THREAD,
            # Its own group, so that one signal ends all that it started.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            **passing,
        )
        ours.pop_all()
    return process, requests, replies


def _pipe(
    reader: contextlib.ExitStack, writer: contextlib.ExitStack
) -> tuple[IO[bytes], IO[bytes]]:
    """Each end is closed with its stack. Neither takes the number of a closed standard stream."""
    with contextlib.ExitStack() as low:
        while min(ends := os.pipe()) <= 2:
            for end in ends:
                low.callback(os.close, end)
    return (
        reader.enter_context(os.fdopen(ends[0], "rb")),
        writer.enter_context(os.fdopen(ends[1], "wb")),
    )


def signals_received() -> int:
    """In a child that runs programs: how often it was signalled, as they will have been too."""
    return len(_signals)


def excuse(seconds: Callable[[], float]) -> None:
    """In the child: name a running total of time that the parent's timeouts do not count."""
    _excuses.append(seconds)


def serve(parent: int, runs_programs: bool, ends: tuple[int, ...]) -> None:
    """The child's main loop."""
    if sys.platform == "win32":
        import msvcrt

        ends = tuple(msvcrt.open_osfhandle(handle, 0) for handle in ends)
    for end in ends:
        os.set_inheritable(end, False)
    requests, replies = os.fdopen(ends[0], "rb"), os.fdopen(ends[1], "wb")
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

    with contextlib.suppress(CannotStart, BrokenPipeError):
        send(0.0)  # No time is excused yet, and the parent now knows that it is ready.
        aside(_send_excuses, send)
    with contextlib.suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            request = pickle.load(requests)
            try:
                function, args = pickle.loads(request)
                reply: tuple[type | None, object] = None, function(*args)
            except CannotStart as error:
                reply = CannotStart, str(error)
            except SatswarmError as error:
                reply = ChildFailed, str(error)
            except Exception as error:
                reply = ChildFailed, f"{type(error).__name__}: {error}"
            send(reply)
    orphans.kill_group(os.getpid())


def _send_excuses(send: Callable[[float], None]) -> None:
    told = 0.0
    with contextlib.suppress(BrokenPipeError):
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            if (excused := float(sum(seconds() for seconds in _excuses))) > told:
                send(told := excused)
