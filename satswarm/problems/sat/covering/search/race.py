"""Share the time between the local searches and the bound, until the two meet or nothing moves."""

import functools
import operator
from collections.abc import Callable

import numpy as np

from satswarm.cnf.simplify.condensing import Condensed
from satswarm.problems.sat.covering.search.bounding import Bounding
from satswarm.problems.sat.covering.search.grid import Kept
from satswarm.problems.sat.covering.search.ledger import new_ledger
from satswarm.problems.sat.covering.search.required import required_by
from satswarm.problems.sat.covering.search.shrinking import Shrinking
from satswarm.support.arrays import Bools, Indices
from satswarm.support.threads import Threads

# A unit of work takes about three nanoseconds.
_FIRST_TURN, _LONGEST_TURN = 200_000, 10_000_000
_BOUND_SHARE = 0.2
# While rows go quickly, two threads share each search. Once a row has taken this much of all the
# work so far, the end is mostly luck, and each thread does better with a search of its own.
_SHARE_OF_A_HARD_ROW = 0.15
# It has stalled after so much work with no gain, and no less than twice the work before that.
_PATIENCE_PER_TUPLE, _LEAST_PATIENCE, _MOST_PATIENCE = 100_000, 100_000_000, 6_000_000_000


class Race:
    """`best` is a complete suite. None that has the kept rows can have under `fewest`."""

    def __init__(self, core: Condensed, models: Bools, kept: Kept, strength: int) -> None:
        self.best, self._core, self._kept, self._strength = models, core, kept, strength
        self._boundings: list[Bounding] = []

    @property
    def witness(self) -> Indices:
        return self._boundings[0].best if self._boundings else np.empty((0, 3), np.uint32)

    @property
    def fewest(self) -> int:
        added = sum(len(bounding.best) for bounding in self._boundings[1:])
        return max(1, len(self.witness), self._kept.rows + added)

    def run(
        self,
        rng: np.random.Generator,
        threads: Threads,
        thread_count: int,
        should_stop: Callable[[], bool],
        on_turn: Callable[[], None],
    ) -> None:
        core, kept = self._core, self._kept
        if not core.num_marked:
            self.best = self.best[: self.fewest]
            return
        listed = required_by(self.best, core.num_marked, self._strength, threads, should_stop)
        if listed is None:
            return
        required, tuples = listed
        ledger = new_ledger(required, tuples, core.num_marked, self.best, kept)
        shrinkings = [
            Shrinking(core, required, ledger, thread_count > 1, own)
            for own in rng.spawn(thread_count)
        ]
        # Rows that cannot change leave their other tuples to a bound of their own.
        fixed = kept.rows if kept.is_pinned[: core.num_marked].all() else 0
        self._boundings = [Bounding(core.packed, required, n, rng) for n in sorted({0, fixed})]
        # A clique has a clash for each two rows, and is that much harder to find.
        patience = _PATIENCE_PER_TUPLE * (tuples + len(self.best) ** 2)
        patience = min(max(patience, _LEAST_PATIENCE), _MOST_PATIENCE)
        work = last_gain = last_saving = bound_work = 0
        while not should_stop() and work - last_gain < max(patience, 2 * last_gain):
            if len(self.best) <= self.fewest and len(self.witness):
                break
            turn, gap = min(_FIRST_TURN + work // 4, _LONGEST_TURN), len(self.best) - self.fewest
            is_bounding = bound_work < _BOUND_SHARE * work * ((thread_count + 1) // 2) or not gap
            is_hard = work - last_saving > _SHARE_OF_A_HARD_ROW * work
            jobs = self._turns(shrinkings, thread_count - is_bounding, turn, not is_hard)
            jobs += [functools.partial(self._bound, turn)] * is_bounding
            bound_work += threads.map(operator.call, jobs)[-1] or 0
            shrinkings.sort(key=lambda each: each.standing)
            work += turn
            if shrinkings[0].size < len(self.best):
                self.best, last_saving = shrinkings[0].best, work
            last_gain = work if len(self.best) - self.fewest < gap else last_gain
            on_turn()

    def _turns(
        self, ranked: list[Shrinking], thread_count: int, work: int, is_shared: bool
    ) -> list[Callable[[], int | None]]:
        """A job for each thread, from the leading searches. None goes on with a row too many."""
        jobs: list[Callable[[], int | None]] = []
        for each in ranked:
            if (free := thread_count - len(jobs)) > 0:
                if each.size > ranked[0].size:
                    each.follow(ranked[0])
                jobs += each.turn(self.fewest, work, is_shared and free > 1)
        return jobs

    def _bound(self, work: int) -> int:
        return sum(each.take_turn(self.best, work) for each in self._boundings)
