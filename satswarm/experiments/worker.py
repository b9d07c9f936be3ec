"""What a worker process does. It holds one instance at a time, between calls from its runner."""

import gc
import math
import pickle
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from satswarm.problems import problem_spec
from satswarm.problems.batch import Outcome, Runs
from satswarm.support import programs
from satswarm.support.child import excuse, signals_received
from satswarm.support.jit.waiting import seconds_preparing
from satswarm.support.resources import MemoryShortage, memory_share

_held: list[Runs] = []


def prepare(kind: str, problem: str) -> None:
    spec = problem_spec(problem)
    spec.module("batch")
    if kind == "swarm":  # Baselines restart often, and need none of the search's code.
        spec.module(spec.search)
        # A run's clock stands still while kernels compile, and so must the runner's patience.
        excuse(seconds_preparing)
    # Otherwise a collection among the libraries' objects lands in some run's time.
    gc.freeze()


def load(data: bytes, name: str, settings: dict[str, Any]) -> Outcome:
    _held.clear()
    _held.append(runs := problem_spec(settings["problem"]).runs(data, name, settings["options"]))
    variables, clauses = runs.size
    return {"variables": variables, "clauses": clauses, "message": "; ".join(runs.remarks) or None}


def run_swarm(swarm: bytes, keywords: dict[str, Any], memory: float) -> Outcome:
    """Nothing, if the search needs more than its share of `memory` bytes."""
    try:
        with memory_share(memory):
            return _held[0].run_swarm(pickle.loads(swarm), keywords)
    except MemoryShortage:
        if memory == math.inf:
            raise
        return {}


def run_program(command: Sequence[str], folder: Path, seed: int, limit: float) -> Outcome:
    runs = _held[0]
    slots = runs.fill_slots(command, folder) | {"{seed}": seed}
    signals = signals_received()
    ran = programs.run(programs.filled(command, slots), limit, runs.grace)
    signalled = ran.seconds < limit and (ran.signalled or signals_received() > signals)
    return runs.judge_program(ran, limit) | {"seconds": ran.seconds, "signalled": signalled}


def call(method: str, *arguments: Any) -> Any:
    return getattr(_held[0], method)(*arguments)
