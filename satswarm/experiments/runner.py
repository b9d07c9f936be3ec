"""Carry tasks out in warm worker processes, and turn whatever happens into a record."""

import math
import shutil
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from satswarm.experiments import worker
from satswarm.experiments.admission import Gate
from satswarm.experiments.contenders import PYSAT
from satswarm.experiments.tasks import Task
from satswarm.store import Record
from satswarm.support.child import Child, ChildFailed

# A swarm stops by itself. This is for one whose own code hangs.
_GRACE_SECONDS = 10
_LIMITS = ("time_limit", "max_generations", "max_evaluations")


class _Worker:
    def __init__(self, kind: str) -> None:
        self.child = Child(runs_programs=kind == "external")
        self.kind = kind
        self.loaded: tuple[str, dict[str, Any]] | None = None
        # For a program's copy of the instance, written anew each run in case it was changed.
        self.folder = Path(tempfile.mkdtemp(prefix="satswarm-")) if kind == "external" else None

    def load(self, task: Task) -> dict[str, Any]:
        name = task.instance.name
        if not self.loaded or self.loaded[0] != name:
            self.loaded = None
            facts = self.child.call(worker.load, task.data, name, task.settings, timeout=None)
            self.loaded = name, facts
        return self.loaded[1]

    def close(self) -> None:
        self.child.kill()
        if self.folder:
            shutil.rmtree(self.folder, ignore_errors=True)


class Runner:
    """Each calling thread gets a worker for each kind of contender.

    A baseline is stopped by killing its worker, which leaves the swarms' worker warm. A run
    that needs more than `memory_share` bytes waits until it has the runner to itself.
    """

    def __init__(self, memory_share: float) -> None:
        self._memory_share = memory_share
        self._gate = Gate()
        self._workers: dict[tuple[int, str], _Worker] = {}
        self._lock = threading.Lock()
        self._closed = False

    def execute(self, task: Task) -> Record:
        """A signal from outside may be what ended a run, so a failed one is done once more."""
        record, trouble = self._attempt(task)
        if trouble:
            record, again = self._attempt(task)
            if not again:
                remarks = record["message"], f"the run was done again (at first: {trouble})"
                record["message"] = "; ".join(filter(None, remarks))
        return record

    def _attempt(self, task: Task) -> tuple[Record, str | None]:
        facts: dict[str, Any] = {}
        try:
            with self._gate.together():
                mine = self._worker(task.contender.kind, task.settings["problem"])
                facts = mine.load(task)
                if mine.kind == "swarm":
                    outcome = _run_swarm(mine, task, self._memory_share)
                else:
                    outcome = (_run_program if mine.folder else _run_pysat)(mine, task)
            if not outcome:
                with self._gate.alone():
                    outcome = _run_swarm(mine, task, math.inf)
        except ChildFailed as failure:
            return task.record("error", **(facts | {"message": str(failure)})), str(failure)
        trouble = "a signal ended the run" if outcome.pop("signalled", False) else None
        return task.record(**(facts | outcome)), trouble

    def release(self) -> None:
        """End the calling thread's workers."""
        with self._lock:
            for key in [key for key in self._workers if key[0] == threading.get_ident()]:
                self._workers.pop(key).close()

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for each in self._workers.values():
                each.close()

    def _worker(self, kind: str, problem: str) -> _Worker:
        key = threading.get_ident(), kind
        with self._lock:
            if self._closed:
                raise ChildFailed("the batch was stopped")
            if old := self._workers.get(key):
                if old.child.alive:
                    return old
                old.close()
            new = self._workers[key] = _Worker(kind)
        new.child.call(worker.prepare, kind, problem, timeout=None)
        return new


def _run_swarm(mine: _Worker, task: Task, memory: float) -> dict[str, Any]:
    keywords = {
        "refine": task.contender.refine or "none",
        "params": task.contender.params,
        "seed": task.seed,
        "threads": 1,
        **{name: task.settings[name] for name in _LIMITS},
    }
    if task.settings["max_flips"]:
        keywords["max_flips"] = task.settings["max_flips"]
    patience = 1.5 * task.time_limit + _GRACE_SECONDS
    try:
        return mine.child.call(worker.run_swarm, task.swarm, keywords, memory, timeout=patience)
    except TimeoutError:
        return {"status": "error", "message": f"the swarm had not stopped after {patience:g} s"}


def _run_program(mine: _Worker, task: Task) -> dict[str, Any]:
    arguments = task.contender.command, mine.folder, task.seed, task.time_limit
    outcome = mine.child.call(worker.run_program, *arguments, timeout=None)
    if outcome["seconds"] >= task.time_limit:
        mine.close()  # This also ends whatever the program started.
    return outcome


def _run_pysat(mine: _Worker, task: Task) -> dict[str, Any]:
    name = task.contender.solver.removeprefix(PYSAT)
    limit, start = task.time_limit, time.perf_counter()
    try:
        answer, seconds = mine.child.call(worker.call, "run_pysat", name, timeout=limit)
    except TimeoutError:
        return {"status": "unknown", "seconds": time.perf_counter() - start}
    if seconds >= limit:
        return {"status": "unknown", "seconds": seconds}
    outcome: dict[str, Any] = mine.child.call(worker.call, "judge", answer, timeout=None)
    return outcome | {"seconds": seconds}
