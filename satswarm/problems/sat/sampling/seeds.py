"""Models one at a time: from CaDiCaL under random phases, or where that is slow the engines."""

from collections.abc import Callable

import numpy as np

from satswarm.cdcl.asking import values_in
from satswarm.cdcl.cadical import Cadical
from satswarm.cdcl.turns import Budget
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.problems.sat.interleaving import Interleaving
from satswarm.support.arrays import Bools

_CONFLICTS = 150
# Once random phases have failed more often than not, they get one draw in so many.
_DRAWS_PER_RETRIAL = 16
# Python's part of a draw.
_WORK_PER_CALL, _WORK_PER_VARIABLE = 30_000, 200


class Seeds:
    """`work` counts all that the draws have taken."""

    def __init__(
        self,
        formula: Formula,
        is_sampled: Bools,
        rng: np.random.Generator,
        threads: int,
        should_stop: Callable[[], bool],
    ) -> None:
        self.is_refuted = False
        self._formula, self._rng, self._threads, self._should_stop = (
            formula,
            rng,
            threads,
            should_stop,
        )
        self._is_sampled, self._draws, self._failures = is_sampled, 0, 0
        # Its eliminated variables would take no phases.
        self._phased = Cadical(formula, elim=0, rephase=0)
        self._plain: Cadical | None = None
        self._own_work = 0.0

    @property
    def work(self) -> float:
        return self._own_work + self._phased.work() + (self._plain.work() if self._plain else 0)

    def draw(self) -> Bools | None:
        """None if there is no model, or it should stop."""
        count = self._formula.num_variables
        self._own_work += _WORK_PER_CALL + _WORK_PER_VARIABLE * count
        self._draws += 1
        phases = np.array(signed_literals(self._rng.random(count) < 0.5), np.int64)
        if self._failures <= 0 or not self._draws % _DRAWS_PER_RETRIAL:
            self._phased.prefer(phases.tolist())
            answer = self._phased.solve([], _CONFLICTS)
            self._failures += 1 if answer is None else -1
            if answer is not None:
                self.is_refuted = not answer
                return values_in(self._phased.model(), count) if answer else None
        model = self._draw_with_engines()
        if self._plain and model is not None:
            self._plain.prefer(phases[self._is_sampled].tolist())
        return model

    def accepts(self, model: Bools) -> bool:
        """PySAT's word on it."""
        return bool(self._phased.solve(signed_literals(model), _CONFLICTS))

    def _draw_with_engines(self) -> Bools | None:
        """Random phases cripple CDCL. This solver has none at first, and then only on the set."""
        solver = self._plain = self._plain or Cadical(self._formula)
        turns = Interleaving(solver, self._formula, [], self._rng, self._threads)
        try:
            answer = turns.answer(Budget(solver), self._should_stop)
        finally:
            turns.close()
        self._own_work += turns.engines_work
        self.is_refuted = answer is False
        if not answer:
            return None
        return values_in(turns.model or solver.model(), self._formula.num_variables)
