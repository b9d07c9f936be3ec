"""The kernels that act on whole ants: they turn the colony on its side, and blend one into another.

A sweep wants a row for each variable. Here a *block* of 64 variables has a row for each of a lane's
64 ants, so that one word holds 64 of an ant's values. Ant `a` has lane `a // 64` of row `a % 64`.
"""

import numpy as np

from satswarm.support.arrays import Floats, Longs, Rows, Words
from satswarm.support.draws import STRIDE, fraction, scramble
from satswarm.support.instructions import rotated
from satswarm.support.jit import kernel
from satswarm.support.lanes import LANES, load, spread, store, transpose_bits

WORD = 64
ANTS = WORD * LANES
# As a source, it stands for values that are drawn at random.
ANYWHERE = -1

# A word with so many bits set, well spread: the triangular numbers visit each place once.
_WITH_BITS = np.array(
    [sum(1 << (k * (k + 1) // 2 % WORD) for k in range(count)) for count in range(WORD + 1)],
    np.uint64,
)


@kernel
def turn(false: Rows[Words], blocks: Rows[Words], back: bool) -> None:
    """Fill `blocks` from the colony's `false`, or go `back`, which leaves `blocks` undefined."""
    variables = len(false) // 2
    for first in range(0, variables, WORD):
        end = min(first + WORD, variables)
        for variable in range(first, first if back else end):
            store(blocks, variable, load(false, 2 * variable + 1))
        transpose_bits(blocks, first)
        for variable in range(first, end if back else first):
            store(false, 2 * variable, load(blocks, variable) ^ spread(false, -1))
            store(false, 2 * variable + 1, load(blocks, variable))


@kernel
def blend(
    blocks: Rows[Words],
    targets: Longs,
    given: Rows[Words],
    sources: Longs,
    shares: Floats,
    taken: Words,
    random: Words,
) -> bool:
    """Each target in `blocks` takes its share of the values that its source had in `given`.

    `taken` is scratch, with a word for each target. False, with nothing done, if a number is amiss.
    """
    for move in range(len(targets)):
        names_ants = 0 <= targets[move] < ANTS and ANYWHERE <= sources[move] < ANTS
        if not (names_ants and 0 <= shares[move] <= 1):
            return False
    state = random[0]
    for first in range(0, len(blocks), WORD):
        for move in range(len(targets)):
            source = sources[move]
            if source == ANYWHERE:
                state += STRIDE
                taken[move] = scramble(state)
            else:
                taken[move] = given[np.uint64(first + (source & 63)), np.uint64(source >> 6)]
        for move in range(len(targets)):
            state += STRIDE
            bits = scramble(state)
            mask = _WITH_BITS[np.uint64(shares[move] * WORD + fraction(bits))]
            mask = rotated(mask, bits >> np.uint64(58))
            row, lane = np.uint64(first + (targets[move] & 63)), np.uint64(targets[move] >> 6)
            blocks[row, lane] ^= mask & (blocks[row, lane] ^ taken[move])
    random[0] = state
    return True
