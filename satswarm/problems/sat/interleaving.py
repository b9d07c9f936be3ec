"""CaDiCaL and the engines take turns on a question that it could not answer at once.

The turns go by counted work and not by the clock, so a seed gives one answer.
"""

import math
from collections.abc import Callable

import numpy as np

from satswarm.cdcl.account import Account
from satswarm.cdcl.cadical import Cadical
from satswarm.cdcl.turns import TURN, Budget, Turns
from satswarm.cnf.formula import Formula, signed_literals, with_units
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean, propagate
from satswarm.cnf.simplify.cleaning import TRUE
from satswarm.cnf.verify import accepted
from satswarm.engines.search import Search
from satswarm.errors import VerificationError
from satswarm.problems.sat.cdcl_share import CdclShare
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.patience import OutOfPatience, Patience

# Unless the formula looks random, the engines wait for this much, and for their own set-up's worth.
_HEAD_START, _HEAD_START_PER_LITERAL = 200_000_000, 3000


class Interleaving:
    """`model` is set if the engines answered. Otherwise the answer is in `solver`. Call `close`.

    Unless the formula looks random, the engines' time is cut by `hope`, which is from 0 to 1.
    """

    def __init__(
        self,
        solver: Cadical,
        clauses: Formula,
        assumptions: list[int],
        rng: np.random.Generator,
        threads: int,
        hope: float = 1,
    ) -> None:
        self.assumptions, self.engines_work = assumptions, 0.0
        self.model: list[int] | None = None
        self._clauses, self._rng, self._threads = clauses, rng, threads
        self._turns, self._hope = Turns(solver, assumptions), hope
        self._search: Search | None = None
        self._account: Account | None = None
        self._should_stop: Callable[[], bool] = bool
        self._patience = Patience(len(clauses.literals), lambda: self._should_stop())

    def answer(self, budget: Budget, should_stop: Callable[[], bool]) -> bool | None:
        """None if CaDiCaL's `budget` is spent, or it should stop. It may then be asked again."""
        self._should_stop = should_stop
        try:
            with abandon_compiling_when(should_stop):
                return self._take_turns(budget)
        except CompilingAbandoned:
            self._close_search()
        except OutOfPatience:
            pass
        return None

    def close(self) -> None:
        self._should_stop = lambda: True
        self._patience.afterwards(self._close_search)

    def _close_search(self) -> None:
        if self._search:
            self._search.close()
        self._search = None

    def _take_turns(self, budget: Budget) -> bool | None:
        account = self._account = self._account or self._patience.wait_for(self._opened_account)
        while not (budget.is_spent or self._should_stop()):
            is_due = account.owed >= (TURN / 4 if self._share.is_random else 1)
            if is_due and not self._patience.is_pending:
                answer, work = self._turns.take(budget)
                if answer is not None:
                    return answer
                account.spend(work)
            elif (model := self._patience.wait_for(self._engines_turn, account)) is not None:
                self.model = model
                return True
        return None

    def _opened_account(self) -> Account:
        self._share = CdclShare(self._clauses)
        if self._share.is_random:
            self._hope = 1
            return Account()
        head_start = _HEAD_START + _HEAD_START_PER_LITERAL * len(self._clauses.literals)
        return Account(head_start / self._hope)

    def _engines_turn(self, account: Account) -> list[int] | None:
        search = self._search = self._search or self._new_search()
        if search.is_refuted:  # CaDiCaL will see that too, and has the core to give.
            account.owed = math.inf
        elif search.has_model:
            values = (search.best | self._fixed).view(bool)
            if not accepted(with_units(self._clauses, self.assumptions), values):
                raise VerificationError("PySAT rejects the engines' model")
            return signed_literals(values)
        else:
            before = search.portfolio.work
            search.run_round()
            self.engines_work += (work := search.portfolio.work - before)
            account.earn(work / self._hope, self._share.after(work / 1e9, search.fewest))
        return None

    def _new_search(self) -> Search:
        """Units are taken out first: simplifying for their sake would spoil a random formula."""
        cleaned = clean(pack(with_units(self._clauses, self.assumptions)))
        if (fixed := propagate(cleaned)) is not None:
            cleaned, self._fixed = clean(cleaned, fixed), fixed[0::2] == TRUE
        return Search(
            cleaned,
            self._rng,
            self._threads,
            simplifies=not self._share.is_random,
            should_stop=lambda: self._should_stop(),
        )
