"""Keep workers busy with tasks: here, on this machine's cores."""

import collections
import queue
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from typing import Any

from satswarm.experiments.environment import environment
from satswarm.experiments.runner import Runner
from satswarm.experiments.tasks import Task
from satswarm.store import Record
from satswarm.support.messages import warn_once
from satswarm.support.resources import free_memory
from satswarm.support.threads import CannotStart, Job, aside

_SECONDS_BETWEEN_LOOKS = 0.25
# A harness may signal a process tree children first. A record that such a signal could have
# spoilt waits this long to be stored, so that the signal stops the batch before it is.
_HOLD_SECONDS = 1.5
_TRIES_OF_THE_LAST = 4


class Pool(ABC):
    def records(self, tasks: Iterable[Task | Record]) -> Iterator[Record]:
        """Each task's record as it ends. Only a few tasks are held at a time."""
        finished: queue.SimpleQueue[tuple[Task, Any]] = queue.SimpleQueue()
        # A Dask future that nobody holds is cancelled.
        running: dict[int, Any] = {}
        held: collections.deque[tuple[float, Record]] = collections.deque()

        def collect() -> Iterator[Record]:
            try:
                task, future = finished.get(timeout=_SECONDS_BETWEEN_LOOKS)
            except queue.Empty:
                self._capacity()
            else:
                del running[task.number]
                if _may_be_spoilt(task, record := self._outcome(task, future)):
                    held.append((time.monotonic() + _HOLD_SECONDS, record))
                else:
                    yield record
            while held and held[0][0] <= time.monotonic():
                yield held.popleft()[1]

        for task in tasks:
            if not isinstance(task, Task):
                yield task
                continue
            future = running[task.number] = self._submit(task)
            future.add_done_callback(lambda done, task=task: finished.put((task, done)))
            while len(running) >= 2 * self._capacity():
                yield from collect()
        while running or held:
            yield from collect()

    @abstractmethod
    def environments(self) -> list[dict[str, Any]]: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _capacity(self) -> int:
        """Runs at a time. Also asked while no run ends, so that a pool notices lost workers."""

    @abstractmethod
    def _submit(self, task: Task) -> Any: ...

    def _outcome(self, task: Task, future: Any) -> Record:
        record: Record = future.result()
        return record


class LocalPool(Pool):
    """A thread for each job. One that cannot start its process leaves its task to the others."""

    def __init__(self, jobs: int) -> None:
        self._runner = Runner(free_memory() / jobs)
        self._waiting: queue.SimpleQueue[tuple[Task, Future[Record]] | None] = queue.SimpleQueue()
        self._threads: list[Job[None]] = []
        self._jobs, self._retired = jobs, 0
        self._lock = threading.Lock()

    def environments(self) -> list[dict[str, Any]]:
        return [environment()]

    def close(self) -> None:
        self._runner.close()
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            thread.done.wait()

    def _capacity(self) -> int:
        return max(1, self._jobs - self._retired)

    def _submit(self, task: Task) -> Any:
        with self._lock:
            if len(self._threads) < self._jobs:
                try:
                    self._threads.append(aside(self._serve))
                except CannotStart as refusal:
                    self._jobs = len(self._threads)
                    self._go_on_despite(refusal)
        future: Future[Record] = Future()
        self._waiting.put((task, future))
        return future

    def _serve(self) -> None:
        while waiting := self._waiting.get():
            task, future = waiting
            try:
                if (record := self._execute(task)) is None:
                    self._waiting.put(waiting)
                    return
                future.set_result(record)
            except Exception as error:
                future.set_exception(error)

    def _execute(self, task: Task) -> Record | None:
        """None if this thread is to retire."""
        # Those that retired may not have given back what they held by the first try.
        for _ in range(_TRIES_OF_THE_LAST):
            try:
                return self._runner.execute(task)
            except CannotStart as refusal:
                self._runner.release()
                with self._lock:
                    if len(self._threads) - self._retired > 1:
                        self._jobs, self._retired = len(self._threads), self._retired + 1
                        self._go_on_despite(refusal)
                        return None
                time.sleep(_SECONDS_BETWEEN_LOOKS)
        return self._runner.execute(task)

    def _go_on_despite(self, refusal: CannotStart) -> None:
        if self._jobs == self._retired:
            raise refusal
        warn_once(f"{refusal}, so fewer runs go at a time")


def _may_be_spoilt(task: Task, record: Record) -> bool:
    """A program may answer a signal by giving up, or with its best so far, and exit as usual."""
    status = record["status"]
    settled = status in ("unsat", "optimum") or (status == "sat" and record["cost"] is None)
    early = task.contender.kind == "external" and record["seconds"] < task.time_limit
    return status == "error" or (early and not settled)
