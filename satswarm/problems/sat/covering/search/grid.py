"""Rows as bits: a word has 64 rows of one literal, and a vector 512 literals of one row."""

from typing import NamedTuple

import numpy as np

from satswarm.support.arrays import Bools, Words
from satswarm.support.draws import below
from satswarm.support.instructions import rotated, signed
from satswarm.support.jit import helper
from satswarm.support.lanes import LANES, lane_array, load, lowest_bit, nonzero_lanes

BLOCK = 64 * LANES
ONE, _EACH_BYTE = np.uint64(1), np.uint64(0x0101010101010101)


class Kept(NamedTuple):
    """So many first rows stay in the suite, and keep their values of the variables marked."""

    rows: int
    is_pinned: Bools

    def pinned(self, words: int) -> Words:
        """`[word, variable]`."""
        return as_words((np.arange(64 * words) < self.rows)[:, None]) * self.is_pinned


def as_words(holds: Bools) -> Words:
    """`[word, literal]`, from a row for each model and a column for each literal."""
    words = max(1, -(-len(holds) // 64))
    padded = np.zeros((holds.shape[1], 8 * words), np.uint8)
    padded[:, : -(-len(holds) // 8)] = np.packbits(holds.T, 1, bitorder="little")
    return np.ascontiguousarray(padded.view(np.uint64).T)


def models_in(values: Words, rows: int) -> Bools:
    """The way back from `as_words` of every literal."""
    positive = np.ascontiguousarray(values[:, ::2].T).view(np.uint8)
    return np.unpackbits(positive, 1, rows, bitorder="little").view(bool).T


def as_vectors(holds: Bools) -> Words:
    """`[block, row]` is a vector."""
    vectors = lane_array(holds.shape[1] // BLOCK + 1, len(holds), dtype=np.uint64)
    for block, rows in enumerate(vectors):
        some = np.packbits(holds[:, BLOCK * block : BLOCK * block + BLOCK], 1, bitorder="little")
        rows.view(np.uint8)[:, : some.shape[1]] = some
    return vectors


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


@helper
def rows_before(row: int, word: int) -> np.uint64:
    """Those of one word."""
    if row <= 64 * word:
        return np.uint64(0)
    return bit(row) - ONE if row < 64 * word + 64 else ~np.uint64(0)
