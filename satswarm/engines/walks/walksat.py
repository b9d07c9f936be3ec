"""WalkSAT, by the rule of Selman, Kautz and Cohen (1994).

Take a false clause at random. Flip a variable of it that breaks nothing, if there is one. Otherwise
flip a random one with the chance `noise`, or else one that breaks least.
"""

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import WalkState, keep_best
from satswarm.engines.walks.probsat import ProbSat
from satswarm.engines.walks.scores import Scores, make_true
from satswarm.support.arrays import Indices
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import kernel


class WalkSat(ProbSat):
    """It keeps probSAT's counts, and differs only in `flip`."""

    def __init__(self, clauses: Clauses, seed: int, noise: float) -> None:
        super().__init__(clauses, seed)
        self._noise, self._ties = noise, np.empty(clauses.lengths[-1], np.uint32)

    def flip(self, most: int) -> int:
        formula, track = (self.clauses.packed, self.clauses.occurs), self._track_for(most)
        return _walk(*formula, self._noise, track, self._scores, self._ties)


@kernel
def _walk(
    packed: Packed,
    occurs: Occurrences,
    noise: float,
    track: WalkState,
    scores: Scores,
    ties: Indices,
) -> int:
    size = fewest = scores.size[0]
    random, flips, best_at = track.random[0], 0, 0
    while size and flips < len(track.log):
        random += STRIDE
        bits = scramble(random)
        chosen = scores.false[below(bits, size)]
        members = packed.codes[packed.starts[chosen] : packed.starts[chosen + 1]]
        least, count = scores.breaks[members[0] >> 1], 0
        for code in members:
            least = min(least, scores.breaks[code >> 1])
        is_random = (least > 0) & (fraction(bits) < noise)
        for code in members:
            ties[np.uint64(count)] = code
            count += is_random | (scores.breaks[code >> 1] == least)
        code = ties[below(scramble(bits), count)]
        track.values[code >> 1] ^= 1
        track.log[flips], flips = code >> 1, flips + 1
        size, _ = make_true(occurs, scores, code, size)
        if size < fewest:
            fewest, best_at = size, flips
    scores.size[0], track.random[0] = size, random
    keep_best(track, fewest, best_at, flips)
    return flips
