"""The focused walk, by the probSAT rule of Balint and Schöning (2012).

Take a false clause, and flip one of its variables, with a chance that falls steeply with the
number of clauses that the flip would make false.
"""

import numpy as np

from satswarm.arrays import Floats
from satswarm.cnf.packed import Occurrences, Packed
from satswarm.jit import kernel
from satswarm.relaxation.draws import STRIDE, below, fraction, scramble
from satswarm.relaxation.engine import Clauses
from satswarm.relaxation.tally import Tally, make_true, new_tally, recount
from satswarm.relaxation.walker import (
    Track,
    Walker,
    break_chances,
    chance_of,
    keep_best,
    pick_weighted,
)

WORK_PER_FLIP = 45
WORK_PER_CLAUSE = 3


class Walk(Walker):
    def __init__(self, clauses: Clauses, seed: int) -> None:
        super().__init__(clauses, seed)
        self._tally = new_tally(clauses.packed)
        self._chances = break_chances(clauses)
        self._sums = np.empty(clauses.lengths[-1])

    def restart(self, points: Floats) -> None:
        super().restart(points)
        recount(*self.clauses.packed[:2], self.track.values, self._tally)

    def run(self, work: int) -> int:
        formula = self.clauses.packed, self.clauses.holders
        return _walk(*formula, self._chances, self.track, self._tally, self._sums, work)


@kernel
def _walk(
    packed: Packed,
    holders: Occurrences,
    chances: Floats,
    track: Track,
    tally: Tally,
    sums: Floats,
    work: int,
) -> int:
    codes, starts, breaks = packed.codes, packed.starts, tally.breaks
    size = fewest = tally.size[0]
    random = track.random[0]
    flips = best_at = 0
    while size and work > 0 and flips < len(track.log):
        random += STRIDE
        bits = scramble(random)
        chosen = tally.false[below(bits, size)]
        members = codes[starts[chosen] : starts[chosen + 1]]
        if len(members) == 3:
            first = chance_of(chances, breaks[members[0] >> 1])
            second = first + chance_of(chances, breaks[members[1] >> 1])
            third = second + chance_of(chances, breaks[members[2] >> 1])
            target = third * fraction(bits)
            code = members[np.uint64((first <= target) + (second <= target))]
        else:
            total = 0.0
            for place in range(len(members)):
                total += chance_of(chances, breaks[members[place] >> 1])
                sums[place] = total
            code = members[pick_weighted(sums, len(members), fraction(bits))]
        track.values[code >> 1] ^= 1
        track.log[flips] = code >> 1
        flips += 1
        size, visited = make_true(holders, tally, code, size)
        work -= WORK_PER_FLIP + WORK_PER_CLAUSE * (visited + len(members))
        if size < fewest:
            fewest, best_at = size, flips
    tally.size[0], track.random[0] = size, random
    keep_best(track, fewest, best_at, flips)
    return flips
