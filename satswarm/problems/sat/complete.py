"""The complete side of a run: which CDCL solver runs, when it starts, and when it is paused."""

import dataclasses
import functools
import math
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from satswarm.cdcl.account import Account
from satswarm.cdcl.asking import Verdict, ask_cadical, ask_for_proof, ask_kissat, verdict_of
from satswarm.cdcl.cadical import Cadical
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.cnf.verify import propagation_refutes
from satswarm.problems.sat.cdcl_share import CdclShare
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.search.clock import Clock
from satswarm.search.plan import Plan
from satswarm.support.arrays import Bytes
from satswarm.support.outfile import writing
from satswarm.support.patience import OutOfPatience, Patience
from satswarm.support.resources import cores_for_a_run, threads_that_fit
from satswarm.support.signals import CAN_PAUSE

if TYPE_CHECKING:
    from satswarm.cdcl.prover import Prover
    from satswarm.problems.sat.proof import ProofOutput

# CaDiCaL in this process cannot be stopped, so it gets small formulas and short tries. The first
# takes about as long as starting a child would, and less where it has little hope.
_MOST_LITERALS_HERE = 150_000
_FIRST_CONFLICTS, _CONFLICTS_AT_ONCE, _LONGEST_TRY = 2000, 250, 0.12
# It goes on with the engines' assignment as its phases, which help only near a model.
_GUIDED_BELOW, _GUIDED_SHARE, _GUIDED_CONFLICTS = 30, 0.13, 1000
# On a shared core, most formulas that suit CDCL are done before the engines are even loaded.
# Flat ones seldom suit it.
_HEAD_START = {False: 0.6, True: 0.2}
_SHORTEST_TURN = 0.08
# Where CDCL has no hope within so many seconds, it is not left a core.
_LONG_RUN = 10


class CdclBeside:
    """CaDiCaL in a child, which starts with the search and runs freely."""

    _solver: tuple[str, Callable[..., Verdict]] = "CaDiCaL", ask_cadical

    def __init__(
        self, formula: Formula, best: SatIncumbent, clock: Clock, proof: "ProofOutput | None"
    ) -> None:
        self._formula, self._best, self._clock, self._proof = formula, best, clock, proof
        self._prover: Prover[Verdict] | None = None
        self._found: Verdict | None = None

    @property
    def has_answer(self) -> bool:
        return bool(self._found or (self._prover and self._prover.finished))

    def open(self, plan: Plan) -> Plan:
        """Before the search, which goes by the plan that this returns."""
        if self._proof and propagation_refutes(self._formula):
            self._proof.write_whole(b"0\n")  # The empty clause is the whole proof.
            self._found = Verdict("propagation")
            return plan
        return self._begin(plan)

    def take_turn(self, recent: Callable[[], Bytes]) -> None:
        """After each generation. `recent` gives a good assignment from where the search is."""

    def verdict(self, waits: bool) -> Verdict | None:
        """If it `waits`, the child has all the time that is left."""
        if waits and not self._is_over():
            self._started().let_run(math.inf, self._clock.should_stop)
        if self._prover and (verdict := next(self._prover.findings(), None)):
            if self._proof and verdict.model is None:
                with writing(self._proof.name):
                    if verdict.proof_fault:
                        raise verdict.proof_fault
                self._proof.keep()
            self._found = verdict
        return self._found

    def close(self) -> None:
        if self._prover:
            self._prover.close()

    def _begin(self, plan: Plan) -> Plan:
        self._started()
        return plan

    def _started(self) -> "Prover[Verdict]":
        from satswarm.cdcl.prover import Prover  # An easy formula needs no child.

        name, ask = self._solver
        if self._proof:
            name, ask = "CaDiCaL", functools.partial(ask_for_proof, proof=self._proof.path)
        self._prover = self._prover or Prover(name, lambda child: [ask(child, self._formula)])
        return self._prover

    def _is_over(self) -> bool:
        return self.has_answer or self._best.claims_model or self._clock.should_stop()


class CdclInTurns(CdclBeside):
    """A first try here, and then Kissat. With no core of its own, it and the engines take turns."""

    _solver = "Kissat", ask_kissat
    _here: Cadical | None = None
    _turn_began = 0.0

    def take_turn(self, recent: Callable[[], Bytes]) -> None:
        seconds = self._clock.seconds() - self._turn_began
        self._guidance.earn(seconds, _GUIDED_SHARE)
        if self._guidance.owed > 0 and self._best.score < _GUIDED_BELOW and not self._is_over():
            self._guide(recent)
        if self._takes_turns and not self._is_over():
            self._share_core(seconds)
        self._turn_began = self._clock.seconds()

    def _guide(self, recent: Callable[[], Bytes]) -> None:
        if self._here and not self._share.is_flat:
            self._here.prefer(signed_literals(recent().view(bool)))
            self._guidance.spend(self._try_here(self._here, _GUIDED_CONFLICTS))

    def _share_core(self, seconds: float) -> None:
        share = self._share.after(seconds, self._best.score)
        # A child that has never been paused has had its half of the core meanwhile.
        if not self._prover or self._prover.is_paused:
            self._account.earn(seconds, share)
        if (owed := self._account.owed) >= _SHORTEST_TURN:
            self._started().let_run(owed, self._clock.should_stop)
            self._account.spend(owed)
        if self._prover and not self._prover.is_paused:
            self._prover.pause()

    def _begin(self, plan: Plan) -> Plan:
        patience = Patience(len(self._formula.literals), self._clock.should_stop)
        try:
            share = self._share = patience.wait_for(CdclShare, self._formula)
        except OutOfPatience:
            return plan
        if plan.threads_are_default and share.is_hopeless_for(_LONG_RUN):
            plan = dataclasses.replace(plan, threads=threads_that_fit(cores_for_a_run()))
        self._account, self._guidance = Account(), Account()
        self._takes_turns = CAN_PAUSE and cores_for_a_run() <= plan.threads
        if len(self._formula.literals) <= _MOST_LITERALS_HERE:
            self._here = Cadical(self._formula)
            self._try_here(self._here, _CONFLICTS_AT_ONCE if share.is_random else _FIRST_CONFLICTS)
        if not self._is_over() and not (self._takes_turns and share.is_random):
            head_start = min(_HEAD_START[share.is_flat], self._clock.limit / 4)
            self._started().let_run(head_start * self._takes_turns, self._clock.should_stop)
        self._turn_began = self._clock.seconds()
        return plan

    def _try_here(self, solver: Cadical, conflicts: int) -> float:
        """Returns its seconds."""
        answer, began = None, time.perf_counter()
        while answer is None and conflicts > 0 and time.perf_counter() < began + _LONGEST_TRY:
            answer, conflicts = solver.solve([], _CONFLICTS_AT_ONCE), conflicts - _CONFLICTS_AT_ONCE
            if answer is None and not self._takes_turns:  # Its core need not wait for this try.
                self._started()
        if answer:
            self._found = verdict_of("cadical", solver.model(), self._formula)
        elif answer is False and self._proof:  # Only the child can prove it.
            self.verdict(waits=True)
        elif answer is False:
            is_trivial = propagation_refutes(self._formula)
            self._found = Verdict("propagation" if is_trivial else "cadical")
        return time.perf_counter() - began
