"""Check many models against the clauses as they were read. It shares no code with the sampler."""

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.support.arrays import Ints, Longs, Rows, Words
from satswarm.support.jit import kernel
from satswarm.support.lanes import LANES, lane_array, load, nonzero_lanes, spread, store, where

_AT_ONCE = 64 * LANES
# For each binary digit of a bit's place in a word, the bits in whose place it is 0.
_HALVES = np.array([sum(1 << at for at in range(64) if ~at >> d & 1) for d in range(6)], np.uint64)


class BulkCheck:
    def __init__(self, formula: Formula) -> None:
        self._literals, self._offsets = formula.literals.copy(), formula.offsets.copy()
        self._planes = lane_array(formula.num_variables + 64, dtype=np.uint64)

    def accepts(self, models: Words) -> bool:
        """Each row is a model: variable `v + 1` is bit `v % 64` of word `v // 64`."""
        assert 64 * models.shape[1] <= len(self._planes)
        return _all_satisfy(self._literals, self._offsets, models, _HALVES, self._planes)


@kernel
def _all_satisfy(
    literals: Ints, offsets: Longs, models: Rows[Words], halves: Words, planes: Rows[Words]
) -> bool:
    """`planes` get a row for each variable, with a bit for each model."""
    for first in range(0, len(models), _AT_ONCE):
        for word in range(models.shape[1]):
            square = planes[64 * word : 64 * word + 64]
            for member in range(_AT_ONCE):
                model = np.uint64(min(first + member, len(models) - 1))
                square[np.uint64(member >> 3), np.uint64(member & 7)] = models[
                    model, np.uint64(word)
                ]
            # Exchange each binary digit of a bit's row with that of its place in the row.
            for digit in range(len(halves)):
                gap = 1 << digit
                low, step = spread(planes, halves[digit]), spread(planes, gap)
                for start in range(0, 64, 2 * gap):
                    for row in range(start, start + gap):
                        even, odd = load(square, row), load(square, row + gap)
                        store(square, row, where(low, even, odd << step))
                        store(square, row + gap, where(low, even >> step, odd))
        some_false = spread(planes, 0)
        for clause in range(len(offsets) - 1):
            false = spread(planes, -1)
            for at in range(np.uint64(offsets[clause]), np.uint64(offsets[clause + 1])):
                literal = literals[at]
                false = false & (load(planes, abs(literal) - 1) ^ spread(planes, -int(literal > 0)))
            some_false = some_false | false
        if nonzero_lanes(some_false):
            return False
    return True
