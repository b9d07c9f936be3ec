"""CaDiCaL in this process cannot be stopped, so a long question is asked in short turns."""

import functools
import math

from satswarm.cdcl.cadical import NO_LIMIT, Cadical
from satswarm.cdcl.pace import Pace

# In nominal nanoseconds. CaDiCaL loses a little by each pause.
TURN = 60_000_000
_FEWEST_CONFLICTS, _MOST_GROWTH = 100, 8
# CaDiCaL takes its limits in 32 bits.
_MOST_DECISIONS = 2**31 - 1


class Budget:
    """The `limits` on the conflicts, decisions and propagations of all the calls through it.

    With a `pace`, they also end soon after that says so.
    """

    def __init__(self, solver: Cadical, pace: Pace | None = None, **limits: int) -> None:
        self.is_spent = False
        self._solver, self._left = solver, limits
        self._solve = functools.partial(pace.solve, solver) if pace else solver.solve
        self._conflicts_per_propagation = 0.0

    def solve(self, assumptions: list[int], conflicts: int) -> bool | None:
        if not (left := self._left):
            return self._solve(assumptions, conflicts, NO_LIMIT)
        conflicts = min(conflicts, left.get("conflicts", conflicts))
        if "propagations" in left:  # CaDiCaL has no such limit, so it is met by conflicts.
            likely = self._conflicts_per_propagation * left["propagations"]
            conflicts = min(conflicts, 1 + math.floor(likely / 2))
        before = self._solver.statistics()
        decisions = min(left.get("decisions", NO_LIMIT), _MOST_DECISIONS)
        answer = self._solve(assumptions, conflicts, decisions)
        spent = {name: count - before[name] for name, count in self._solver.statistics().items()}
        self._left = {name: limit - spent[name] for name, limit in left.items()}
        self._conflicts_per_propagation = spent["conflicts"] / (1 + spent["propagations"])
        self.is_spent = min(self._left.values()) <= 0
        return answer


class Turns:
    """Each has as many conflicts as should take a `TURN`. The first ones may go to loading."""

    def __init__(self, solver: Cadical, assumptions: list[int]) -> None:
        self._solver, self._assumptions = solver, assumptions
        self._conflicts = _FEWEST_CONFLICTS

    def take(self, budget: Budget) -> tuple[bool | None, int]:
        """Any answer, and the work."""
        before, earlier = self._solver.work(), self._solver.statistics()["conflicts"]
        if not self._solver.is_loaded:
            self._solver.load_some()
            return None, 1 + self._solver.work() - before
        answer = budget.solve(self._assumptions, self._conflicts)
        work = 1 + self._solver.work() - before
        conflicts = self._solver.statistics()["conflicts"] - earlier
        self._conflicts = max(_FEWEST_CONFLICTS, int(conflicts * min(TURN / work, _MOST_GROWTH)))
        return answer, work
