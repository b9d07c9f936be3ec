"""Rows as bits: a word has 64 rows of one literal, and a vector 512 literals of one row."""

from typing import NamedTuple

import numpy as np

from satswarm.support.arrays import Bools, Words
from satswarm.support.bitsets import BLOCK, ONE, bit
from satswarm.support.jit import helper
from satswarm.support.lanes import lane_array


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


def prefix_masks() -> Words:
    """`[place]` is a vector, with a block's bits before that place."""
    masks: Words = as_vectors(np.tri(BLOCK + 1, BLOCK, -1, bool))[0]
    return masks


@helper
def rows_before(row: int, word: int) -> np.uint64:
    """Those of one word."""
    if row <= 64 * word:
        return np.uint64(0)
    return bit(row) - ONE if row < 64 * word + 64 else ~np.uint64(0)
