"""Threads, on a machine that may have none to give. Kernels run free of the interpreter lock."""

import contextlib
import errno
import queue
import threading
from collections.abc import Callable, Iterator, Sequence
from typing import Any, Generic, TypeVar, cast

from satswarm.errors import SatswarmError
from satswarm.support.messages import warn_once
from satswarm.support.resources import has_room_for_a_thread

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

_SHORTAGES = errno.EAGAIN, errno.ENOMEM, errno.EMFILE, errno.ENFILE


class CannotStart(SatswarmError):
    """The system has no thread or process to give. Go on with fewer, where that is possible."""


@contextlib.contextmanager
def starting_process() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno not in _SHORTAGES:
            raise
        raise CannotStart(f"no further process can start ({error.strerror})") from None


class Job(Generic[Outcome]):
    """A call whose outcome, or exception, another thread may wait for."""

    def __init__(self, function: Callable[..., Outcome], *args: Any) -> None:
        self.done = threading.Event()
        self._function, self._args = function, args
        self._outcome: Outcome | None = None
        self._error: BaseException | None = None

    def run(self) -> None:
        try:
            self._outcome = self._function(*self._args)
        except Exception as error:
            self._error = error
        except BaseException as error:
            self._error = error
            if threading.current_thread() is threading.main_thread():
                raise  # Ctrl-C must not wait for the other jobs.
        finally:
            self.done.set()

    def result(self) -> Outcome:
        self.done.wait()
        if self._error:
            raise self._error
        return cast(Outcome, self._outcome)


def aside(function: Callable[..., Outcome], *args: Any) -> Job[Outcome]:
    """Call it on a new thread, which does not hold up the exit. Raises `CannotStart`."""
    # Python waits for ever for a thread that has a stack and then runs out of memory.
    if has_room_for_a_thread():
        job = Job(function, *args)
        with contextlib.suppress(RuntimeError, MemoryError):
            threading.Thread(target=job.run, name="satswarm", daemon=True).start()
            return job
    raise CannotStart("no further thread can start")


def several_aside(function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Job[Outcome]]:
    """A thread for each of the first items, as far as threads are to be had."""
    jobs = []
    try:
        for item in items:
            jobs.append(aside(function, item))
    except CannotStart as refusal:
        warn_once(f"{refusal}, so the work goes on with fewer")
    return jobs


class Threads:
    """The caller's is one of them, and no other starts until there is work. Call `close`."""

    def __init__(self, count: int) -> None:
        self._most_helpers = count - 1
        self._helpers: list[Job[None]] = []
        self._waiting: queue.SimpleQueue[Job[Any] | None] = queue.SimpleQueue()

    def map(self, function: Callable[[Item], Outcome], items: Sequence[Item]) -> list[Outcome]:
        if (lacking := min(self._most_helpers, len(items) - 1) - len(self._helpers)) > 0:
            self._helpers += (new := several_aside(_serve, [self._waiting] * lacking))
            if len(new) < lacking:
                self._most_helpers = len(self._helpers)
        if len(items) < 2 or not self._helpers:
            return list(map(function, items))
        for job in (jobs := [Job(function, item) for item in items]):
            self._waiting.put(job)
        for job in self._unclaimed():
            job.run()
        return [job.result() for job in jobs]

    def close(self) -> None:
        list(self._unclaimed())
        for _ in self._helpers:
            self._waiting.put(None)
        while self._helpers:
            self._helpers.pop().done.wait()

    def _unclaimed(self) -> Iterator[Job[Any]]:
        with contextlib.suppress(queue.Empty):
            while job := self._waiting.get_nowait():
                yield job


def _serve(waiting: "queue.SimpleQueue[Job[Any] | None]") -> None:
    while job := waiting.get():
        job.run()
