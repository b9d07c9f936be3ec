"""Attempts at one number of colours: on the graph itself, or through its CNF."""

import dataclasses
from typing import Any, NamedTuple

import numpy as np

from satswarm.cdcl.asking import Verdict
from satswarm.cdcl.prover import Prover
from satswarm.problems.coloring.encoding import encode_coloring
from satswarm.problems.coloring.engines.neighbours import Neighbours
from satswarm.problems.coloring.memetic import Memetic
from satswarm.problems.coloring.problem import Colorings
from satswarm.problems.coloring.prover import reason_to_skip, start_cadical
from satswarm.problems.sat.modes import FINDERS
from satswarm.search.clock import Clock
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan
from satswarm.search.run import Run
from satswarm.support.arrays import Ints
from satswarm.support.resources import require_memory

# Starting CaDiCaL takes about as long as this many tabu steps, which settle most graphs.
_STEPS_BEFORE_PROVER = 500_000
# Each batch of evaluations takes some tens of milliseconds, so that limits are met promptly.
_EDGES_PER_BATCH = 10_000_000
# A count is 4 bytes, and the memory check prices a coordinate at 48.
_COUNTS_PER_COORDINATE = 12


class Outcome(NamedTuple):
    """With no `colors`, `finder` is whoever showed that there are none, if anybody did."""

    colors: Ints | None
    finder: str | None


class Attempts(Run):
    """The attempts of one run, which share its limits, its counts and its random numbers."""

    def __init__(self, plan: Plan, clock: Clock, complete: bool, proof: Any) -> None:
        super().__init__(plan, clock)
        self.steps = 0
        self.skipped: str | None = None
        self._complete = complete
        self._proof = proof

    def through_cnf(self, nodes: int, edges: Ints, colors: int) -> Outcome:
        from satswarm.problems.sat.run import SatRun  # Slow to import, and seldom needed.

        plan, formula = self.plan, encode_coloring(nodes, edges, colors)
        if reason := self.clock.stop_reason() or self._lacks_evaluations():
            self.stopped_by = reason
            return Outcome(None, None)
        rest = dataclasses.replace(
            plan,
            max_generations=plan.max_generations and plan.max_generations - self.generations,
            max_evaluations=plan.max_evaluations and plan.max_evaluations - self.evaluations,
        )
        run = SatRun(formula, rest, self.clock)
        run.decide(self._complete, self._proof)
        status, finder = run.verdict()
        self.generations += run.generations
        self.evaluations += run.evaluations
        self.stopped_by = run.stopped_by if status == "unknown" else "answer"
        found = _decode(run.incumbent.assignment, colors) if status == "sat" else None
        return Outcome(found, FINDERS.get(str(finder)))

    def on_graph(self, graph: Neighbours, colors: int, start: Ints, clique: Ints) -> Outcome:
        """`start` is a first try, with clashes."""
        plan = self.plan
        tables = plan.threads * colors // _COUNTS_PER_COORDINATE
        require_memory(0, 0, graph.nodes * (plan.swarm.individuals + tables))
        self._graph, self._clique = graph, clique
        self._prover: Prover[Verdict] | None = None
        self._wants_prover = self._complete
        hooks = self._is_over, self._start_prover_if_due
        problem = self._problem = Colorings(graph, colors, self.rng, plan.threads, *hooks)
        try:
            finder = self._search(Memetic(problem), start)
            if not problem.best.score:
                return Outcome(problem.best.values, finder)
            if self.is_budget_spent:
                self._start_prover()
            self.wait_for(self._prover)
            if not (verdict := self._prover and next(self._prover.findings(), None)):
                return Outcome(None, None)
        finally:
            problem.close()
            if self._prover:
                self._prover.close()
        found = None if verdict.model is None else _decode(verdict.model, colors)
        return Outcome(found, FINDERS["cadical"])

    def standing(self, meter: Meter) -> tuple[float, int]:
        return self._problem.best.score, self._problem.best.score

    def stop_reason(self) -> str | None:
        if not self._problem.best.score or self._is_decided():
            return "answer"
        return self.clock.stop_reason()

    def _search(self, memetic: Memetic, start: Ints) -> str:
        """Tabu search alone, and then the swarm. Returns which of them ran last."""
        memetic.descend(start, self.stop_reason)
        if reason := self.stop_reason() or self._lacks_evaluations():
            self.stopped_by = reason
        else:
            self.run_swarm(self._problem, memetic, 1 + _EDGES_PER_BATCH // self._graph.edges)
        self.steps += self._problem.steps
        return "tabu search" if reason else FINDERS["swarm"]

    def _start_prover_if_due(self) -> None:
        if self._problem.steps >= _STEPS_BEFORE_PROVER and self._problem.best.score:
            self._start_prover()

    def _start_prover(self) -> None:
        if self._wants_prover and not self.clock.should_stop():
            self._wants_prover, graph, problem = False, self._graph, self._problem
            left = self.clock.limit - self.clock.seconds()
            self.skipped = reason_to_skip(graph, problem.colors, left)
            if not self.skipped:
                guess = problem.best.values
                self._prover = start_cadical(graph, problem.colors, self._clique, guess)

    def _is_decided(self) -> bool:
        return bool(self._prover and self._prover.finished)

    def _is_over(self) -> bool:
        return self._is_decided() or self.clock.should_stop()

    def _lacks_evaluations(self) -> str | None:
        return "evaluations" if self.evaluations == self.plan.max_evaluations else None


def _decode(model: Any, colors: int) -> Ints:
    chosen: Ints = model.reshape(-1, colors).argmax(axis=1).astype(np.int32)
    return chosen
