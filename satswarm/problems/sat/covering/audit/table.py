"""Which rows hold which literals, in bits, and the count of the tuples that they hold."""

from functools import partial
from math import comb
from typing import Any, NamedTuple

import numpy as np

from satswarm.support.arrays import Bools, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    lane_array,
    load,
    lowest_bit,
    nonzero_lanes,
    store,
    sum_words,
)
from satswarm.support.threads import Threads

# Threads share a count in so many parts.
_PARTS = 32


class Table(NamedTuple):
    """`by_row[block, row]` is a vector, with a bit for each literal of the block.

    `later[place]` has a block's bits from that place on.
    """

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


def first_held(holds: Bools, strength: int, threads: Threads) -> list[int]:
    """For each row, the number of tuples that it holds and no earlier row does."""
    if not len(holds):
        return []
    holders = holds.sum(axis=0)
    constants = int(np.sum(holders == len(holds)))
    # With the common literals last, a tuple's ends are soon all seen.
    columns = np.argsort(holders)[np.count_nonzero(holders == 0) : len(holders) - constants]
    table = table_of(holds.take(columns, axis=1))
    fits = partners(table) if strength == 3 else table.by_row

    def count(size: int, part: int) -> Longs:
        _count(table, fits, size, part, counts := np.zeros(len(holds), np.int64))
        return counts

    total = np.zeros(len(holds), object)
    total[0] = comb(constants, strength)
    for size in range(max(1, strength - constants), strength + 1):
        counts = np.sum(threads.map(partial(count, size), range(_PARTS)), axis=0)
        total += comb(constants, strength - size) * counts.astype(object)
    return list(total)


def every_literal(literals: int, copies: int) -> Words:
    """So many rows that hold them all, laid out as `by_row` is."""
    vectors = lane_array(literals // BLOCK + 1, copies, dtype=np.uint64)
    vectors[:] = in_blocks(np.ones((1, literals), bool))
    return vectors


def partners(table: Table) -> Words:
    """For each literal, those that some row holds with it."""
    _keep_partners(table, fits := every_literal(len(table.by_literal), len(table.by_literal)))
    return fits


@helper
def after(table: Table, block: int, literal: int) -> Any:
    """The bits of `block` for the literals beyond that one, which is in no later block."""
    return load(table.later, max(0, literal + 1 - block * BLOCK))


@helper
def unheld(table: Table, first: int, second: int, block: int, ends: Any) -> Any:
    """Those of the `ends` that no row holds with the two literals, which may be the same."""
    vectors = table.by_row[block]
    for word in range(table.by_literal.shape[1]):
        rows = table.by_literal[first, word] & table.by_literal[second, word]
        while rows:
            ends = ends ^ (ends & load(vectors, np.uint64(64 * word) + lowest_bit(rows)))
            rows &= rows - ONE
        if not nonzero_lanes(ends):
            break
    return ends


@kernel
def _keep_partners(table: Table, fits: Rows[Rows[Words]]) -> None:
    for literal in range(len(table.by_literal)):
        for block in range(len(fits)):
            every = load(fits[block], literal)
            store(fits[block], literal, every ^ unheld(table, literal, literal, block, every))


@kernel
def _count(table: Table, fits: Rows[Rows[Words]], size: int, part: int, counts: Longs) -> None:
    """One part of the tuples of that size. Only triples use `fits`, which has the `partners`."""
    holders, literals = table.by_literal, len(table.by_literal)
    if size == 1:
        for literal in range(part, literals, _PARTS):
            word = 0
            while not holders[literal, word]:
                word += 1
            counts[64 * word + signed(lowest_bit(holders[literal, word]))] += 1
        return
    for first in range(part, literals, _PARTS):
        for second in range(first + 1, literals) if size == 3 else range(first, first + 1):
            for block in range((second + 1) // BLOCK, len(table.by_row)):
                vectors, unseen = table.by_row[block], after(table, block, second)
                if size == 3:
                    unseen = unseen & load(fits[block], first) & load(fits[block], second)
                for word in range(holders.shape[1]):
                    rows = holders[first, word] & holders[second, word]
                    if not nonzero_lanes(unseen):
                        break
                    while rows:
                        row = np.uint64(64 * word) + lowest_bit(rows)
                        rows &= rows - ONE
                        new = unseen & load(vectors, row)
                        counts[row] += signed(sum_words(count_bits(new)))
                        unseen = unseen ^ new
