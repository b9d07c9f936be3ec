"""CaDiCaL and the engines take turns on a question that it could not answer at once.

The turns go by counted work and not by the clock, so a seed gives one answer.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from satswarm.cdcl.account import Account
from satswarm.cdcl.cadical import Cadical
from satswarm.cnf.formula import Formula, signed_literals, with_units
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean, propagate
from satswarm.cnf.simplify.cleaning import TRUE
from satswarm.cnf.verify import accepted
from satswarm.engines.search import Search
from satswarm.errors import VerificationError
from satswarm.problems.sat.cdcl_share import CdclShare
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when

# CaDiCaL cannot be stopped within a turn, and loses a little by each pause.
_TURN = 60_000_000
_FEWEST_CONFLICTS, _MOST_GROWTH = 100, 8
# Unless the formula looks random, the engines wait for this much, and for their own set-up's worth.
_HEAD_START, _HEAD_START_PER_LITERAL = 200_000_000, 3000


class Interleaving:
    """`model` is set if the engines answered. Otherwise the answer is in `solver`. Call `close`."""

    def __init__(
        self,
        solver: Cadical,
        clauses: Formula,
        assumptions: Sequence[int],
        rng: np.random.Generator,
        threads: int,
    ) -> None:
        self.assumptions = assumptions
        self.model: list[int] | None = None
        self._solver, self._rng, self._threads = solver, rng, threads
        self._formula = with_units(clauses, assumptions)
        self._share = CdclShare(clauses)
        self._search: Search | None = None
        self._should_stop: Callable[[], bool] = bool
        self._conflicts, self.engines_work = float(_FEWEST_CONFLICTS), 0.0
        head_start = _HEAD_START + _HEAD_START_PER_LITERAL * len(clauses.literals)
        self._account = Account(0 if self._share.is_random else head_start)

    def answer(self, conflicts: float, should_stop: Callable[[], bool]) -> bool | None:
        """None if CaDiCaL's `conflicts` run out, or it should stop. It may then be asked again."""
        self._should_stop = should_stop
        while conflicts > 0 and not should_stop():
            if self._account.owed >= (_TURN / 4 if self._share.is_random else 1):
                conflicts -= (turn := int(min(self._conflicts, conflicts)))
                if (answer := self._cdcl_turn(turn)) is not None:
                    return answer
                continue
            try:
                with abandon_compiling_when(should_stop):
                    if self._engines_turn():
                        return True
            except CompilingAbandoned:
                self.close()
        return None

    def close(self) -> None:
        if self._search:
            self._search.close()
        self._search = None

    def _cdcl_turn(self, conflicts: int) -> bool | None:
        before = self._solver.work()
        answer = self._solver.solve(self.assumptions, conflicts)
        work = 1 + self._solver.work() - before
        self._conflicts = max(_FEWEST_CONFLICTS, conflicts * min(_TURN / work, _MOST_GROWTH))
        self._account.spend(work)
        return answer

    def _engines_turn(self) -> bool:
        search = self._search = self._search or self._new_search()
        if search.is_refuted:  # CaDiCaL will see that too, and has the core to give.
            self._account.owed = math.inf
        elif search.has_model:
            values = (search.best | self._fixed).view(bool)
            if not accepted(self._formula, values):
                raise VerificationError("PySAT rejects the engines' model")
            self.model = signed_literals(values)
            return True
        else:
            before = search.portfolio.work
            search.run_round()
            self.engines_work += (work := search.portfolio.work - before)
            self._account.earn(work, self._share.after(work / 1e9, search.fewest))
        return False

    def _new_search(self) -> Search:
        """Units are taken out first: simplifying for their sake would spoil a random formula."""
        cleaned = clean(pack(self._formula))
        if (fixed := propagate(cleaned)) is not None:
            cleaned, self._fixed = clean(cleaned, fixed), fixed[0::2] == TRUE
        return Search(
            cleaned,
            self._rng,
            self._threads,
            simplifies=not self._share.is_random,
            should_stop=lambda: self._should_stop(),
        )
