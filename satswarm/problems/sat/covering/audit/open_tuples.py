"""The tuples that no row holds, and that are not proved impossible yet."""

from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.simplify.propagation import Propagation, assume, undo
from satswarm.problems.sat.covering.audit.table import Table, after, unheld
from satswarm.support.arrays import Indices, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE, bit
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import LANES, lane_array, load, lowest_bit, nonzero_lanes, store

# The places in `OpenTuples.counts`: the bundles in use are those from the one to the other.
HEAD, END = range(2)
BYTES_PER_BUNDLE = 8 * LANES + 12


class OpenTuples(NamedTuple):
    """A *bundle* is the tuples that differ in their last literals only, which are in one block.

    Its stem has the codes of two literals, and the block. A shorter tuple repeats its first
    literal, or has the true one. Its `ends` are bits, for the literals in `codes`.
    """

    stems: Rows[Indices]
    ends: Rows[Words]
    codes: Indices
    counts: Longs


def most_bundles(literals: int, size: int) -> int:
    stems = (1, literals, literals * literals // 2)[size - 1]
    blocks = literals // BLOCK + 1
    return stems * min(blocks, blocks // size + 2)


def no_tuples(codes: Longs, room: int) -> OpenTuples:
    stems, ends = np.empty((room, 3), np.uint32), lane_array(room, dtype=np.uint64)
    return OpenTuples(stems, ends, codes.astype(np.uint32), np.zeros(2, np.int64))


@helper
def add_bundle(tuples: OpenTuples, first: int, second: int, block: int, ends: Any) -> None:
    if nonzero_lanes(ends):
        stem = tuples.stems[tuples.counts[END]]
        stem[0], stem[1], stem[2] = first, second, block
        store(tuples.ends, tuples.counts[END], ends)
        tuples.counts[END] += 1


@kernel
def add_open(
    tuples: OpenTuples, table: Table, fits: Rows[Rows[Words]], size: int, begin: int, end: int
) -> None:
    """Add the pairs or triples that begin with those literals, and that no row of `table` holds.

    `fits` is laid out as `by_row` is, and has for each literal those that it may stand with.
    """
    for first in range(begin, end):
        seconds = range(first + 1, len(tuples.codes)) if size == 3 else range(first, first + 1)
        for second in seconds:
            word = fits[second // BLOCK, first, second % BLOCK >> 6]
            if size == 3 and not word & bit(second):
                continue
            for block in range((second + 1) // BLOCK, len(fits)):
                ends = load(fits[block], first) & load(fits[block], second)
                ends = unheld(table, first, second, block, ends & after(table, block, second))
                add_bundle(tuples, tuples.codes[first], tuples.codes[second], block, ends)


@helper
def _clear(fits: Words, literal: int, other: int) -> None:
    fits[other // BLOCK, literal, other % BLOCK >> 6] &= ~bit(other)


@kernel
def count_implied(prover: Propagation, fixed: int, codes: Longs, implied: Longs) -> None:
    for at, code in enumerate(codes):
        _, size, _visited = assume(prover, fixed, code + 0)
        undo(prover, fixed, size)
        implied[at] = size - fixed


@kernel
def refute_pairs(
    prover: Propagation, fixed: int, codes: Longs, places: Longs, fits: Rows[Rows[Words]]
) -> None:
    """No literal fits the opposite of one that it implies. `places` has the literals' bits."""
    for code in codes:
        _, size, _visited = assume(prover, fixed, code + 0)
        for implied in prover.trail[fixed:size]:
            other = places[implied ^ 1]
            if other >= 0:
                _clear(fits, places[code], other)
                _clear(fits, other, places[code])
        undo(prover, fixed, size)


@kernel
def weigh(tuples: OpenTuples, size: int, copies: Longs) -> float:
    """Their number, if each variable stands for so many `copies`."""
    total = 0.0
    for bundle in range(tuples.counts[HEAD], tuples.counts[END]):
        stem, ends = tuples.stems[bundle], 0
        for lane in range(LANES):
            bits, first = tuples.ends[bundle, lane], BLOCK * signed(stem[2]) + 64 * lane
            while bits:
                ends += copies[tuples.codes[first + signed(lowest_bit(bits))] >> 1]
                bits &= bits - ONE
        for code in stem[: size - 1]:
            ends *= copies[code >> 1]
        total += ends
    return total
