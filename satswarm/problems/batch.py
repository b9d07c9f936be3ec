"""What each problem's `batch.py` provides as `RUNS`, and the parts that they share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from satswarm.errors import SatswarmError
from satswarm.search.plan import Progress
from satswarm.support import programs
from satswarm.swarms.registry import SolverLike, SwarmChoice, choose_swarm

# The fields of a run's record that a problem fills in.
Outcome = dict[str, Any]
# Each point is [seconds, evaluations, cost, false clauses], and then any flips.
Curve = list[list[Any]]

# From SIGTERM to SIGKILL, for a program that optimises: time to print a model of millions.
GRACE_SECONDS = 2

_GENERATIONS_GROWTH = 1.3
_SECONDS_GROWTH = 1.1
_MISS_PENALTY = 10
_LEAST_EFFORT = 1e-6
# Too little to outweigh any real difference in cost.
_TIE_BREAK = 1e-9


class Runs(ABC):
    """One instance, held in a worker process for the runs of any contender.

    `size` counts its variables and clauses, and `remarks` are the reader's warnings.
    """

    size: tuple[int, int]
    remarks: list[str]
    grace: float = 0

    @abstractmethod
    def __init__(self, data: bytes, name: str, options: Mapping[str, Any]) -> None: ...

    @staticmethod
    def choose_swarm(solver: SolverLike, params: Mapping[str, Any], refine: str) -> SwarmChoice:
        """The swarm with the defaults that it has on this problem."""
        return choose_swarm(solver, params, refine)

    @staticmethod
    @abstractmethod
    def loss(record: Outcome, settings: Mapping[str, Any]) -> float:
        """What tuning minimises, as a mean over runs."""

    @abstractmethod
    def run_swarm(self, swarm: SolverLike, keywords: dict[str, Any]) -> Outcome: ...

    @abstractmethod
    def fill_slots(self, command: Sequence[str], folder: Path) -> dict[str, object]:
        """Write the clean copies that a program asks for, and give each slot's value."""

    @abstractmethod
    def judge_program(self, ran: programs.Transcript, limit: float) -> Outcome:
        """Check what a program printed. No claim is taken on trust."""


def fields_of(result: Any, *names: str) -> Outcome:
    if result.stopped_by == "interrupt":
        raise SatswarmError("a signal ended the run")
    return {name: getattr(result, name) for name in ("status", "seconds", "evaluations", *names)}


def progress_curve(history: Sequence[Progress], with_flips: bool = False) -> Curve:
    """Points at geometrically growing generations, and the last."""
    kept = list(history[:1])
    for point in history[1:]:
        if point is history[-1] or point.generation >= _GENERATIONS_GROWTH * kept[-1].generation:
            kept.append(point)
    return [
        [round(at.seconds, 6), at.evaluations, at.cost, at.false_clauses, *[at.flips] * with_flips]
        for at in kept
    ]


def improvement_curve(claims: Curve, end: list[Any]) -> Curve:
    """The improvements among `claims`, down to the checked cost at `end` and no further.

    The first is kept, and the last in each of a row of geometrically growing spans of time.
    """
    curve: Curve = []
    for point in [*claims, end]:
        if end[2] <= point[2] < (curve[-1][2] if curve else math.inf):
            curve.append(point)
    latest = {math.floor(math.log(max(at[0], 1e-6), _SECONDS_GROWTH)): at for at in curve[1:]}
    return [[round(at[0], 6), *at[1:], None] for at in [curve[0], *latest.values()]]


def effort_loss(record: Outcome, settings: Mapping[str, Any]) -> float:
    """The logarithm of the effort to an answer. Counting a miss's false clauses grades misses."""
    effort, limit, least = "seconds", "time_limit", 0
    # Evaluations leave out an engine's work.
    if settings["max_evaluations"] and record["refine"] in ("none", "reweigh"):
        effort, limit, least = "evaluations", "max_evaluations", 1
    elif settings.get("max_flips") and not record["refine"]:
        effort, limit, least = "flips", "max_flips", 1
    if record["status"] == "unknown":
        return math.log(_MISS_PENALTY * settings[limit] * max(1, fewest_false(record)))
    return math.log(max(least, record[effort]) if least else _LEAST_EFFORT + record[effort])


def fewest_false(record: Outcome) -> int:
    """A run that ended before its first generation has no count, and is given the worst."""
    return int(record["clauses" if record["false_clauses"] is None else "false_clauses"])


def tie_break(record: Outcome) -> float:
    """Of two runs that reach the same cost, the one that needed fewer evaluations is better."""
    return _TIE_BREAK * math.log1p(record["curve"][-1][1])
