"""Sets as bits, in words or in vectors of words. The helpers work in compiled code only."""

import numpy as np

from satswarm.support.arrays import Words
from satswarm.support.draws import below
from satswarm.support.instructions import rotated, signed
from satswarm.support.jit import helper
from satswarm.support.lanes import LANES, load, lowest_bit, nonzero_lanes

# The bits of one vector.
BLOCK = 64 * LANES
ONE, _EACH_BYTE = np.uint64(1), np.uint64(0x0101010101010101)


@helper
def bit(place: int) -> np.uint64:
    """In whichever word it falls."""
    return ONE << np.uint64(place & 63)


@helper
def toggle(vectors: Words, place: int) -> None:
    vectors[place // BLOCK, place % BLOCK >> 6] ^= bit(place)


@helper
def any_bit(word: np.uint64, noise: np.uint64) -> int:
    """The place of a set bit, at random but not evenly."""
    places = noise & np.uint64(63)
    return signed(lowest_bit(rotated(word, places))) - signed(places) & 63


@helper
def any_place(vectors: Words, noise: np.uint64) -> int:
    """The same among vectors, or -1 if no bit is set."""
    start = signed(below(noise, len(vectors)))
    for turn in range(len(vectors)):
        block = start + turn - len(vectors) * (start + turn >= len(vectors))
        lanes = nonzero_lanes(load(vectors, block))
        if lanes:
            lane = any_bit(lanes * _EACH_BYTE, noise >> np.uint64(6)) & 7
            return BLOCK * block + 64 * lane + any_bit(vectors[block, lane], noise)
    return -1
