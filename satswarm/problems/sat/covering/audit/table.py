"""Which rows hold which literals, in bits, and the count of the tuples that they hold."""

from math import comb
from typing import Any, NamedTuple

import numpy as np

from satswarm.support.arrays import Bools, Longs, Rows, Words
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    lane_array,
    load,
    lowest_bit,
    nonzero_lanes,
    spread,
    sum_words,
)

# A vector has a bit for each literal of one block.
BLOCK = 64 * LANES
_ONE = np.uint64(1)


class Table(NamedTuple):
    """`by_row[block, row]` is a vector. `later[place]` has a block's bits from that place on."""

    by_row: Rows[Rows[Words]]
    by_literal: Rows[Words]
    later: Rows[Words]


def table_of(holds: Bools) -> Table:
    """`holds` has a row for each model, and a column for each literal."""
    rows, literals = holds.shape
    by_literal = np.zeros((literals, rows // 64 * 8 + 8), np.uint8)
    by_literal[:, : -(-rows // 8)] = np.packbits(holds.T, 1, bitorder="little")
    later = in_blocks(~np.tri(BLOCK + 1, BLOCK, -1, bool))[0]
    return Table(in_blocks(holds), by_literal.view(np.uint64), later)


def in_blocks(holds: Bools) -> Words:
    rows, blocks = len(holds), holds.shape[1] // BLOCK + 1
    padded = np.zeros((rows, blocks * BLOCK // 8), np.uint8)
    padded[:, : -(-holds.shape[1] // 8)] = np.packbits(holds, 1, bitorder="little")
    vectors = lane_array(blocks, rows, dtype=np.uint64)
    vectors[:] = padded.view(np.uint64).reshape(rows, blocks, LANES).swapaxes(0, 1)
    return vectors


def first_held(holds: Bools, strength: int) -> list[int]:
    """For each row, the number of tuples that it holds and no earlier row does."""
    if not len(holds):
        return []
    is_constant = holds.all(axis=0)
    table, constants = table_of(holds[:, holds.any(axis=0) & ~is_constant]), int(is_constant.sum())
    total = np.zeros(len(holds), object)
    total[0] = comb(constants, strength)
    for size in range(max(1, strength - constants), strength + 1):
        _count(table, size, counts := np.zeros(len(holds), np.int64))
        total += comb(constants, strength - size) * counts.astype(object)
    return list(total)


@helper
def after(table: Table, block: int, literal: int) -> Any:
    """The bits of `block` for the literals beyond that one, which is in no later block."""
    return load(table.later, max(0, literal + 1 - block * BLOCK))


@helper
def _count_ends(table: Table, first: int, second: int, last: int, counts: Longs) -> None:
    """Of the tuples that begin with two literals, perhaps the same, and end after `last`."""
    for block in range((last + 1) // BLOCK, len(table.by_row)):
        vectors, unseen = table.by_row[block], after(table, block, last)
        for word in range(table.by_literal.shape[1]):
            rows = table.by_literal[first, word] & table.by_literal[second, word]
            while rows:
                row = np.uint64(64 * word) + lowest_bit(rows)
                rows &= rows - _ONE
                new = unseen & load(vectors, row)
                if nonzero_lanes(new):
                    counts[row] += signed(sum_words(count_bits(new)))
                    unseen = unseen ^ new


@kernel
def _count(table: Table, size: int, counts: Longs) -> None:
    if size == 1:
        for vectors in table.by_row:
            seen = spread(table.later, 0)
            for row in range(len(counts)):
                now = seen | load(vectors, row)
                counts[row] += signed(sum_words(count_bits(now ^ seen)))
                seen = now
        return
    literals = len(table.by_literal)
    for first in range(literals):
        for second in range(first + 1, literals) if size == 3 else range(first, first + 1):
            _count_ends(table, first, second, second, counts)
