"""Models as rows of bits."""

import numpy as np

from satswarm.support.arrays import Bools, Words


def packed_row(values: Bools) -> Words:
    """Variable `v` is bit `v % 64` of word `v // 64`. Several rows give as many."""
    *rows, count = values.shape
    padded = np.zeros((*rows, count // 64 * 64 + 64), bool)
    padded[..., :count] = values
    return np.packbits(padded, -1, bitorder="little").view(np.uint64)


def unpacked_rows(rows: Words, num_variables: int) -> Bools:
    return np.unpackbits(rows.view(np.uint8), -1, num_variables, bitorder="little").view(bool)
