"""One local search: take a row away, move cells until nothing is uncovered, and again."""

import numpy as np

from satswarm.cnf.simplify.condensing import Condensed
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
)
from satswarm.problems.sat.covering.search.moves import new_scratch, take_steps
from satswarm.problems.sat.covering.search.repair import Repairer
from satswarm.problems.sat.covering.search.required import Required
from satswarm.support.arrays import Bools
from satswarm.support.lanes import lane_array

_WORK_PER_CALL = 10_000


class Shrinking:
    """Its smallest complete suite has `size` rows. `ledger` must have a complete one at first."""

    def __init__(
        self, core: Condensed, required: Required, ledger: Ledger, rng: np.random.Generator
    ) -> None:
        self._required, self._ledger = required, copy_of(ledger)
        self.size, self._best = ledger.counts.item(ROWS), ledger.values.copy()
        self._repairer = Repairer(core.packed, rng)
        self._scratch = new_scratch(core.packed.num_variables)
        self._totals = lane_array(8 * len(ledger.values), dtype=np.uint32)

    @property
    def best(self) -> Bools:
        return models_in(self._best, self.size)

    @property
    def standing(self) -> tuple[int, int]:
        """The lower, the better."""
        return self.size, self._ledger.counts.item(UNCOVERED)

    def take_turn(self, fewest: int, work: int) -> None:
        """It ends early with a complete suite of `fewest` rows."""
        ledger, required, repair = self._ledger, self._required, self._repairer.ready()
        while work > 0 and self.size > fewest and not ledger.counts[OVERFLOWED]:
            if not ledger.counts[UNCOVERED]:
                work -= remove_row(ledger, required, self._totals)
            work -= _WORK_PER_CALL + take_steps(ledger, required, repair, self._scratch, work)
            if not (ledger.counts[UNCOVERED] or ledger.counts[OVERFLOWED]):
                self.size, self._best = ledger.counts.item(ROWS), ledger.values.copy()
            if are_spent(ledger):
                forget_weights(ledger, required)

    def follow(self, leader: "Shrinking") -> None:
        """Go on from where it stands, with other random numbers."""
        self.size, self._best = leader.size, leader._best
        copy_state(self._ledger, leader._ledger)
