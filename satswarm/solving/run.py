"""One swarm's search for a model of one formula."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify import Reduction, simplify
from satswarm.engines.portfolio import Portfolio
from satswarm.relaxation.unisat import UniSAT
from satswarm.solving import coupling
from satswarm.solving.clock import Clock
from satswarm.solving.incumbent import Incumbent, WatchedUniSAT
from satswarm.solving.loop import Meter, search
from satswarm.solving.result import History, Progress
from satswarm.support.lanes import LANES
from satswarm.support.resources import require_memory
from satswarm.swarms.registry import SwarmChoice
from satswarm.swarms.swarm import Swarm

# Each batch of evaluations takes some tens of milliseconds, so that limits are met promptly.
_LITERALS_PER_BATCH = 50_000_000


@dataclass(frozen=True)
class Plan:
    """A run's settings, already checked."""

    swarm: SwarmChoice
    refine: str
    seed: int
    max_generations: int | None
    threads: int
    simplify: bool
    normalized: bool
    callback: Callable[[Progress], object] | None


class Run:
    """After `search`, the attributes say how it went. Nothing here is verified yet."""

    def __init__(self, original: Packed, plan: Plan, clock: Clock) -> None:
        self.incumbent = Incumbent(original)
        self.history = History()
        self.steps: Counter[str] = Counter()
        self.finder = "swarm"
        self.stopped_by = "answer"
        self._original = original
        self._plan = plan
        self._clock = clock
        self._portfolio: Portfolio | None = None
        self._learned: dict[str, float] = {}

    def search(self, cleaned: Packed) -> None:
        """`cleaned` is the original formula made clean. Unit propagation must not refute it."""
        plan, packed = self._plan, self._original
        if plan.refine != "none":
            reduction = (
                simplify(cleaned, self._clock.should_stop)
                if plan.simplify
                else Reduction(cleaned, [])
            )
            packed, self.incumbent.restore = reduction.packed, reduction.restore
        if not packed.num_clauses:
            self.incumbent.offer(0, np.zeros(packed.num_variables, np.uint8))
            self.finder = "simplification"
            self.history.add(Progress(0, 0, self._clock.seconds(), 0.0, 0))
        elif reason := self._clock.stop_reason():
            self.stopped_by = reason
        else:
            self._run_swarm(packed)

    def _run_swarm(self, packed: Packed) -> None:
        plan, literals = self._plan, len(packed.codes)
        coordinates = plan.swarm.individuals * packed.num_variables
        require_memory(self._original.num_variables, literals, coordinates)
        rng = np.random.default_rng(plan.seed)
        cost = WatchedUniSAT(UniSAT(packed, normalized=plan.normalized), self.incumbent)
        batch = LANES * max(1, _LITERALS_PER_BATCH // (LANES * (literals + packed.num_variables)))
        meter = Meter(cost, self._stop_reason, batch=batch)
        if plan.refine != "none":
            self._portfolio = Portfolio(packed, plan.refine, rng, plan.threads)
            self.steps = self._portfolio.steps
        try:
            search(plan.swarm, meter, rng, plan.max_generations, lambda s: self._follow(s, meter))
        finally:
            if self._portfolio:
                self._portfolio.close()
        self.stopped_by = meter.stopped_by
        self.history.add(self._progress(meter))

    def _stop_reason(self) -> str | None:
        return "answer" if self.incumbent.claims_model else self._clock.stop_reason()

    def _follow(self, swarm: Swarm, meter: Meter) -> object:
        """What happens after each of the swarm's generations."""
        self._learned = swarm.probabilities()
        if self._portfolio:
            if not meter.generation:
                self._learned |= self._portfolio.shares()
                self.history.unrefined.append(self._progress(meter))
            coupling.refine(swarm, self._portfolio, self.incumbent, self._clock.should_stop)
            self._learned = self._learned | self._portfolio.shares()
            if self.incumbent.claims_model:
                # A model is a corner, where the cost is 0.
                self.finder, meter.best_cost = "refiner", 0.0
        self.history.add(progress := self._progress(meter))
        return self._plan.callback(progress) if self._plan.callback else None

    def _progress(self, meter: Meter) -> Progress:
        return Progress(
            meter.generation,
            meter.evaluations,
            self._clock.seconds(),
            meter.best_cost,
            self.incumbent.count(),
            self._learned,
        )
