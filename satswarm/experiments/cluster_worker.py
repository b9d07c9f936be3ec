"""A batch's side on a Dask worker. It outlives neither the batch nor a client that is killed."""

import threading
import time
from typing import Any

from satswarm.experiments.runner import Runner
from satswarm.experiments.tasks import Task
from satswarm.store import Record
from satswarm.support.resources import free_memory
from satswarm.support.threads import aside

_SECONDS_BETWEEN_LOOKS = 0.25
# A live client keeps tasks queued, so a pause this long is rare, and costs it one start-up.
_MOST_IDLE_SECONDS = 3

_lock = threading.Lock()
_batches: dict[str, "_BatchRunner"] = {}


class _BatchRunner:
    """Runs one batch's tasks on this worker. `keys` holds the Dask keys of the tasks under way."""

    def __init__(self, token: str, worker: Any) -> None:
        memory = min(free_memory(), worker.memory_manager.memory_limit or free_memory())
        self.runner = Runner(memory / worker.state.nthreads)
        self.keys: set[str] = set()
        self.last_busy = time.monotonic()
        aside(self._watch, token, worker)

    def _watch(self, token: str, worker: Any) -> None:
        while True:
            time.sleep(_SECONDS_BETWEEN_LOOKS)
            with _lock:
                if _batches.get(token) is not self:
                    return
                if self._abandoned(worker):
                    _batches.pop(token).runner.close()

    def _abandoned(self, worker: Any) -> bool:
        """The scheduler cancels a lost client's tasks, but Dask cannot stop one that has begun."""
        if worker.status.name in ("closing", "closed", "failed"):
            return True
        if not self.keys:
            return time.monotonic() - self.last_busy > _MOST_IDLE_SECONDS
        tasks = map(worker.state.tasks.get, self.keys)
        return all(task is None or task.state == "cancelled" for task in tasks)


def execute(token: str, task: Task) -> Record:
    from distributed import Reschedule, get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()
    with _lock:
        mine = _batches[token] = _batches.get(token) or _BatchRunner(token, worker)
        mine.keys.add(key)
    try:
        record = mine.runner.execute(task)
    finally:
        with _lock:
            mine.keys.discard(key)
            mine.last_busy = time.monotonic()
    if _batches.get(token) is not mine:  # The run was cut short; its record must not count.
        raise Reschedule
    return record


def release(token: str) -> None:
    with _lock:
        if token in _batches:
            _batches.pop(token).runner.close()
