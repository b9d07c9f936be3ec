"""A clause-weighting walk, after PAWS (Thornton, Pham, Bain and Ferreira, 2004).

Flip the variable of a false clause that lowers the weight of false clauses most. Where none does,
add 1 to the weight of each false clause, and every `period` times take 1 off each raised weight.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import Walker, WalkState, keep_best
from satswarm.engines.walks.scores import (
    Scores,
    add_break,
    charge,
    flip_weighted,
    new_scores,
    recount_losses,
)
from satswarm.support.arrays import Floats, Indices, Ints, Longs
from satswarm.support.draws import STRIDE, fraction, scramble
from satswarm.support.jit import helper, kernel

# PAWS's own figure.
_SIDEWAYS_CHANCE = 0.15
# Looking at every false clause would make the first descent of a large formula quadratic.
_MOST_CLAUSES_SCANNED = 100
_WORK_PER_VISIT = 4
_HEAVY, _RAISES = range(2)


class _Weights(NamedTuple):
    """`heavy[:counters[_HEAVY]]` lists the clauses whose weight is above 1."""

    of_clause: Ints
    heavy: Indices
    counters: Longs


class Paws(Walker):
    """Here `scores.breaks[v]` is the weight that flipping `v` makes false, less its make."""

    def __init__(self, clauses: Clauses, seed: int, period: int) -> None:
        super().__init__(clauses, seed)
        self._period = period
        self._scores = new_scores(clauses.packed)
        self._weights = _Weights(
            np.empty(clauses.packed.num_clauses, np.int32),
            np.empty_like(self._scores.false),
            np.zeros(2, np.int64),
        )

    def restart(self, points: Floats) -> None:
        super().restart(points)
        recount_losses(self.clauses.packed, self.track.values, self._scores)
        self._weights.of_clause[:] = 1
        self._weights.counters[:] = 0

    def run(self, work: int) -> int:
        state = self.track, self._scores, self._weights
        visits = work // _WORK_PER_VISIT + 1
        return _walk(self.clauses.packed, self.clauses.occurs, *state, self._period, visits)


@helper
def _reweigh(packed: Packed, scores: Scores, weights: _Weights, size: int, period: int) -> int:
    """Returns the number of clauses visited."""
    count, visited = weights.counters[_HEAVY], 3 * size
    for clause in scores.false[:size]:
        weights.heavy[np.uint64(count)] = clause
        count += weights.of_clause[clause] == 1
        weights.of_clause[clause] += 1
        charge(packed, scores.breaks, clause, -1)
    weights.counters[_RAISES] += 1
    if weights.counters[_RAISES] == period:
        weights.counters[_RAISES] = 0
        heavy, count = weights.heavy[:count], 0
        visited += len(heavy)
        for clause in heavy:
            weights.of_clause[clause] -= 1
            weights.heavy[np.uint64(count)] = clause
            count += weights.of_clause[clause] > 1
            add_break(scores.breaks, scores.words[clause], -1)
            if scores.words[clause] == 0:
                charge(packed, scores.breaks, clause, 1)
    weights.counters[_HEAVY] = count
    return visited


@kernel
def _walk(
    packed: Packed,
    occurs: Occurrences,
    track: WalkState,
    scores: Scores,
    weights: _Weights,
    period: int,
    visits: int,
) -> int:
    losses = scores.breaks
    size = fewest = scores.size[0]
    random = track.random[0]
    flips = best_at = 0
    while size and visits > 0 and flips < len(track.log):
        random += STRIDE
        bits = scramble(random)
        # A key is the loss, then a fresh hash of the literal that breaks ties.
        salt = bits >> np.uint64(32) | np.uint64(1)
        lowest, code = np.int64(1) << 62, np.uint32(0)
        for clause in scores.false[max(size - _MOST_CLAUSES_SCANNED, 0) : size]:
            for member in packed.codes[packed.starts[clause] : packed.starts[clause + 1]]:
                key = (np.int64(losses[member >> 1]) << 32) + np.uint32(
                    np.uint64(member + 1) * salt
                )
                code = member if key < lowest else code
                lowest = min(key, lowest)
                visits -= 1
        loss = lowest >> 32
        if loss > 0 or (loss == 0 and fraction(bits) >= _SIDEWAYS_CHANCE):
            visits -= _reweigh(packed, scores, weights, size, period)
            continue

        variable = np.uint64(code >> 1)
        track.values[variable] ^= 1
        track.log[flips] = variable
        flips += 1
        size, visited = flip_weighted(packed, occurs, scores, weights.of_clause, code, size)
        visits -= visited
        if size < fewest:
            fewest, best_at = size, flips
    scores.size[0], track.random[0] = size, random
    keep_best(track, fewest, best_at, flips)
    return flips
