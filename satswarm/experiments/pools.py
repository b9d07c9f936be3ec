"""Keep a number of seats busy with tasks: here, this machine's cores."""

import queue
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from satswarm.experiments.environment import environment
from satswarm.experiments.runner import Runner
from satswarm.experiments.tasks import Task
from satswarm.store import Record
from satswarm.support.resources import free_memory

_SECONDS_BETWEEN_LOOKS = 1


class Pool(ABC):
    def records(self, tasks: Iterable[Task | Record]) -> Iterator[Record]:
        """Each task's record as it ends. Only a few tasks are held at a time."""
        finished: queue.SimpleQueue[tuple[Task, Any]] = queue.SimpleQueue()
        # A Dask future that nobody holds is cancelled.
        running: dict[int, Any] = {}

        def collect() -> Record:
            while True:
                try:
                    task, future = finished.get(timeout=_SECONDS_BETWEEN_LOOKS)
                except queue.Empty:
                    self._seats()
                else:
                    del running[task.number]
                    return self._outcome(task, future)

        for task in tasks:
            if not isinstance(task, Task):
                yield task
                continue
            future = running[task.number] = self._submit(task)
            future.add_done_callback(lambda done, task=task: finished.put((task, done)))
            while len(running) >= 2 * self._seats():
                yield collect()
        while running:
            yield collect()

    @abstractmethod
    def environments(self) -> list[dict[str, Any]]: ...

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _seats(self) -> int:
        """Also asked while no run ends, so that a pool can tell what has become of its seats."""

    @abstractmethod
    def _submit(self, task: Task) -> Any: ...

    def _outcome(self, task: Task, future: Any) -> Record:
        record: Record = future.result()
        return record


class LocalPool(Pool):
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._runner = Runner(free_memory() / jobs)
        self._threads = ThreadPoolExecutor(jobs, "satswarm")

    def environments(self) -> list[dict[str, Any]]:
        return [environment()]

    def close(self) -> None:
        self._runner.close()
        self._threads.shutdown(cancel_futures=True)

    def _seats(self) -> int:
        return self._jobs

    def _submit(self, task: Task) -> Any:
        return self._threads.submit(self._runner.execute, task)
