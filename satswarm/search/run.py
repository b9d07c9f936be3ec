"""How a run is wired, whatever its problem: limits, counts, progress and the wait for a proof."""

import contextlib
from abc import ABC, abstractmethod
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from satswarm.search.clock import Clock
from satswarm.search.loop import Meter, search
from satswarm.search.plan import Plan, Progress
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.swarms.problem import Problem
from satswarm.swarms.swarm import Swarm

if TYPE_CHECKING:
    from satswarm.search.prover import Prover

_SECONDS_BETWEEN_LOOKS = 0.01


class Mode:
    """What is done around a swarm's generations. By default nothing is."""

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        """Called after each generation, the first population included."""

    def probabilities(self) -> dict[str, float]:
        """Any learned probabilities, by name, for the run's history."""
        return {}

    def close(self) -> None:
        """Release whatever the search took."""


class Run(ABC):
    """One call's searches, which share its limits, its counts and its random numbers."""

    def __init__(self, plan: Plan, clock: Clock) -> None:
        self.plan = plan
        self.clock = clock
        self.rng = np.random.default_rng(plan.seed)
        self.stopped_by = "answer"
        # The latest search's, which counts on from those before it.
        self.meter: Meter | None = None
        self.generations = self.evaluations = 0
        self._learned: dict[str, float] = {}

    @abstractmethod
    def standing(self, meter: Meter) -> tuple[float, int]:
        """The `cost` and `false_clauses` of a `Progress`."""

    def stop_reason(self) -> str | None:
        """Asked after each batch of evaluations."""
        return self.clock.stop_reason()

    def should_stop(self) -> bool:
        return self.stop_reason() is not None

    @contextlib.contextmanager
    def interruptible(self) -> Iterator[None]:
        """A signal ends this block at once if it waits for the compiler. The incumbent stands."""
        try:
            with abandon_compiling_when(lambda: self.clock.stop_reason() == "interrupt"):
                yield
        except CompilingAbandoned:
            self.stopped_by = "interrupt"

    def follow(self, mode: Mode, swarm: Swarm, meter: Meter) -> Progress:
        mode.follow(swarm, meter)
        return self.progress(meter, swarm.probabilities() | mode.probabilities())

    def progress(self, meter: Meter, learned: dict[str, float] | None = None) -> Progress:
        self._learned = self._learned if learned is None else learned
        counts = self.generations + meter.generation, meter.evaluations
        return Progress(*counts, self.clock.seconds(), *self.standing(meter), self._learned)

    def run_swarm(self, problem: Problem, mode: Mode, batch: int) -> Progress:
        """Search until a limit is met, checking every `batch` evaluations. Closes `mode`."""
        plan, most = self.plan, self.plan.max_generations
        meter = self.meter = Meter(problem, self.stop_reason, plan.max_evaluations, batch)
        meter.evaluations = self.evaluations

        def after_generation(swarm: Swarm) -> object:
            progress = self.follow(mode, swarm, meter)
            return plan.callback and plan.callback(progress)

        with contextlib.closing(mode), self.interruptible():
            search(plan.swarm, meter, self.rng, most and most - self.generations, after_generation)
        self.stopped_by = meter.stopped_by or "interrupt"
        last = self.progress(meter)
        self.generations, self.evaluations = last.generation, last.evaluations
        return last

    @property
    def is_budget_spent(self) -> bool:
        return self.stopped_by in ("generations", "evaluations")

    def wait_for(self, prover: "Prover[Any] | None") -> None:
        """When the swarm has used up its budget, a prover still has the rest of the time."""
        if prover and self.is_budget_spent:
            while not (self.clock.should_stop() or prover.ended.wait(_SECONDS_BETWEEN_LOOKS)):
                pass
            self.stopped_by = self.clock.stop_reason() or self.stopped_by
