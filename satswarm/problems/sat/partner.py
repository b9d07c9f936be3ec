"""The complete side of a run: who tries first, and how the time is shared with the engines."""

import signal
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

from satswarm.cnf.formula import Formula, signed_literals
from satswarm.cnf.incremental import IncrementalCadical, values_in
from satswarm.cnf.verify import propagation_refutes
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.problems.sat.outlook import Outlook
from satswarm.problems.sat.result import Verdict
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bytes
from satswarm.support.resources import core_count

if TYPE_CHECKING:
    from satswarm.problems.sat.complete import Cdcl
    from satswarm.problems.sat.proof import ProofOutput

# CaDiCaL in this process cannot be stopped, so it gets small formulas and short turns. The first
# takes about as long as starting a child would, and less where it has little hope.
_MOST_LITERALS_HERE = 150_000
_FIRST_CONFLICTS, _FIRST_CONFLICTS_IF_RANDOM, _GUIDED_CONFLICTS = 2000, 250, 1000
_CONFLICTS_AT_ONCE, _LONGEST_TURN_HERE = 250, 0.12
# Phases help only near a model. They then get this share of the engines' time.
_GUIDED_BELOW, _GUIDED_SHARE = 30, 0.15
# On a shared core, most formulas that suit CDCL are done before the engines are even loaded.
# Flat ones seldom suit it.
_HEAD_START = {False: 0.6, True: 0.2}
_SHORTEST_TURN = 0.08
_SECONDS_BETWEEN_LOOKS = 0.01


class Partner:
    """Kissat, or for a proof CaDiCaL, runs in a child. That is paused if it has no core of its own.

    Unless it `leads`, it is just CaDiCaL in a child, which starts with the swarm and runs freely.
    """

    def __init__(
        self,
        formula: Formula,
        best: SatIncumbent,
        clock: Clock,
        proof: "ProofOutput | None",
        leads: bool,
    ) -> None:
        self._formula, self._best, self._clock, self._proof = formula, best, clock, proof
        self.leads, self.outlook = leads, Outlook(formula)
        self._prover: Cdcl | None = None
        self._here: IncrementalCadical | None = None
        self._found: tuple[Verdict, str] | None = None
        self._takes_turns = self._is_paused = False
        # The engines' seconds: in all, at their last improvement, and given to the phases.
        self._engines = self._improved_at = self._guided = self._owed = 0.0
        self._fewest, self._turn_began = best.score, 0.0

    @property
    def has_answer(self) -> bool:
        return bool(self._found or (self._prover and self._prover.finished))

    def open(self, threads: int) -> None:
        """Before the engines start, with so many `threads`."""
        if not self.leads:
            self._start()
            return
        self._takes_turns = core_count() <= threads and hasattr(signal, "SIGSTOP")
        is_random = self.outlook.is_random
        if len(self._formula.literals) <= _MOST_LITERALS_HERE:
            self._here = IncrementalCadical(self._formula)
            self._try_here(
                self._here, _FIRST_CONFLICTS_IF_RANDOM if is_random else _FIRST_CONFLICTS
            )
        if not (self._found or is_random):
            self._start()
            if self._takes_turns:
                self._let_run(min(_HEAD_START[self.outlook.is_flat], self._clock.limit / 4))
        self._turn_began = self._clock.seconds()

    def take_turn(self, recent: Callable[[], Bytes]) -> None:
        """After each of the engines' turns. `recent` gives a good assignment of theirs."""
        if not self.leads or self._is_over():
            return
        seconds = self._clock.seconds() - self._turn_began
        self._engines += seconds
        if self._best.score < self._fewest:
            self._fewest, self._improved_at = self._best.score, self._engines
        self._guide(recent)
        # A child that has never been paused has had its half of the core meanwhile.
        share = self.outlook.share(self._engines, self._fewest, self._improved_at)
        if self._prover is None or self._is_paused:
            self._owed += seconds * share / (1 - share)
        if self._owed >= _SHORTEST_TURN and not self._is_over():
            self._start()
            if self._takes_turns:
                self._let_run(self._owed)
            self._owed = 0
        if self._takes_turns and self._prover:
            self._pause(True)
        self._turn_began = self._clock.seconds()

    def verdict(self, waits: bool) -> tuple[Verdict, str] | None:
        """The answer and its finder. If it `waits`, the child has all the time that is left."""
        if waits and not self._is_over():
            self._start()
            self._let_run(self._clock.limit)
        if self._prover and not self._found and (verdict := self._prover.verdict()):
            return verdict, self._prover.finder
        return self._found

    def close(self) -> None:
        if self._prover:
            self._prover.close()

    def _is_over(self) -> bool:
        return self.has_answer or self._best.claims_model or self._clock.should_stop()

    def _guide(self, recent: Callable[[], Bytes]) -> None:
        is_due = self._guided < _GUIDED_SHARE * self._engines and self._fewest < _GUIDED_BELOW
        if self._here and is_due and not self.outlook.is_flat:
            began = time.perf_counter()
            self._here.prefer(signed_literals(recent().view(bool)))
            self._try_here(self._here, _GUIDED_CONFLICTS)
            self._guided += time.perf_counter() - began

    def _try_here(self, solver: IncrementalCadical, conflicts: int) -> None:
        answer, end = None, time.perf_counter() + _LONGEST_TURN_HERE
        while answer is None and conflicts > 0 and time.perf_counter() < end:
            answer, conflicts = solver.solve([], _CONFLICTS_AT_ONCE), conflicts - _CONFLICTS_AT_ONCE
        if answer:
            self._found = Verdict(values_in(solver.model(), self._formula.num_variables)), "cadical"
        elif answer is None:
            return
        elif propagation_refutes(self._formula):
            if self._proof:  # The empty clause is the whole proof.
                self._proof.write_whole(b"0\n")
            self._found = Verdict(None), "propagation"
        elif self._proof:  # The engines have nothing to find, and only the child can prove it.
            self._here = None
            self._found = self.verdict(waits=True)
        else:
            self._found = Verdict(None), "cadical"

    def _start(self) -> None:
        from satswarm.problems.sat.complete import Cadical, Kissat

        if self._prover:
            return
        if self.leads and not self._proof:
            self._prover = Kissat(self._formula)
        else:
            self._prover = Cadical(self._formula, lambda: self._best.assignment, self._proof)

    def _let_run(self, seconds: float) -> None:
        assert self._prover
        self._pause(False)
        end = self._clock.seconds() + seconds
        while self._clock.seconds() < end and not self._clock.should_stop():
            if self._prover.ended.wait(_SECONDS_BETWEEN_LOOKS):
                return

    def _pause(self, paused: bool) -> None:
        if self._prover and paused != self._is_paused:
            self._prover.pause(paused)
            self._is_paused = paused
