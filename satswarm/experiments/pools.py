"""Spread tasks over this machine's cores, or over a Dask cluster."""

import contextlib
import queue
import uuid
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from satswarm.errors import SatswarmError, SettingsError
from satswarm.experiments.environment import environment
from satswarm.experiments.runner import Runner
from satswarm.experiments.tasks import Task
from satswarm.store import Record

_CONNECT_SECONDS = 10


class Pool(ABC):
    def records(self, tasks: Iterable[Task | Record]) -> Iterator[Record]:
        """Each task's record as it ends. Only a few tasks are held at a time."""
        finished: queue.SimpleQueue[tuple[Task, Any]] = queue.SimpleQueue()
        # A Dask future that nobody holds is cancelled.
        running: dict[int, Any] = {}

        def collect() -> Record:
            task, future = finished.get()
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
    def _seats(self) -> int: ...

    @abstractmethod
    def _submit(self, task: Task) -> Any: ...

    def _outcome(self, task: Task, future: Any) -> Record:
        record: Record = future.result()
        return record


class LocalPool(Pool):
    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._runner = Runner()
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


class ClusterPool(Pool):
    """Dask gives a lost worker's tasks to another, and each still yields one record."""

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            hint = 'run `pip install ".[cluster]"` in the satswarm checkout'
            raise SatswarmError(f"--scheduler needs Dask: {hint}") from None
        try:
            self._client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise SettingsError(f"no Dask scheduler answers at {address}: {error}") from None
        self._token = uuid.uuid4().hex

    def environments(self) -> list[dict[str, Any]]:
        try:
            self._client.wait_for_workers(1)
            return list(self._client.run(environment).values())
        except ImportError as error:
            raise SatswarmError(f"install satswarm on each Dask worker: {error}") from None

    def close(self) -> None:
        if self._client.status == "running":
            with contextlib.suppress(OSError):
                self._client.run(_release, self._token, on_error="ignore")
        self._client.close()

    def _seats(self) -> int:
        return max(1, sum(self._client.nthreads().values()))

    def _submit(self, task: Task) -> Any:
        key = f"satswarm-{self._token}-{task.number}"
        return self._client.submit(_execute, self._token, task, key=key)

    def _outcome(self, task: Task, future: Any) -> Record:
        if future.status == "error":
            return task.record("error", message=f"on the cluster: {future.exception()}")
        if future.status == "cancelled":
            raise SatswarmError("the Dask scheduler is gone; the same command resumes the batch")
        return super()._outcome(task, future)


# On a Dask worker: the runner of each batch that it serves.
_runners: dict[str, Runner] = {}


def _execute(token: str, task: Task) -> Record:
    return _runners.setdefault(token, Runner()).execute(task)


def _release(token: str) -> None:
    _runners.setdefault(token, Runner()).close()
