"""On a large formula one call of CaDiCaL can take seconds, so it is made in slices."""

import time
from collections.abc import Callable, Sequence

from satswarm.cdcl.cadical import NO_LIMIT, Cadical

_MANY_CLAUSES = 200_000
# A slice's propagations. Under assumptions each slice starts from nothing, so it is made longer, as
# far as the time that is left allows.
_SLICE, _LONG_SLICE, _PROPAGATIONS_PER_SECOND_LEFT = 120_000, 2_000_000, 400_000
# One descent through so many variables never takes too long.
_FEW_VARIABLES = 400_000
_FIRST_CONFLICTS, _FIRST_DECISIONS, _MOST_DECISIONS, _MOST_GROWTH = 2, 500, 20_000, 2
# These go over all the clauses and heed no limit, so they are left out when time is short.
_CHORES = dict.fromkeys(("inprocessing", "reduce", "rephase", "compact"), 0)
_SECONDS_PER_CHORE_AND_CLAUSE = 3e-6
# A limit may be overrun by so much, and a slice may take so many times what the last one foretells.
_SECONDS_UNNOTICED, _MARGIN = 0.15, 4


class Pace:
    """The slices go by counted work, so a seed gives one answer until the time runs short."""

    def __init__(self, should_stop: Callable[[], bool], seconds_left: Callable[[], float]) -> None:
        self.should_stop, self._seconds_left = should_stop, seconds_left
        self._conflicts, self._decisions = float(_FIRST_CONFLICTS), float(_FIRST_DECISIONS)
        self._is_resuming = False

    def solve(
        self, solver: Cadical, assumptions: Sequence[int], conflicts: int, decisions: int
    ) -> bool | None:
        """As `Cadical.solve`, but also None when it should stop."""
        if solver.clause_count() < _MANY_CLAUSES or solver.has_propagator:
            return solver.solve(assumptions, conflicts, decisions)
        answer = None
        while answer is None and conflicts > 0 and decisions and not self.should_stop():
            answer, spent = self._slice(solver, assumptions, conflicts, decisions)
            conflicts -= spent["conflicts"]
            if decisions != NO_LIMIT:
                decisions = max(0, decisions - spent["decisions"])
        return answer

    def _slice(
        self, solver: Cadical, assumptions: Sequence[int], conflicts: int, decisions: int
    ) -> tuple[bool | None, dict[str, int]]:
        left, variables = self._seconds_left() + _SECONDS_UNNOTICED, solver.variable_count()
        options = {"lucky": 0}
        if self._is_resuming:  # It goes on from the decisions that it has made.
            options["ilb"] = 1
        if left < _SECONDS_PER_CHORE_AND_CLAUSE * solver.clause_count():
            options |= _CHORES
        size, redone = float(_SLICE), 0
        if assumptions:
            size = min(max(_LONG_SLICE, variables), _PROPAGATIONS_PER_SECOND_LEFT * left)
            redone = variables if variables <= max(1.5 * size, _FEW_VARIABLES) else 0
        if not redone:  # One descent may then be too long.
            most = int(self._decisions) + len(assumptions)
            decisions = most if decisions == NO_LIMIT else min(most, decisions)
        before, began = solver.statistics(), time.perf_counter()
        with solver.configured(options):
            answer = solver.solve(assumptions, min(conflicts, int(self._conflicts)), decisions)
        spent = {name: count - before[name] for name, count in solver.statistics().items()}
        self._adapt(spent, time.perf_counter() - began, size, redone)
        self._is_resuming = answer is None
        return answer, spent

    def _adapt(self, spent: dict[str, int], seconds: float, size: float, redone: int) -> None:
        """The next slice should have `size` propagations, beside those that are `redone`."""
        propagations, left = spent["propagations"], self._seconds_left() + _SECONDS_UNNOTICED
        fresh = max(propagations - redone, propagations / 4)
        growth = min(size / (1 + fresh), _MOST_GROWTH**2 if redone else _MOST_GROWTH)
        if left < (needed := _MARGIN * growth * seconds):
            growth = growth * left / needed if left > 0 else 0
        self._conflicts = max(_FIRST_CONFLICTS, growth * spent["conflicts"])
        self._decisions = min(max(_FIRST_DECISIONS, growth * self._decisions), _MOST_DECISIONS)
