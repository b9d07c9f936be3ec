"""The CDCL solver as the moves use it: calls that are charged to a run and can be stopped."""

import numpy as np

from satswarm.engines.bounded_cdcl import search
from satswarm.engines.bounded_cdcl.clauses import reduce
from satswarm.engines.bounded_cdcl.state import BOUND, CONFLICTS, WORK, new_solver
from satswarm.problems.maxsat.engines.relaxation import Relaxation
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.support.arrays import Bools, Bytes, Indices

_RESTART_INTERVAL = 50
_CONFLICTS_BETWEEN_REDUCTIONS, _PATIENCE = 3000, 200_000
# A kernel returns after some tens of milliseconds, so that limits are met promptly.
_VISITS_PER_SLICE = 5_000_000
# One of the solver's visits takes about as long as this many of an anneal's.
_WORK_PER_VISIT, _WORK_PER_CALL = 3, 40_000


class SatCalls:
    """It keeps what it learns. That rests on its bound, which therefore never rises."""

    def __init__(self, relaxation: Relaxation, rng: np.random.Generator) -> None:
        self._state = new_solver(relaxation.clauses, relaxation.prices, rng)
        self._reduce()

    def tighten_bound(self, cost: int) -> None:
        self._state.counts[BOUND] = min(int(self._state.counts[BOUND]), cost)

    def is_forced(self, literals: Indices) -> Bools:
        """Whether it has learned that each is true in all models within the bound."""
        return self._state.truth[literals] > 0

    def solve(
        self,
        first: Indices,
        required: int,
        phases: Bytes,
        conflicts: int,
        most_work: float,
        run: Turn,
        saves_phases: bool = False,
    ) -> Bytes | None:
        """A model, if one is found within both limits. `search.Call` explains the arguments."""
        counts, model = self._state.counts, np.empty_like(phases)
        last_conflict, end = int(counts[CONFLICTS]) + conflicts, run.work + most_work
        while True:
            before, left = int(counts[WORK]), last_conflict - int(counts[CONFLICTS])
            visits = int(min(_VISITS_PER_SLICE, (end - run.work) / _WORK_PER_VISIT))
            call = search.Call(
                first, required, phases, saves_phases, left, visits, _RESTART_INTERVAL
            )
            outcome = search.solve(self._state, call, model)
            if outcome == search.FULL or counts[CONFLICTS] >= self._next_reduction:
                self._reduce()
            run.work += _WORK_PER_CALL + _WORK_PER_VISIT * (int(counts[WORK]) - before)
            if outcome == search.MODEL:
                return model
            is_spent = counts[CONFLICTS] >= last_conflict or run.work >= end
            if (
                outcome in (search.ASSUMPTIONS_FAIL, search.NO_MODEL)
                or is_spent
                or run.should_stop()
            ):
                return None

    def _reduce(self) -> None:
        reduce(self._state, _PATIENCE)
        self._next_reduction = int(self._state.counts[CONFLICTS]) + _CONFLICTS_BETWEEN_REDUCTIONS
