"""Steps that cannot be stopped, and that on a large formula take longer than a time limit allows.

Such a step runs on another thread. The caller only waits, which it may give up.
"""

import contextlib
import os
import queue
import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

from satswarm.support.threads import CannotStart, Job, aside

Outcome = TypeVar("Outcome")

# With fewer, no step takes more than about a tenth of a second.
_MANY_LITERALS = 500_000
_SECONDS_BETWEEN_LOOKS = 0.01

# The ends of the steps that nobody waits for. No new one starts before them, or they might pile up.
_abandoned: set[threading.Event] = set()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandoned.clear)


class OutOfPatience(Exception):
    """The step goes on, so whatever it changes must be left alone."""


class Patience:
    """For the steps on a formula of so many `literals`."""

    def __init__(self, literals: int, should_stop: Callable[[], bool]) -> None:
        self._is_large, self._should_stop = literals >= _MANY_LITERALS, should_stop
        self._job: Job[Any] | None = None
        self._actions: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()
        self._is_running = False

    @property
    def is_pending(self) -> bool:
        return self._job is not None

    def wait_for(self, step: Callable[..., Outcome], *args: Any) -> Outcome:
        """While one `is_pending`, the wait for that goes on, and the caller must mean that step."""
        if self._is_large and not self._job:
            for earlier in list(_abandoned):
                self._await(earlier)
            self._is_running = True
            try:
                self._job = aside(self._take, step, *args)
            except CannotStart:
                self._is_running = False
        if not (job := self._job):
            return step(*args)
        self._await(job.done)
        self._job = None
        return cast(Outcome, job.result())

    def afterwards(self, action: Callable[[], object]) -> None:
        """At once, or when the pending step has ended."""
        self._actions.put(action)
        if not self._is_running:
            self._act()

    def _take(self, step: Callable[..., Outcome], *args: Any) -> Outcome:
        try:
            return step(*args)
        finally:
            self._is_running = False
            self._act()

    def _act(self) -> None:
        """Either thread may get here first, and each action is taken once."""
        with contextlib.suppress(queue.Empty):
            while True:
                self._actions.get_nowait()()

    def _await(self, done: threading.Event) -> None:
        while not done.wait(_SECONDS_BETWEEN_LOOKS):
            if self._should_stop():
                _abandoned.add(done)
                raise OutOfPatience
        _abandoned.discard(done)
