"""UnitWalk (Hirsch and Kojevnikov, 2005): local search by unit propagation, with no learning.

In each pass the variables take their present values again, in random order, except that a clause
left with one literal forces it. So a whole chain of implications moves at once, where a walk would
have to flip it link by link.
"""

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import Walker, WalkState, keep_best
from satswarm.support.arrays import Bytes, Indices, Longs
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.jit import kernel

_WORK_PER_LITERAL = 2
_WORK_PER_VARIABLE = 40
_ONE_OPEN = 1 << 32
# What a pass knows of a literal.
_UNSEEN, _FORCED, _SETTLED = range(3)


class UnitWalk(Walker):
    """A clause's word counts the literals that are not yet false, above the sum of their codes."""

    def __init__(self, clauses: Clauses, seed: int) -> None:
        super().__init__(clauses, seed)
        codes, starts, variables = clauses.packed
        words = (clauses.lengths << 32) + np.add.reduceat(codes, starts[:-1], dtype=np.int64)
        self._words = words, words.copy()
        self._lists = np.arange(variables, dtype=np.uint32), np.empty(2 * variables + 1, np.uint32)
        self._marks = np.empty(2 * variables, np.uint8)
        self._pass_work = _WORK_PER_LITERAL * len(codes) + _WORK_PER_VARIABLE * variables

    def run(self, work: int) -> int:
        state = self.track, self._marks, self._words, self._lists
        return _walk(self.clauses.occurs, *state, max(1, work // self._pass_work))


@kernel
def _walk(
    occurs: Occurrences,
    track: WalkState,
    marks: Bytes,
    both_words: tuple[Longs, Longs],
    lists: tuple[Indices, Indices],
    passes: int,
) -> int:
    (first_words, words), (order, forced), values = both_words, lists, track.values
    random, flips = track.random[0], 0
    for _ in range(passes):
        for clause in range(len(words)):
            words[clause] = first_words[clause]
        marks[:] = _UNSEEN
        false, before = 0, flips
        for place in range(len(order)):
            random += STRIDE
            other = place + np.int64(below(scramble(random), len(order) - place))
            order[place], order[other] = order[other], order[place]
            forced[0], waiting = 2 * order[place] + 1 - values[order[place]], 1
            while waiting:
                random += STRIDE
                drawn = below(scramble(random), waiting)
                waiting -= 1
                code, forced[drawn] = forced[drawn], forced[np.uint64(waiting)]
                if marks[code] == _SETTLED:
                    continue
                if values[code >> 1] == code & 1:
                    # Where both values are forced, the present one stays.
                    if marks[code ^ 1] == _FORCED:
                        code = np.uint32(code ^ 1)
                    else:
                        values[code >> 1] ^= 1
                        flips += 1
                marks[code] = marks[code ^ 1] = _SETTLED
                lost = np.uint32(code ^ 1)
                for clause in occurs.clauses[occurs.starts[lost] : occurs.starts[lost + 1]]:
                    word = words[clause] = words[clause] - _ONE_OPEN - lost
                    false += word == 0
                    if word >> 32 == 1 and marks[np.uint32(word)] == _UNSEEN:
                        marks[np.uint32(word)] = _FORCED
                        forced[np.uint64(waiting)] = np.uint32(word)
                        waiting += 1
        keep_best(track, false, 0, 0)
        if not false:
            break
        if flips == before:
            values[order[0]] ^= 1
    track.random[0] = random
    return flips
