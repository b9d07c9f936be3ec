"""The tuples among which to seek a clique: those that few rows of a small suite hold.

No row holds two tuples of a clique. So if it is nearly as large as the suite, few of its tuples
can be held twice.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.simplify.condensing import values_of
from satswarm.problems.sat.covering.search.grid import as_vectors, as_words
from satswarm.problems.sat.covering.search.required import Required
from satswarm.support.arrays import Bools, Floats, Indices, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import kernel
from satswarm.support.lanes import LANES, load, lowest_bit, nonzero_lanes, spread, store


class Candidates(NamedTuple):
    """Each tuple is three codes. Of the two ranks, the lower promise more.

    Rare literals exclude many others. And a row's tuple in the clique is likely to be one that no
    other row holds, so a row with few of those points to it.
    """

    tuples: Indices
    by_rarity: Floats
    by_rivals: Floats

    def take(self, places: Longs) -> "Candidates":
        return Candidates(self.tuples[places], self.by_rarity[places], self.by_rivals[places])


def scarce_tuples(
    required: Required, models: Bools, kept: int, most: int, rng: np.random.Generator
) -> Candidates:
    """Up to `most` that one or two of the `models` hold, and none of the first `kept`."""
    holds = values_of(np.arange(2 * models.shape[1]), models)
    drawn = np.empty((most, 4), np.uint32)
    table = as_words(holds), as_vectors(holds.take(required.codes, axis=1))
    scratch, seed = np.empty((2, LANES), np.uint64), int(rng.integers(1 << 62))
    drawn = drawn[: _draw(required, *table, kept, drawn, scratch, seed)]
    tuples, holders = drawn[:, :3], drawn[:, 3]
    commonness = np.log(np.maximum(holds.sum(axis=0), 1))[tuples]
    commonness[:, 1] *= tuples[:, 1] != tuples[:, 0]
    is_shared = holders == len(models)
    rivals = np.where(is_shared, len(tuples), np.bincount(holders)[holders])
    return Candidates(tuples, commonness.sum(axis=1) + is_shared / 2, np.log(rivals))


@kernel
def _draw(
    required: Required,
    values: Rows[Words],
    by_row: Rows[Rows[Words]],
    kept: int,
    drawn: Rows[Indices],
    scratch: Rows[Words],
    seed: int,
) -> int:
    """A reservoir sample. The last column has a tuple's only row, or else the number of rows."""
    count, noise = 0, np.uint64(seed)
    for place, first in enumerate(required.codes):
        for bundle in range(required.spans[first, 0], required.spans[first, 1]):
            second, block = required.stems[bundle, 0], signed(required.stems[bundle, 1])
            # Each tuple stands under each of its literals, and is taken under the last.
            if required.places[second] > place or BLOCK * block > place:
                continue
            ends = load(required.ends, bundle)
            once = twice = spread(scratch, 0)
            for word in range(len(values)):
                rows = values[word, first] & values[word, second]
                while rows and nonzero_lanes(ends):
                    row = 64 * word + signed(lowest_bit(rows))
                    rows &= rows - ONE
                    held = load(by_row[block], row)
                    ends = ends ^ (ends & (held if row < kept else held & twice))
                    once, twice = once | held, twice | (once & held)
            store(scratch, 0, ends)
            store(scratch, 1, twice)
            for lane in range(LANES):
                bits = scratch[0, lane]
                while bits:
                    at = lowest_bit(bits)
                    bits &= bits - ONE
                    last = BLOCK * block + 64 * lane + signed(at)
                    if last > place:
                        break
                    noise += STRIDE
                    slot = (
                        count if count < len(drawn) else signed(below(scramble(noise), count + 1))
                    )
                    count += 1
                    if slot < len(drawn):
                        drawn[slot, 0], drawn[slot, 1] = first, second
                        drawn[slot, 2] = required.codes[last]
                        drawn[slot, 3] = by_row.shape[1]
                        for word in range(0 if scratch[1, lane] >> at & ONE else len(values)):
                            own = values[word]
                            rows = own[first] & own[second] & own[required.codes[last]]
                            if rows:
                                drawn[slot, 3] = 64 * word + signed(lowest_bit(rows))
    return min(count, len(drawn))
