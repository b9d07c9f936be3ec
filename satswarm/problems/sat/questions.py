"""Questions about one fixed formula, under a clock. One CaDiCaL is loaded, when it is needed."""

from collections.abc import Iterator

import numpy as np

from satswarm.cdcl.asking import values_in
from satswarm.cdcl.cadical import Cadical
from satswarm.cdcl.pace import Pace
from satswarm.cdcl.turns import Budget, Turns
from satswarm.cnf.formula import Formula
from satswarm.problems.sat.interleaving import Interleaving
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools

# On a formula that loads in a moment, CaDiCaL first has a try alone.
_SMALL_LITERALS, _EASY_CONFLICTS = 300_000, 1000
# Freeing CaDiCaL cannot be stopped either, so time is kept for that as it is loaded.
_SECONDS_TO_FREE_A_CLAUSE = 4e-7


class Questions:
    """After a true answer there is a `model`, and after a false one a `core`."""

    def __init__(
        self, formula: Formula, rng: np.random.Generator, threads: int, clock: Clock
    ) -> None:
        self.model: Bools = np.zeros(0, bool)
        self.core: list[int] = []
        self._formula, self._rng, self._threads, self._clock = formula, rng, threads, clock
        self._last_variable = formula.num_variables
        self.solver, self._engines_work = Cadical(), 0.0
        self.solver.load_later(_blocks(formula, clock))

    @property
    def work(self) -> float:
        return self._engines_work + self.solver.work()

    def budget(self) -> Budget:
        return Budget(self.solver, Pace(self._clock.should_stop, self._clock.seconds_left))

    def ask(self, assumptions: list[int]) -> bool | None:
        """Whether they hold in some model. None if the clock ends the search."""
        answer, found, budget = None, None, self.budget()
        if len(self._formula.literals) <= _SMALL_LITERALS or self.solver.is_loaded:
            answer = budget.solve(assumptions, _EASY_CONFLICTS) if self.load() else None
        if answer is None:
            turns = Interleaving(self.solver, self._formula, assumptions, self._rng, self._threads)
            try:
                answer = turns.answer(budget, self._clock.should_stop)
            finally:
                turns.close()
            found, self._engines_work = turns.model, self._engines_work + turns.engines_work
        if answer:
            self.model = values_in(found or self.solver.model(), self._formula.num_variables)
        elif answer is False:
            self.core = self.solver.core(assumptions) or []
        return answer

    def ask_for_any(self, literals: list[int]) -> bool | None:
        """Whether some model has one of them. Of several, only CaDiCaL can be asked."""
        if len(literals) == 1:
            return self.ask(literals)
        if not self.load():
            return None
        self.solver.add([-(switch := self.new_switch()), *literals])
        answer, turns, budget = None, Turns(self.solver, [switch]), self.budget()
        while answer is None and not self._clock.should_stop():
            answer, _ = turns.take(budget)
        if answer:
            self.model = values_in(self.solver.model(), self._formula.num_variables)
        self.solver.add([-switch])
        return answer

    def new_switch(self) -> int:
        """A variable of no clause, under which others can be added for a while."""
        self._last_variable += 1
        return self._last_variable

    def load(self) -> bool:
        """False if the clock ends it."""
        while not (self.solver.is_loaded or self._clock.should_stop()):
            self.solver.load_some()
        return self.solver.is_loaded


def _blocks(formula: Formula, clock: Clock) -> Iterator[list[list[int]]]:
    for block in formula.blocks():
        clock.shorten(_SECONDS_TO_FREE_A_CLAUSE * len(block))
        yield block
