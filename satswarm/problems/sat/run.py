"""One swarm's search for a model of one formula, with CDCL beside it if that is asked for."""

import contextlib
import dataclasses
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
from satswarm.support.lanes import LANES
from satswarm.support.resources import core_count, require_memory, threads_that_fit
from satswarm.swarms.problem import NoFormula
from satswarm.swarms.swarm import Swarm

if TYPE_CHECKING:
    from satswarm.problems.sat.partner import Partner
    from satswarm.problems.sat.proof import ProofOutput

# Each batch of evaluations takes some tens of milliseconds, so that limits are met promptly.
_LITERALS_PER_BATCH = 50_000_000
# Where CDCL has no hope within so many seconds, it is not left a core.
_LONG_RUN = 10


class SatRun(Run):
    """After `decide`, the attributes say how it went."""

    def __init__(self, formula: Formula, plan: Plan, clock: Clock) -> None:
        require_memory(formula.num_variables, len(formula.literals), 0)
        super().__init__(plan, clock)
        self._formula, self._original = formula, pack(formula)
        self._partner: Partner | None = None
        self._refuted_by: str | None = None
        self._waits = False
        self.incumbent = SatIncumbent(self._original)
        self.mode: SatMode = Faithful(self._original, plan, self.incumbent)
        self.history = History()

    def decide(self, complete: bool, proof: str | os.PathLike[str] | None) -> None:
        """Search until there is an answer or a limit is met. `verdict` then checks the answer."""
        with contextlib.ExitStack() as stack:
            output = None
            if proof is not None:
                from satswarm.problems.sat.proof import ProofOutput

                output = stack.enter_context(contextlib.closing(ProofOutput(proof, self.clock)))
            if complete or output:
                from satswarm.problems.sat.partner import Partner

                leads = self.plan.refine == "auto"
                self._partner = Partner(self._formula, self.incumbent, self.clock, output, leads)
                stack.callback(self._partner.close)
                if leads:
                    self._open(self._partner)
            if reason := self._partner and self.stop_reason():
                self.stopped_by = reason
            else:
                with self.interruptible():
                    self._refute_or_search(output)
            self.incumbent.map_back_any_model()
            if self._partner and not (self.incumbent.claims_model or self._refuted_by):
                self._hear(self._partner)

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
        is_answered = self.incumbent.claims_model or (self._partner and self._partner.has_answer)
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
        if self._partner:
            self._partner.take_turn(self.mode.recent)
        return progress

    def is_compiling_needless(self) -> bool:
        return super().is_compiling_needless() or bool(self._partner and self._partner.has_answer)

    def _refute_or_search(self, proof: "ProofOutput | None") -> None:
        has_begun = self._partner and self._partner.leads
        if not refuted(cleaned := clean(self._original)):
            if self._partner and not has_begun:
                self._partner.open(self.plan.threads)
            self._search(cleaned)
        elif proof and has_begun:  # The child may be writing already, so the proof is left to it.
            self._waits = True
        else:
            confirm_refutation(self._formula)
            if proof:  # The empty clause is the whole proof.
                proof.write_whole(b"0\n")
            self._refuted_by = "propagation"

    def _search(self, cleaned: Packed) -> None:
        plan = self.plan
        if plan.swarm.kind.is_baseline:
            self.mode = Faithful(clean(self._original, copies=True), plan, self.incumbent)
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
        literals, variables = len(packed.codes), packed.num_variables
        if not packed.num_clauses:
            self.incumbent.offer(0, np.zeros(variables, np.uint8), "simplification")
            self.history.add(Progress(0, 0, self.clock.seconds(), 0.0, 0))
        elif reason := self.stop_reason():
            self.stopped_by = reason
        elif self.plan.swarm.kind.is_baseline:
            from satswarm.problems.sat.modes.walking import walk

            self.stopped_by = walk(self, self.mode, self.history)
        else:
            coordinates = self.plan.swarm.individuals * variables
            require_memory(self._original.num_variables, literals, coordinates)
            batch = LANES * max(1, _LITERALS_PER_BATCH // (LANES * (literals + variables)))
            self.history.add(self.run_swarm(self.mode.problem(), self.mode, batch))

    def _graph_mode(self, cleaned: Packed) -> SatMode | None:
        if self.plan.refine != "auto" or not may_go_to_graph_search(cleaned):
            return None
        from satswarm.problems.coloring.sat_mode import coloring_mode

        return coloring_mode(cleaned, self, self.incumbent)

    def _fast_mode(self, cleaned: Packed) -> SatMode:
        plan = self.plan
        search = Search(
            cleaned,
            self.rng,
            plan.threads,
            refiner=plan.refine,
            simplifies=plan.simplify,
            should_stop=self.should_stop,
            steering=plan.swarm.rule_maker,
        )
        return Fast(search, plan, self.incumbent)

    def _open(self, partner: "Partner") -> None:
        if self.plan.threads_are_default and partner.outlook.is_hopeless_for(_LONG_RUN):
            self.plan = dataclasses.replace(self.plan, threads=threads_that_fit(core_count()))
        partner.open(self.plan.threads)

    def _hear(self, partner: "Partner") -> None:
        """When the swarm has used up its budget, the partner still has the rest of the time."""
        if not (heard := partner.verdict(waits := self._waits or self.is_budget_spent)):
            if waits:
                self.stopped_by = self.clock.stop_reason() or self.stopped_by
        elif (model := heard[0].model) is None:
            self._refuted_by = heard[1]
        else:
            self.incumbent.take_model(model.view(np.uint8), heard[1])
