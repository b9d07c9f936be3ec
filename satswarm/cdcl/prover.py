"""A complete solver beside a search. It runs in a child process, as it cannot be interrupted."""

import queue
import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Generic, TypeVar

from satswarm.support.child import Child
from satswarm.support.messages import cause_of, warn, warn_once
from satswarm.support.signals import suspending_within
from satswarm.support.threads import CannotStart, aside

Finding = TypeVar("Finding")

_SECONDS_BETWEEN_LOOKS = 0.01
_spares: list[Child] = []


@contextmanager
def child_started_ahead() -> Iterator[None]:
    """For the block's first `Prover`, which then need not wait for Python to start."""
    with suppress(CannotStart):
        _spares.append(Child())
    try:
        yield
    finally:
        while _spares:
            _spares.pop().kill()


class Prover(Generic[Finding]):
    """Runs `job` on a thread. The job calls functions in the child, and gives what they find.

    If the child cannot start, fails or dies, this warns and is `ended` but not `finished`: the
    run goes on with what it has. Ctrl-Z stops the child too. `close` leaves no process behind.
    """

    def __init__(self, name: str, job: Callable[[Child], Iterable[Finding]]) -> None:
        self.finished = self.is_paused = self._closed = False
        self.ended = threading.Event()
        self._findings: queue.SimpleQueue[Finding] = queue.SimpleQueue()
        self._child: Child | None = None
        self._pausing, self._handlers = threading.RLock(), ExitStack()
        try:
            self._child = _spares.pop() if _spares else Child()
            aside(self._work, name, job, self._child)
            self._handlers.enter_context(suspending_within(self._held))
        except CannotStart as refusal:
            warn_once(f"{refusal}, so the run goes on without {name}")
            self.close()
            self.ended.set()

    def findings(self) -> Iterator[Finding]:
        """Those that have come since the last call."""
        while not self._findings.empty():
            yield self._findings.get()

    def let_run(self, seconds: float, should_stop: Callable[[], bool]) -> None:
        """End any pause, and wait for so long at most. The child is left running."""
        if self.is_paused:
            self.pause(False)
        end = time.perf_counter() + seconds
        while (left := end - time.perf_counter()) > 0 and not should_stop():
            if self.ended.wait(min(left, _SECONDS_BETWEEN_LOOKS)):
                return

    def pause(self, paused: bool = True) -> None:
        with self._pausing:
            self.is_paused = paused
            if self._child:
                self._child.pause(paused)

    def close(self) -> None:
        self._closed = True
        if self._child:
            self._child.kill()
        self._handlers.close()

    @contextmanager
    def _held(self) -> Iterator[None]:
        with self._pausing:
            was_paused = self.is_paused
            self.pause()
            yield
            self.pause(was_paused)

    def _work(self, name: str, job: Callable[[Child], Iterable[Finding]], child: Child) -> None:
        try:
            for finding in job(child):
                self._findings.put(finding)
            self.finished = True
        except Exception as failure:
            if not self._closed:
                warn(f"{name} has failed, so the run goes on without it: {cause_of(failure)}")
        finally:
            self.ended.set()
