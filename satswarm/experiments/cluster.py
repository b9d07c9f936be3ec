"""Spread tasks over a Dask cluster."""

import contextlib
import logging
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import CancelledError
from typing import Any

from satswarm.errors import SatswarmError, SettingsError
from satswarm.experiments import cluster_worker
from satswarm.experiments.environment import environment
from satswarm.experiments.pools import LocalPool, Pool
from satswarm.experiments.tasks import Task
from satswarm.store import Record
from satswarm.support import checks
from satswarm.support.messages import warn
from satswarm.support.resources import core_count

_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_ASKS = 0.2
_DASK_LOG = logging.getLogger("distributed.client")


def open_pool(jobs: int | None, scheduler: str | None) -> Pool:
    jobs = checks.optional_whole_number("jobs", jobs, 1) or core_count()
    return LocalPool(jobs) if scheduler is None else ClusterPool(scheduler)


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
        self._address = address
        self._token = uuid.uuid4().hex
        self._had_no_workers = False
        _DASK_LOG.addFilter(_is_news)

    def environments(self) -> list[dict[str, Any]]:
        while not self._threads():
            time.sleep(_SECONDS_BETWEEN_ASKS)
        try:
            with self._connected():
                return list(self._client.run(environment).values())
        except ImportError as error:
            raise SatswarmError(f"install satswarm on each Dask worker: {error}") from None

    def close(self) -> None:
        with contextlib.suppress(SatswarmError), self._connected():
            self._client.run(cluster_worker.release, self._token, on_error="ignore")
        self._client.close()
        _DASK_LOG.removeFilter(_is_news)

    def _capacity(self) -> int:
        return max(1, self._threads())

    def _submit(self, task: Task) -> Any:
        key = f"satswarm-{self._token}-{task.number}"
        with self._connected():
            return self._client.submit(cluster_worker.execute, self._token, task, key=key)

    def _outcome(self, task: Task, future: Any) -> Record:
        with self._connected():
            if future.status == "error":
                return task.record("error", message=f"on the cluster: {future.exception()}")
            return super()._outcome(task, future)

    def _threads(self) -> int:
        """Workers may be queued behind other jobs, so having none is no error."""
        with self._connected():
            count: int = sum(self._client.nthreads().values())
        if not count and not self._had_no_workers:
            warn(f"the Dask scheduler at {self._address} has no workers; waiting for one to join")
        self._had_no_workers = not count
        return count

    @contextlib.contextmanager
    def _connected(self) -> Iterator[None]:
        """Dask tells of a lost scheduler in many ways, by where the client happens to be."""
        lost = SatswarmError(
            f"the Dask scheduler at {self._address} is gone; the same command resumes the batch"
        )
        if self._client.status != "running":
            raise lost
        try:
            yield
        except (OSError, CancelledError):
            raise lost from None
        except Exception:
            if self._client.status == "running":
                raise
            raise lost from None


def _is_news(entry: logging.LogRecord) -> bool:
    """The client logs a traceback for each try to reach a lost scheduler. The pool says it once."""
    return not (entry.exc_info or "reconnect" in entry.getMessage())
