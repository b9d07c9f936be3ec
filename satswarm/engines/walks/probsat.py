"""The focused walk, by the probSAT rule of Balint and Schöning (2012).

Take a false clause, and flip one of its variables, with a chance that falls steeply with the
number of clauses that the flip would make false.
"""

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import (
    Walker,
    WalkState,
    break_chances,
    chance_of,
    keep_best,
    pick_weighted,
)
from satswarm.engines.walks.scores import Scores, make_true, new_scores, recount
from satswarm.support.arrays import Floats
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.instructions import prefetch
from satswarm.support.jit import helper, kernel

WORK_PER_FLIP = 45
WORK_PER_CLAUSE = 3

# With this many false clauses the formula has outgrown the cache. They are then taken in turn, so
# that the memory for the next few can be fetched during this flip.
MANY_FALSE = 500
_LOOK_AHEAD = 4


class ProbSat(Walker):
    def __init__(self, clauses: Clauses, seed: int, chances: Floats | None = None) -> None:
        super().__init__(clauses, seed)
        self._scores = new_scores(clauses.packed)
        self._chances = break_chances(clauses) if chances is None else chances
        self._sums = np.empty(clauses.lengths[-1])

    def restart(self, points: Floats) -> None:
        super().restart(points)
        recount(*self.clauses.packed[:2], self.track.values, self._scores)

    def run(self, work: int) -> int:
        formula = self.clauses.packed, self.clauses.occurs
        return _walk(*formula, self._chances, self.track, self._scores, self._sums, work)

    def flip(self, most: int) -> int:
        """Make so many flips, up to `MAX_FLIPS_PER_RUN`, or stop at a model. Returns those made."""
        formula, track = (self.clauses.packed, self.clauses.occurs), self._track_for(most)
        return _walk(*formula, self._chances, track, self._scores, self._sums, 1 << 62)


@helper
def _first_turn(bits: np.uint64, size: int) -> int:
    return int(np.int64(below(bits, size - _LOOK_AHEAD)))


@helper
def _fetch_ahead(packed: Packed, occurs: Occurrences, scores: Scores, turn: int) -> None:
    """Each of the next false clauses is one memory access further along than the one after it."""
    codes, starts = packed.codes, packed.starts
    next_up, second, third, fourth = scores.false[turn + 1 : turn + 1 + _LOOK_AHEAD]
    prefetch(starts, fourth)
    prefetch(codes, starts[third])
    for code in codes[starts[second] : starts[second + 1]]:
        prefetch(scores.breaks, code >> 1)
        prefetch(occurs.starts, code)
    for code in codes[starts[next_up] : starts[next_up + 1]]:
        prefetch(occurs.clauses, occurs.starts[code])
        prefetch(occurs.clauses, occurs.starts[code ^ 1])


@kernel
def _walk(
    packed: Packed,
    occurs: Occurrences,
    chances: Floats,
    track: WalkState,
    scores: Scores,
    sums: Floats,
    work: int,
) -> int:
    codes, starts, breaks = packed.codes, packed.starts, scores.breaks
    size = fewest = scores.size[0]
    random = track.random[0]
    flips = best_at = 0
    turn = -1
    while size and work > 0 and flips < len(track.log):
        random += STRIDE
        bits = scramble(random)
        if size > MANY_FALSE:
            turn = turn + 1 if 0 <= turn < size - _LOOK_AHEAD - 1 else _first_turn(bits, size)
            chosen = scores.false[turn]
            _fetch_ahead(packed, occurs, scores, turn)
        else:
            chosen = scores.false[below(bits, size)]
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
        size, visited = make_true(occurs, scores, code, size)
        work -= WORK_PER_FLIP + WORK_PER_CLAUSE * (visited + len(members))
        if size < fewest:
            fewest, best_at = size, flips
    scores.size[0], track.random[0] = size, random
    keep_best(track, fewest, best_at, flips)
    return flips
