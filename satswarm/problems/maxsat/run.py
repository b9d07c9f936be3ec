"""One search for the cheapest assignment of one formula."""

import contextlib
import functools
import math
from collections.abc import Callable

import numpy as np

from satswarm.cdcl.prover import Prover
from satswarm.cnf.simplify import clean, refuted
from satswarm.cnf.verify import confirm_refutation
from satswarm.errors import VerificationError
from satswarm.problems.maxsat.fast.deadline import Deadline
from satswarm.problems.maxsat.fast.hardening import harden
from satswarm.problems.maxsat.fast.mode import Fast, extra_threads
from satswarm.problems.maxsat.formula import WeightedFormula
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.problems.maxsat.landscape import Landscape
from satswarm.problems.maxsat.options import UNREFINED
from satswarm.problems.maxsat.packed import pack_wcnf
from satswarm.problems.maxsat.proofs.enumeration import can_enumerate, enumerate_best
from satswarm.problems.maxsat.proofs.prover import Finding, findings
from satswarm.problems.maxsat.proofs.throttle import Throttle
from satswarm.problems.maxsat.result import Improvement
from satswarm.problems.maxsat.simplification import simplified
from satswarm.search.clock import Clock
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan, Progress
from satswarm.search.run import Mode, Run
from satswarm.support.arrays import Bytes
from satswarm.support.resources import core_count, require_memory
from satswarm.swarms.swarm import Swarm

# Each batch of evaluations takes some tens of milliseconds, so that limits are met promptly.
_LITERALS_PER_BATCH = 20_000_000


class MaxsatRun(Run):
    """After `search`, the attributes say how it went. The incumbent is not verified yet.

    `proved_by` names what showed the incumbent optimal or, if it has no cost, that there is none.
    """

    def __init__(
        self,
        formula: WeightedFormula,
        plan: Plan,
        clock: Clock,
        on_improvement: Callable[[Improvement], object],
    ) -> None:
        super().__init__(plan, clock)
        self.incumbent = MaxsatIncumbent(pack_wcnf(formula), self._record)
        self.proved_by: str | None = None
        self.flips = 0
        self._hard, self._on_improvement = formula.hard, on_improvement
        self._deadline = Deadline(clock)
        self._prover: Prover[Finding] | None = None
        self._bound_by = "simplification"

    def search(self, complete: bool) -> None:
        original, plan = self.incumbent.formula, self.plan
        if refuted(clean(original.packed.select(original.is_hard))):
            confirm_refutation(self._hard)
            self.proved_by = "propagation"
            return
        fully = plan.simplify and plan.refine not in UNREFINED
        hardened = harden(original, self.rng, self.should_stop) if fully else None
        self._simple = hardened[0] if hardened else simplified(original, fully, self.should_stop)
        self.incumbent.floor = self._simple.floor
        if hardened:
            self.incumbent.consider(hardened[1], "simplification")
        reduced, restore = self._simple.formula, self._simple.reduction.restore
        if not reduced.packed.num_clauses:
            self.incumbent.consider(restore(np.zeros(0, np.uint8)), "simplification")
        elif complete and can_enumerate(reduced):
            self.proved_by = "enumeration"
            if (best := enumerate_best(reduced)) is not None:
                self.incumbent.floor += reduced.score(best).cost
                self.incumbent.consider(restore(best), "enumeration")
        elif not self.incumbent.is_optimal:
            self._search_beside_prover(complete)

    def standing(self, meter: Meter) -> tuple[float, int]:
        best = self.incumbent
        return math.inf if best.cost is None else best.cost, best.score.false_hard

    def follow(self, mode: Mode, swarm: Swarm, meter: Meter) -> Progress:
        self._poll()
        return super().follow(mode, swarm, meter)

    def _search_beside_prover(self, complete: bool) -> None:
        plan, packed = self.plan, self.incumbent.formula.packed
        literals, variables = len(packed.codes), packed.num_variables
        require_memory(variables, literals, plan.swarm.individuals * variables)
        # What the engines have found, in the simplified formula's variables.
        self._found = MaxsatIncumbent(self._simple.formula)
        if self.incumbent.cost is not None:
            self._found.consider(self._simple.reduction.project(self.incumbent.values))
        self._last_restored = self._found.values
        throttle = Throttle(self.incumbent, self.clock)
        with contextlib.ExitStack() as stack:
            if complete:
                job = self._hard, self._simple, self.incumbent, throttle, self.clock
                self._prover = Prover("PySAT", functools.partial(findings, *job))
                stack.callback(self._prover.close)
                stack.callback(throttle.close)
                if core_count() <= 1 + extra_threads(plan, literals):
                    throttle.start(self._prover)
            self._run_swarm(complete, max(1, _LITERALS_PER_BATCH // (literals + variables)))
            throttle.close()
            self._poll()
            self.wait_for(self._prover)
            self._poll()
        if self._deadline.mattered and self.is_budget_spent:
            self.stopped_by = "time"

    def _run_swarm(self, complete: bool, batch: int) -> None:
        if self.plan.refine in UNREFINED:
            landscape = Landscape(self.incumbent.formula, self.incumbent.consider)
            moves = self.plan.refine == "reweigh"
            mode = landscape.reweighing(self.plan.swarm.pacing) if moves else Mode()
            self.run_swarm(landscape, mode, batch)
        else:
            fast = Fast(self, self._found, self._poll, complete, self._deadline)
            self.run_swarm(fast.problem, fast, batch)
            self.flips = fast.flips

    def _poll(self) -> None:
        """Take in what the engines, on any thread, and the prover have found."""
        if (values := self._found.values) is not self._last_restored:
            self._last_restored = values
            self.incumbent.consider(self._simple.reduction.restore(values), "refiner")
        for finding in self._prover.findings() if self._prover else ():
            self._hear(*finding)

    def _hear(self, finder: str, model: Bytes | None, bound: int | None) -> None:
        best = self.incumbent
        if model is not None:
            best.consider(model, finder)
            if self.plan.refine not in UNREFINED:
                self._found.consider(self._simple.reduction.project(model))
        if bound is not None:
            best.floor = bound
            if (best.cost is not None and best.cost < bound) or (
                model is not None and best.cost != bound
            ):
                raise VerificationError(f"{finder}'s bound is at odds with a model in hand")
            self._bound_by = finder
            self._stop_if_optimal()
        elif model is None:
            if best.cost is not None:
                raise VerificationError(f"{finder}'s proof is at odds with a model in hand")
            self.proved_by = finder

    def _record(self) -> None:
        if (cost := self.incumbent.cost) is not None:
            evaluations = self.meter.evaluations if self.meter else 0
            self._on_improvement(Improvement(self.clock.seconds(), cost, evaluations))
            self._stop_if_optimal()

    def _stop_if_optimal(self) -> None:
        if self.incumbent.is_optimal:
            self.proved_by = self.proved_by or self._bound_by
            self.clock.stop("answer")
