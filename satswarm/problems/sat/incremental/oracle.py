"""Who answers a question: CaDiCaL alone, or it and the engines in turns."""

from array import array
from collections.abc import Callable
from itertools import islice, repeat
from typing import IO, TYPE_CHECKING

import numpy as np

from satswarm.cdcl.cadical import Cadical
from satswarm.cdcl.turns import Budget, Turns
from satswarm.cnf.formula import Formula
from satswarm.problems.sat.incremental.numbering import Numbering

if TYPE_CHECKING:
    from satswarm.problems.sat.interleaving import Interleaving

# A question that takes no more conflicts than this is easy, and CaDiCaL's alone.
_EASY_CONFLICTS = 1000
# They cannot be interrupted, so a larger formula gets fewer in proportion, down to a tenth.
_SMALL_LITERALS = 20_000
# The engines only find models. Hope in them fades with each refutation and each hard question that
# CaDiCaL answers, and is whole again when they answer one.
_FADING, _LEAST_HOPE = 0.7, 0.05


class Oracle:
    """It works in the solver's numbers. Whatever the engines cannot honour, CaDiCaL answers alone.

    That is phases, options and a propagator. Call `keep_witness` before any use of `cadical` that
    changes it, and `close` at the end.
    """

    def __init__(self, seed: int, threads: int, proof: IO[bytes] | None) -> None:
        self.status: bool | None = None
        self._seed, self._threads = seed, threads
        self._literals, self._lengths = array("i"), array("i")
        self.cadical, self.numbering = Cadical(proof=proof), Numbering(self._literals)
        self._phases: dict[int, int] = {}
        self._is_configured = False
        self._interleaving: Interleaving | None = None
        self._hard_questions, self._hope = 0, 1.0
        # The last answer's model or core stays in CaDiCaL until it is wanted, or would be lost.
        self._witness: list[int] | None = None
        self._unread: list[int] | None = None

    def add(self, clause: list[int]) -> None:
        if self._unread is not None or self._interleaving:
            self._before_change()
        self._literals.fromlist(clause)
        self._lengths.append(len(clause))
        self.cadical.add(clause)

    def extend(self, literals: list[int], lengths: list[int]) -> None:
        """Many clauses: all their literals, and the length of each."""
        self._before_change()
        self._lengths.fromlist(lengths)
        self._literals.fromlist(literals)
        self.cadical.extend(map(islice, repeat(iter(literals)), lengths))

    def configure(self, options: dict[str, int]) -> None:
        self._before_change()
        self._is_configured |= bool(options)
        self.cadical.configure(**options)

    def prefer(self, literals: list[int]) -> None:
        if literals and not self._phases:  # An eliminated variable would take no phase.
            self.configure({"elim": 0, "restoreall": 2})
        self._before_change()
        self._phases.update(zip(map(abs, literals), literals, strict=True))
        self.cadical.prefer(literals)

    def ask(self, assumptions: list[int], budget: Budget, should_stop: Callable[[], bool]) -> None:
        """The answer is the `status`: None if the `budget` is spent, or it should stop."""
        self.forget_answer()
        status = self._decide(assumptions, budget, should_stop)
        if status and self._phases and self.numbering.has_helpers:
            status = self._follow_phases(assumptions, budget, should_stop)
        elif status is not None and self._witness is None:
            self._unread = assumptions
        if status is False:
            self._hope = max(_FADING * self._hope, _LEAST_HOPE)
        self.status = status

    def keep_witness(self) -> list[int] | None:
        """The last answer's model or core."""
        if (assumptions := self._unread) is not None:
            self._unread = None
            self._witness = self.cadical.model() if self.status else self.cadical.core(assumptions)
        return self._witness

    def forget_answer(self, status: bool | None = None) -> None:
        self.status, self._witness, self._unread = status, None, None

    def close(self) -> None:
        if self._interleaving:
            self._interleaving.close()
            self._interleaving = None

    def _before_change(self) -> None:
        self.keep_witness()
        self.close()

    def _decide(
        self, assumptions: list[int], budget: Budget, should_stop: Callable[[], bool]
    ) -> bool | None:
        is_alone = self._is_configured or self.cadical.has_propagator
        if self._interleaving and not is_alone and self._interleaving.assumptions == assumptions:
            return self._ask_all(assumptions, budget, should_stop)
        self.close()
        easy = _EASY_CONFLICTS // min(10, 1 + len(self._literals) // _SMALL_LITERALS)
        status = budget.solve(assumptions, max(1, easy))
        if status is not None or budget.is_spent or should_stop():
            return status
        if not is_alone:
            return self._ask_all(assumptions, budget, should_stop)
        turns = Turns(self.cadical, assumptions)
        while status is None and not (budget.is_spent or should_stop()):
            status, _ = turns.take(budget)
        return status

    def _ask_all(
        self, assumptions: list[int], budget: Budget, should_stop: Callable[[], bool]
    ) -> bool | None:
        from satswarm.problems.sat.interleaving import Interleaving  # It loads the engines.

        if not self._interleaving:
            self._hard_questions += 1
            rng = np.random.default_rng([self._seed, self._hard_questions])
            arrays = np.array(self._literals), np.append(0, np.cumsum(self._lengths))
            asked = self.cadical, Formula(*arrays, self.numbering.total), assumptions
            self._interleaving = Interleaving(*asked, rng, self._threads, self._hope)
        try:
            status = self._interleaving.answer(budget, should_stop)
        except BaseException:  # An engine may have been left in mid-step.
            self.close()
            raise
        if status:
            self._witness = self._interleaving.model
            self._hope = 1 if self._witness else max(_FADING * self._hope, _LEAST_HOPE)
        if status is not None:
            self.close()
        return status

    def _follow_phases(
        self, assumptions: list[int], budget: Budget, should_stop: Callable[[], bool]
    ) -> bool | None:
        """If every variable has a phase, programs count on a model to which no other adds one.

        A decision on a helper variable can spoil that, so more phases are asked for while any fits.
        """
        phases, model = set(self._phases.values()), self.cadical.model()
        occurring = np.flatnonzero(np.bincount(np.abs(self._literals))).tolist()
        unphased = self.numbering.outward([v for v in occurring if v not in self._phases])
        status: bool | None = not unphased
        while status and (missed := phases.difference(model)):
            (switch,) = self.numbering.helpers(1)
            self.cadical.add([-switch, *sorted(missed)])
            kept = [*assumptions, *sorted(phases - missed), switch]
            if status := not budget.is_spent and self._decide(kept, budget, should_stop):
                model = self.cadical.model()
            self.cadical.add([-switch])
        self._witness = model
        return None if status is None else True
