"""The tuples that a suite must be made to hold, as they bring all others with them.

A literal is *bare* in a row that holds no other literal that implies it. If a row holds a tuple
with a literal that is not bare, then it holds a stronger tuple, which stands for this one. So a
tuple is required when its literals are bare in every row of a complete suite that holds it.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, unchanged
from satswarm.cnf.simplify.condensing import Condensed, condense, values_of
from satswarm.errors import VerificationError
from satswarm.problems.sat.covering.search.grid import as_vectors, as_words, prefix_masks
from satswarm.support.arrays import Bools, Indices, Ints, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE, bit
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
    store,
    sum_words,
)
from satswarm.support.threads import Threads

BYTES_PER_BUNDLE = 8 * LANES + 8
_BUNDLES_PER_PART = 100_000


class Required(NamedTuple):
    """Literal `l`'s tuples are in the bundles from `spans[l, 0]` to `spans[l, 1]`.

    A bundle's stem has a second literal and a block, and its `ends` have a bit for each third
    literal of that block. A shorter tuple repeats `l`. `codes` has each bit's literal, and `places`
    each literal's bit, or -1.
    """

    spans: Rows[Longs]
    stems: Rows[Indices]
    ends: Rows[Words]
    codes: Indices
    places: Ints


class _Suite(NamedTuple):
    """By place, not by code. `before` has the `prefix_masks`."""

    holds: Rows[Words]
    is_bare: Rows[Words]
    bare: Rows[Rows[Words]]
    implied: Rows[Rows[Words]]
    before: Rows[Words]


def merged(packed: Packed, marked: int, models: Bools, strength: int) -> Condensed:
    """Where a suite holds every possible pair, variables with like columns are equivalent."""
    known, columns = unchanged(packed.num_variables), models[:, :marked]
    if strength > 1 and marked:
        is_true = columns[0]
        patterns = np.ascontiguousarray(np.packbits(columns.T ^ is_true[:, None], 1))
        keys = patterns.view(f"V{patterns.shape[1]}")[:, 0]
        _, firsts, classes = np.unique(keys, return_index=True, return_inverse=True)
        known[: 2 * marked : 2] = 2 * firsts[classes] + (is_true != is_true[firsts[classes]])
    known[2 * np.flatnonzero(columns.all(axis=0))] = TRUE
    known[2 * np.flatnonzero(~columns.any(axis=0))] = FALSE
    known[1::2] = known[::2] ^ 1
    if not (core := condense(packed, np.arange(packed.num_variables) < marked, known)):
        raise VerificationError("a formula that has models was refuted")
    return core


def most_bundles(literals: int, strength: int) -> int:
    blocks = literals // BLOCK + 1
    if strength < 3:
        return literals * (1, blocks)[strength - 1]
    return literals * (blocks + literals * min(blocks, blocks // 2 + 1))


def required_by(
    models: Bools, marked: int, strength: int, threads: Threads, should_stop: Callable[[], bool]
) -> tuple[Required, int] | None:
    """And about how many there are. None if it `should_stop`.

    `models` must hold every possible tuple on the first `marked` variables, which are `merged`.
    """
    holds = values_of(np.arange(2 * marked), models)
    is_implied = _implied(holds) if strength > 1 else np.zeros_like(holds)
    is_bare = holds & ~is_implied
    # The literals of most tuples come first, so that they share few blocks. Then the common ones
    # do, as a bundle is quickly seen to be held if its stem has the rarer literals.
    share = is_bare.sum(axis=0) / np.maximum(holds.sum(axis=0), 1)
    codes = np.lexsort((-holds.sum(axis=0), -share))[: np.count_nonzero(share)]
    holds, is_bare, is_implied = (each.take(codes, axis=1) for each in (holds, is_bare, is_implied))
    suite = _Suite(
        np.ascontiguousarray(as_words(holds).T),
        np.ascontiguousarray(as_words(is_bare).T),
        as_vectors(is_bare),
        as_vectors(is_implied),
        prefix_masks(),
    )
    places = np.full(2 * models.shape[1], -1, np.int32)
    places[codes], room = np.arange(len(codes)), most_bundles(len(codes), strength) + 1
    required = Required(
        np.zeros((len(places), 2), np.int64),
        np.empty((room, 2), np.uint32),
        lane_array(room, dtype=np.uint64),
        codes.astype(np.uint32),
        places,
    )
    # Each part has room of its own, and memory that is never written costs nothing.
    each = most_bundles(len(codes), strength) // max(1, len(codes))
    step = 1 + _BUNDLES_PER_PART // max(1, each)

    def list_part(first: int) -> int:
        stop = first if should_stop() else min(first + step, len(codes))
        return _list(required, suite, strength, first, stop, first * each)

    total = sum(threads.map(list_part, range(0, len(codes), step)))
    return None if should_stop() else (required, total // strength)


def _implied(holds: Bools) -> Bools:
    """For each row and literal, whether the row holds another literal that implies it."""
    vectors = as_vectors(holds)
    implied = np.zeros_like(vectors)
    _spread_implied(np.ascontiguousarray(as_words(holds).T), vectors, implied)
    rows = implied.swapaxes(0, 1).reshape(len(holds), -1).view(np.uint8)
    return np.unpackbits(rows, 1, holds.shape[1], bitorder="little").view(bool)


@kernel
def _spread_implied(
    holds: Rows[Words], vectors: Rows[Rows[Words]], implied: Rows[Rows[Words]]
) -> None:
    for block in range(len(vectors)):
        for literal in range(len(holds)):
            # A literal's own bit is hidden for the while.
            common = spread(holds, -1)
            for word, rows in enumerate(holds[literal]):
                while rows:
                    row = 64 * word + signed(lowest_bit(rows))
                    rows &= rows - ONE
                    own = bit(literal) if literal // BLOCK == block else np.uint64(0)
                    vectors[block, row, literal % BLOCK >> 6] ^= own
                    common = common & load(vectors[block], row)
                    vectors[block, row, literal % BLOCK >> 6] ^= own
                    if not nonzero_lanes(common):
                        break
                if not nonzero_lanes(common):
                    break
            if nonzero_lanes(common):
                for word, rows in enumerate(holds[literal]):
                    while rows:
                        row = 64 * word + signed(lowest_bit(rows))
                        rows &= rows - ONE
                        store(implied[block], row, load(implied[block], row) | common)


@helper
def _ends(suite: _Suite, first: int, second: int, block: int) -> Any:
    """The literals that make a required tuple with those two."""
    ends = spoilt = spread(suite.holds, 0)
    for word in range(suite.holds.shape[1]):
        rows = suite.is_bare[first, word] & suite.is_bare[second, word]
        while rows:
            row = np.uint64(64 * word) + lowest_bit(rows)
            rows &= rows - ONE
            ends = ends | load(suite.bare[block], row)
            spoilt = spoilt | load(suite.implied[block], row)
    ends = ends ^ (ends & spoilt)
    for word in range(suite.holds.shape[1]):
        if not nonzero_lanes(ends):
            break
        rows = suite.holds[first, word] & suite.holds[second, word]
        rows &= ~(suite.is_bare[first, word] & suite.is_bare[second, word])
        while rows:
            row = np.uint64(64 * word) + lowest_bit(rows)
            rows &= rows - ONE
            held = load(suite.bare[block], row) | load(suite.implied[block], row)
            ends = ends ^ (ends & held)
    return ends


@kernel
def _list(required: Required, suite: _Suite, strength: int, begin: int, stop: int, end: int) -> int:
    """Write those literals' bundles from `end` on. Returns their number of tuples."""
    count = 0
    for first in range(begin, stop):
        required.spans[required.codes[first], 0], own = end, first // BLOCK
        for second in range(len(required.codes)) if strength == 3 else range(first, first + 1):
            # A third literal comes before the second, so that a triple is listed once for each.
            limit = len(required.codes) if second == first else second
            for block in range(own, own + 1) if strength == 1 else range(limit // BLOCK + 1):
                ends = _ends(suite, first, second, block)
                store(
                    required.ends, end, ends & load(suite.before, min(BLOCK, limit - BLOCK * block))
                )
                if strength == 1:
                    required.ends[end] = 0
                if block == own and (second != first or strength == 1):
                    required.ends[end, first % BLOCK >> 6] &= ~bit(first)
                    required.ends[end, first % BLOCK >> 6] |= bit(first) * (second == first)
                if nonzero_lanes(load(required.ends, end)):
                    required.stems[end, 0], required.stems[end, 1] = required.codes[second], block
                    count += signed(sum_words(count_bits(load(required.ends, end))))
                    end += 1
        required.spans[required.codes[first], 1] = end
    return count
