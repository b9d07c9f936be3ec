"""One swarm's search for a model of one formula, with CDCL beside it if that is asked for."""

import contextlib
import dataclasses
import functools
import os
from typing import TYPE_CHECKING

import numpy as np

from satswarm.cnf.answers import Status
from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import Packed, pack
from satswarm.cnf.simplify import clean, refuted
from satswarm.cnf.verify import accepted, confirm_refutation
from satswarm.engines.search import Search
from satswarm.engines.shares import may_go_to_graph_search
from satswarm.errors import VerificationError
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.problems.sat.modes.base import SatMode
from satswarm.problems.sat.modes.fast import Fast
from satswarm.problems.sat.modes.swarm_alone import Faithful, Reweighed
from satswarm.problems.sat.result import History
from satswarm.search.clock import Clock
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan, Progress
from satswarm.search.run import Mode, Run
from satswarm.support.patience import OutOfPatience, Patience
from satswarm.support.resources import require_memory
from satswarm.swarms.problem import NoFormula
from satswarm.swarms.swarm import Swarm

if TYPE_CHECKING:
    from satswarm.problems.sat.complete import CdclBeside


class SatRun(Run):
    """After `decide`, the attributes say how it went."""

    def __init__(self, formula: Formula, plan: Plan, clock: Clock) -> None:
        require_memory(formula.num_variables, len(formula.literals), 0)
        super().__init__(plan, clock)
        self._formula, self._original = formula, pack(formula)
        self._cdcl: CdclBeside | None = None
        self._refuted_by: str | None = None
        self.incumbent = SatIncumbent(self._original)
        self.mode: SatMode = Faithful(self._original, plan, self.incumbent)
        self.history = History()
        self._patience = Patience(len(formula.literals), self.should_stop)

    def decide(self, complete: bool, proof: str | os.PathLike[str] | None) -> None:
        """Search until there is an answer or a limit is met. `verdict` then checks the answer."""
        with contextlib.ExitStack() as stack:
            output = None
            if proof is not None:
                from satswarm.problems.sat.proof import ProofOutput

                output = stack.enter_context(contextlib.closing(ProofOutput(proof, self.clock)))
            if complete or output:
                from satswarm.problems.sat.complete import CdclBeside, CdclInTurns

                kind = CdclInTurns if self.plan.refine == "auto" else CdclBeside
                self._cdcl = kind(self._formula, self.incumbent, self.clock, output)
                stack.callback(self._cdcl.close)
                self.plan = self._cdcl.open(self.plan)
            if reason := self._cdcl and self.stop_reason():
                self.stopped_by = reason
            else:
                try:
                    with self.interruptible():
                        self._refute_or_search()
                except OutOfPatience:
                    self.stopped_by = str(self.stop_reason())
            self.incumbent.map_back_any_model()
            if self._cdcl and not (self.incumbent.claims_model or self._refuted_by):
                self._hear(self._cdcl)

    def verdict(self) -> tuple[Status, str | None]:
        """The verified status, and who found it. A model is the incumbent's `assignment`."""
        best = self.incumbent
        if self._refuted_by:
            return "unsat", self._refuted_by
        if not best.claims_model:
            return "unknown", None
        if not accepted(self._formula, best.assignment.view(bool)):
            raise VerificationError(
                f"PySAT rejects the {best.finder}'s model, seed {self.plan.seed}"
            )
        return "sat", best.finder

    def standing(self, meter: Meter) -> tuple[float, int]:
        return self.mode.lowest_cost(meter), self.incumbent.false_clauses

    def stop_reason(self) -> str | None:
        is_answered = self.incumbent.claims_model or (self._cdcl and self._cdcl.has_answer)
        if is_answered:
            return "answer"
        is_spent = self.plan.max_flips and self.mode.flips >= self.plan.max_flips
        return "flips" if is_spent else self.clock.stop_reason()

    def progress(self, meter: Meter, learned: dict[str, float] | None = None) -> Progress:
        progress = super().progress(meter, learned)
        if not (flips := self.mode.flips):
            return progress
        steps, costs, _ = self.mode.steered
        return dataclasses.replace(progress, flips=flips, steering_steps=steps, group_costs=costs)

    def follow(self, mode: Mode, swarm: Swarm, meter: Meter) -> Progress:
        if self.mode.refines and not meter.generation:
            learned = swarm.probabilities() | mode.probabilities()
            self.history.unrefined.append(self.progress(meter, learned))
        self.history.add(progress := super().follow(mode, swarm, meter))
        if self._cdcl:
            self._cdcl.take_turn(self.mode.recent)
        return progress

    def is_compiling_needless(self) -> bool:
        return super().is_compiling_needless() or bool(self._cdcl and self._cdcl.has_answer)

    def _refute_or_search(self) -> None:
        cleaned = self._patience.wait_for(clean, self._original)
        if self._patience.wait_for(refuted, cleaned):
            confirm_refutation(self._formula)
            self._refuted_by = "propagation"
        else:
            self._search(cleaned)

    def _search(self, cleaned: Packed) -> None:
        plan = self.plan
        if plan.swarm.mode is None:
            from satswarm.problems.sat.modes.walking import Walking

            self.mode = Walking(clean(self._original, copies=True), plan, self.incumbent)
        elif plan.refine == "reweigh":
            self.mode = Reweighed(self._original, plan, self.incumbent)
        elif plan.refine != "none":
            if graph_mode := self._graph_mode(cleaned):
                self.mode = graph_mode
                try:
                    return self._run_mode()
                except NoFormula:  # The swarm wants to see clauses, which a graph has none of.
                    self.plan, self.evaluations = plan, self.meter.evaluations if self.meter else 0
            self.mode = self._fast_mode(cleaned)
        self._run_mode()

    def _run_mode(self) -> None:
        self.plan, packed = self.mode.plan, self.mode.packed
        if not packed.num_clauses:
            self.incumbent.offer(0, np.zeros(packed.num_variables, np.uint8), "simplification")
            self.history.add(Progress(0, 0, self.clock.seconds(), 0.0, 0))
        elif reason := self.stop_reason():
            self.stopped_by = reason
        else:
            self.mode.search(self, self.history)

    def _graph_mode(self, cleaned: Packed) -> SatMode | None:
        if self.plan.refine != "auto" or not may_go_to_graph_search(cleaned):
            return None
        from satswarm.problems.coloring.sat_mode import coloring_mode

        return coloring_mode(cleaned, self, self.incumbent)

    def _fast_mode(self, cleaned: Packed) -> SatMode:
        plan = self.plan
        make = functools.partial(
            Search,
            cleaned,
            self.rng,
            plan.threads,
            refiner=plan.refine,
            simplifies=plan.simplify,
            should_stop=self.should_stop,
            steering=plan.swarm.rule_maker,
        )
        search = self._patience.wait_for(make)
        if search.packed.num_clauses and not self.should_stop():
            self._patience.wait_for(lambda: search.portfolio)
        return Fast(search, plan, self.incumbent)

    def _hear(self, cdcl: "CdclBeside") -> None:
        """When the swarm has used up its budget, CDCL still has the rest of the time."""
        if not (verdict := cdcl.verdict(waits=self.is_budget_spent)):
            if self.is_budget_spent:
                self.stopped_by = self.clock.stop_reason() or self.stopped_by
        elif verdict.model is None:
            self._refuted_by = verdict.finder
        else:
            self.incumbent.take_model(verdict.model.view(np.uint8), verdict.finder)
