"""One local search: take a row away, move cells until nothing is uncovered, and again."""

import functools
from collections.abc import Callable

import numpy as np

from satswarm.cnf.simplify.condensing import Condensed
from satswarm.problems.sat.covering.search.desk import IS_SHARED, Desk
from satswarm.problems.sat.covering.search.grid import models_in
from satswarm.problems.sat.covering.search.ledger import (
    OVERFLOWED,
    ROWS,
    UNCOVERED,
    Ledger,
    are_spent,
    copy_of,
    copy_state,
    forget_weights,
    remove_row,
    view_of,
)
from satswarm.problems.sat.covering.search.repair import Repairer
from satswarm.problems.sat.covering.search.required import Required
from satswarm.problems.sat.covering.search.steps import assist, new_trial, take_steps
from satswarm.support.arrays import Bools
from satswarm.support.lanes import lane_array

_WORK_PER_CALL = 10_000


class Shrinking:
    """Its smallest complete suite has `size` rows. `ledger` must have a complete one at first.

    Only if it `has_partner` can a turn be shared with a second thread.
    """

    def __init__(
        self,
        core: Condensed,
        required: Required,
        ledger: Ledger,
        has_partner: bool,
        rng: np.random.Generator,
    ) -> None:
        self._required, self._ledger = required, copy_of(ledger)
        self.size, self._best = ledger.counts.item(ROWS), ledger.values.copy()
        self._view = view_of(self._ledger) if has_partner else self._ledger
        self._desk = Desk(lane_array(1, dtype=np.int64)[0], self._view.values, self._view.scarce)
        self._repairers = [Repairer(core.packed, rng) for _ in range(1 + has_partner)]
        self._trials = [new_trial(each.ready()) for each in self._repairers]
        self._totals = lane_array(8 * len(ledger.values), dtype=np.uint32)

    @property
    def best(self) -> Bools:
        return models_in(self._best, self.size)

    @property
    def standing(self) -> tuple[int, int]:
        """The lower, the better."""
        return self.size, self._ledger.counts.item(UNCOVERED)

    def turn(self, fewest: int, work: int, is_shared: bool) -> list[Callable[[], None]]:
        """Its job, and then the partner's, which must not be started first.

        It ends early with a complete suite of `fewest` rows.
        """
        for repairer in self._repairers:
            repairer.ready()
        self._desk.notes[IS_SHARED] = is_shared
        lead = functools.partial(self._lead, fewest, work)
        return [lead, self._assist] if is_shared else [lead]

    def follow(self, leader: "Shrinking") -> None:
        """Go on from where it stands, with other random numbers."""
        self.size, self._best = leader.size, leader._best
        copy_state(self._ledger, leader._ledger)
        self._view.values[:] = self._ledger.values

    def _lead(self, fewest: int, work: int) -> None:
        ledger, required, desk = self._ledger, self._required, self._desk
        trials = self._trials[0], self._trials[-1]
        try:
            while work > 0 and self.size > fewest and not ledger.counts[OVERFLOWED]:
                if not ledger.counts[UNCOVERED]:
                    work -= remove_row(ledger, required, desk, self._totals)
                work -= _WORK_PER_CALL + take_steps(ledger, required, desk, *trials, work)
                if not (ledger.counts[UNCOVERED] or ledger.counts[OVERFLOWED]):
                    self.size, self._best = ledger.counts.item(ROWS), ledger.values.copy()
                if are_spent(ledger):
                    forget_weights(ledger, required)
        finally:
            desk.notes[IS_SHARED] = False

    def _assist(self) -> None:
        try:
            assist(self._view, self._required, self._desk, self._trials[-1])
        finally:
            self._desk.leave()
