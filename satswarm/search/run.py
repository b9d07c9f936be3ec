"""How a run is wired, whatever its problem: limits, counts, progress and the wait for a proof."""

import contextlib
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from satswarm.errors import VerificationError
from satswarm.search.clock import Clock
from satswarm.search.loop import Meter, search
from satswarm.search.plan import Plan, Progress
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.messages import cause_of, warn
from satswarm.support.outfile import WriteError
from satswarm.support.resources import MemoryShortage, has_memory_share, room_kept_for_the_check
from satswarm.swarms.problem import Problem
from satswarm.swarms.swarm import Swarm

if TYPE_CHECKING:
    from satswarm.cdcl.prover import Prover

Result = TypeVar("Result")

# An output has failed, so nothing can be printed; or an answer has, so none is to be trusted.
_NOT_OF_THE_SEARCH = WriteError, BrokenPipeError, VerificationError
_BEST = "_satswarm_best"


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

    def is_compiling_needless(self) -> bool:
        return self.clock.stop_reason() == "interrupt"

    @contextlib.contextmanager
    def interruptible(self) -> Iterator[None]:
        """A signal ends this block at once if it waits for the compiler. The incumbent stands."""
        try:
            with abandon_compiling_when(self.is_compiling_needless):
                yield
        except CompilingAbandoned:
            self.stopped_by = "interrupt"

    def concluded(
        self,
        search: Callable[[], object],
        has_answer: Callable[[], bool],
        result: Callable[[], Result],
    ) -> Result:
        """The `result` after the `search`, whose answer so far is not lost if it fails.

        When memory runs out, that only ends the search, except in a batch, whose figures it
        would distort. Any other exception is raised, and `best_before` gives its result.
        """
        try:
            with room_kept_for_the_check(), self.interruptible():
                search()
        except Exception as error:
            if not has_answer() or has_memory_share() or isinstance(error, _NOT_OF_THE_SEARCH):
                raise
            if not isinstance(error, MemoryError | MemoryShortage):
                self.stopped_by = "error"
                with contextlib.suppress(Exception):
                    vars(error)[_BEST] = result()
                raise
            self.stopped_by = "memory"
            warn(f"the search ends early, with its best answer so far: {cause_of(error)}")
        return result()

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
        return self.stopped_by in ("generations", "evaluations", "flips")

    def wait_for(self, prover: "Prover[Any] | None") -> None:
        """When the swarm has used up its budget, a prover still has the rest of the time."""
        if prover and self.is_budget_spent:
            prover.let_run(math.inf, self.clock.should_stop)
            self.stopped_by = self.clock.stop_reason() or self.stopped_by


def best_before(error: Exception) -> Any:
    """The checked result of the run that `error` ended, if that had an answer."""
    return vars(error).get(_BEST)
