"""A suite in the making: the tuples that it lacks, and what each cell's flip would lose."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.simplify.condensing import values_of
from satswarm.problems.sat.covering.search.desk import (
    IS_SHARED,
    ROW,
    SCAN,
    SIZE,
    Desk,
    is_taken_back,
    post,
)
from satswarm.problems.sat.covering.search.grid import Kept, as_vectors, as_words
from satswarm.problems.sat.covering.search.required import Required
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

# The places in `Ledger.counts`. `_WEIGHED` counts the tuples whose weights have been raised.
ROWS, KEPT, UNCOVERED, _WEIGHED, STEPS, OVERFLOWED, _CAPPED, _PLACES = range(8)
# The columns of `Ledger.uncovered` are three literals, and then:
WEIGHT = 3
_MOST_WEIGHT = (1 << 16) - 1
_WEIGHT_BITS, _NONE = np.uint64(_MOST_WEIGHT), np.uint64(0)
_MOST_UNCOVERED, _MOST_WEIGHED = 1 << 22, 1 << 18
_NO_ROW, _SEVERAL = -1, -2
# With so few, looking each tuple up costs less than going through the rows.
_FEW_ENDS = 3
# With fewer, handing half of them to the partner costs more than it saves.
_BUNDLES_TO_SHARE = 100


class Ledger(NamedTuple):
    """The first `counts[KEPT]` rows stay, and so do their `pinned` cells.

    A cell's loss is the weight of the required tuples that have its literal, and that only its row
    holds. `losses[word, 8 * variable + group]` is a vector, for eight rows.
    """

    counts: Longs
    values: Rows[Words]
    pinned: Rows[Words]
    by_row: Rows[Rows[Words]]
    losses: Rows[Rows[Indices]]
    # By word and variable: the rows in which the loss is not 0. In a tall suite they are few.
    costly: Rows[Words]
    # By row and variable: the step from which it may be flipped again.
    thaws: Rows[Longs]
    uncovered: Rows[Indices]
    # A hash table. A slot has the top bits of the sum of a tuple's `salts`, and then its weight.
    weights: Words
    salts: Words
    scratch: Rows[Words]
    # For the literal in hand, each tuple that under two rows hold: its other two literals, and its
    # row or `_NO_ROW`.
    scarce: Rows[Ints]


def new_ledger(required: Required, tuples: int, marked: int, models: Bools, kept: Kept) -> Ledger:
    """`models` must hold all of the `tuples`."""
    values = as_words(values_of(np.arange(2 * models.shape[1]), models))
    counts = np.zeros(_PLACES, np.int64)
    counts[[ROWS, KEPT]] = len(models), kept.rows
    ledger = Ledger(
        counts,
        values,
        kept.pinned(len(values)),
        as_vectors(values_of(required.codes.astype(np.int64), models)),
        lane_array(len(values), 8 * marked, dtype=np.uint32),
        np.zeros((len(values), models.shape[1]), np.uint64),
        np.zeros((len(models), marked), np.int64),
        np.empty((min(3 * tuples + 3, _MOST_UNCOVERED), 4), np.uint32),
        np.zeros(min(4 << (tuples + 1).bit_length(), _MOST_WEIGHED), np.uint64),
        np.random.default_rng(0).integers(1 << 64, size=len(values[0]), dtype=np.uint64),
        lane_array(1, dtype=np.uint64),
        np.empty((min(3 * tuples + 3, BLOCK * np.diff(required.spans).max()), 3), np.int32),
    )
    forget_weights(ledger, required)
    return ledger


def view_of(ledger: Ledger) -> Ledger:
    """For a partner. It shares all but what changes while a move is tried or a literal scanned."""
    scratch, scarce = lane_array(1, dtype=np.uint64), np.empty_like(ledger.scarce)
    return ledger._replace(values=ledger.values.copy(), scratch=scratch, scarce=scarce)


def copy_of(ledger: Ledger) -> Ledger:
    """For another search. Memory that is never written costs nothing, so little is copied."""
    own = view_of(ledger)._replace(
        counts=np.zeros_like(ledger.counts),
        by_row=lane_array(*ledger.by_row.shape[:-1], dtype=np.uint64),
        losses=lane_array(*ledger.losses.shape[:-1], dtype=np.uint32),
        costly=np.empty_like(ledger.costly),
        thaws=np.zeros(ledger.thaws.shape, np.int64),
        uncovered=np.empty_like(ledger.uncovered),
        weights=np.empty_like(ledger.weights),
    )
    copy_state(own, ledger)
    return own


def copy_state(own: Ledger, other: Ledger) -> None:
    """All but which cells are tabu, and the count of steps that frees them."""
    steps = own.counts[STEPS]
    words, listed = -(-other.counts[ROWS] // 64), other.counts[UNCOVERED]
    own.counts[:], own.values[:], own.by_row[:] = other.counts, other.values, other.by_row
    own.losses[:words], own.weights[:] = other.losses[:words], other.weights
    own.uncovered[:listed], own.costly[:] = other.uncovered[:listed], other.costly
    own.counts[STEPS] = steps


@helper
def _slot(
    ledger: Ledger, first: np.uint32, second: np.uint32, third: np.uint32
) -> tuple[np.uint64, np.uint64]:
    """The tuple's slot, which is empty if its weight is 1, and its tag."""
    salts, last = ledger.salts, np.uint64(len(ledger.weights) - 1)
    tag = salts[first] + (_NONE if second == first else salts[second])
    tag = (tag + (_NONE if third == first else salts[third])) & ~_WEIGHT_BITS
    slot = tag >> np.uint64(40) & last
    while ledger.weights[slot] and ledger.weights[slot] & ~_WEIGHT_BITS != tag:
        slot = (slot + ONE) & last
    return slot, tag


@helper
def raise_weight(ledger: Ledger, entry: Indices, more: int) -> None:
    """Of an uncovered tuple. Once the weights `are_spent`, their table takes no new one."""
    slot, tag = _slot(ledger, entry[0], entry[1], entry[2])
    if ledger.weights[slot] or not are_spent(ledger):
        ledger.counts[_WEIGHED] += not ledger.weights[slot]
        entry[WEIGHT] = min(_MOST_WEIGHT, entry[WEIGHT] + more)
        ledger.weights[slot] = tag | np.uint64(entry[WEIGHT])
        ledger.counts[_CAPPED] |= entry[WEIGHT] == _MOST_WEIGHT


@helper
def are_spent(ledger: Ledger) -> bool:
    """Their table is a quarter full, or one can rise no further, which would halt the search."""
    return bool(4 * ledger.counts[_WEIGHED] >= len(ledger.weights) or ledger.counts[_CAPPED])


@helper
def _charge(ledger: Ledger, code: np.uint32, row: int, weight: int) -> None:
    word, variable, lane = np.uint64(row >> 6), np.uint64(code >> 1), np.uint64(row & 7)
    at = np.uint64(8 * (code >> 1) + (row >> 3 & 7))
    ledger.losses[word, at, lane] += weight
    own = bit(row) if ledger.losses[word, at, lane] else _NONE
    ledger.costly[word, variable] = ledger.costly[word, variable] & ~bit(row) | own


@helper
def _only_row(ledger: Ledger, first: np.uint32, second: np.uint32, third: np.uint32) -> int:
    found = _NO_ROW
    for word in range((ledger.counts[ROWS] + 63) >> 6):
        values = ledger.values[word]
        rows = values[first] & values[second] & values[third]
        if rows:
            if found != _NO_ROW or rows & (rows - ONE):
                return _SEVERAL
            found = 64 * word + signed(lowest_bit(rows))
    return found


@helper
def _keep_scarce(ledger: Ledger, first: np.uint32, second: np.uint32, block: np.uint32) -> int:
    """Of the ends in `scratch`, keep at least those that under two rows hold. Returns the work."""
    ends, vectors, work = load(ledger.scratch, 0), ledger.by_row[block], 0
    once = twice = spread(ledger.scratch, 0)
    for word in range((ledger.counts[ROWS] + 63) >> 6):
        rows = ledger.values[word, first] & ledger.values[word, second]
        while rows:
            held = load(vectors, np.uint64(64 * word) + lowest_bit(rows))
            once, twice = once | held, twice | (once & held)
            rows &= rows - ONE
            work += 1
        if signed(sum_words(count_bits(ends ^ (ends & twice)))) <= _FEW_ENDS * (word > 0):
            break
    store(ledger.scratch, 0, ends ^ (ends & twice))
    return work


@helper
def scan(
    ledger: Ledger, required: Required, first: np.uint32, row: int, part: int, parts: int
) -> tuple[int, int]:
    """List in `scarce` one part of a literal's tuples in a row. Returns their number, and the work.

    Pre: the row has the literal's bit in `by_row`, and not in `values`.
    """
    own, mask, count, work = ledger.values[row >> 6], bit(row), 0, 0
    begin, end = required.spans[first, 0], required.spans[first, 1]
    for turn in range((end - begin - part + parts - 1) // parts):
        bundle = np.uint64(begin + part + parts * turn)
        second, block = required.stems[bundle, 0], required.stems[bundle, 1]
        if not own[second] & mask and second != first:
            continue
        ends = load(required.ends, bundle) & load(ledger.by_row[block], np.uint64(row))
        store(ledger.scratch, 0, ends)
        work += 10
        if signed(sum_words(count_bits(ends))) > _FEW_ENDS:
            work += _keep_scarce(ledger, first, second, block)
        lanes = nonzero_lanes(load(ledger.scratch, 0))
        while lanes:
            lane = lowest_bit(lanes)
            lanes &= lanes - ONE
            bits, start = ledger.scratch[0, lane], np.uint64(BLOCK * block) + np.uint64(64) * lane
            while bits:
                third = required.codes[start + lowest_bit(bits)]
                bits &= bits - ONE
                work += 6
                holder = _only_row(ledger, first, second, third)
                if holder != _SEVERAL:
                    entry, count = ledger.scarce[np.uint64(count)], count + 1
                    entry[0], entry[1], entry[2] = second, third, holder
    return count, work + signed(end - begin) // parts


@helper
def _book(ledger: Ledger, scarce: Rows[Ints], first: np.uint32, row: int, sign: int) -> None:
    """The tuples that `row` gains (`sign` 1) or loses (-1) with a literal."""
    for entry in scarce:
        second, third, holder = np.uint32(entry[0]), np.uint32(entry[1]), signed(entry[2])
        slot, _ = _slot(ledger, first, second, third)
        weight = max(1, signed(ledger.weights[slot] & _WEIGHT_BITS))
        change = sign * weight if holder == _NO_ROW else -sign * weight
        if holder == _NO_ROW and sign < 0:
            _lack(ledger, first, second, third, weight)
        holder = row if holder == _NO_ROW else holder
        _charge(ledger, first, holder, change)
        _charge(ledger, second, holder, change * (second != first))
        _charge(ledger, third, holder, change * (third != first))


@helper
def _account(
    ledger: Ledger, required: Required, desk: Desk, first: np.uint32, row: int, sign: int
) -> int:
    """Scan and book a literal's tuples. Returns the work, without the partner's."""
    bundles, spent = required.spans[first, 1] - required.spans[first, 0], 0
    parts = 2 if bundles >= _BUNDLES_TO_SHARE and desk.notes[IS_SHARED] else 1
    if parts == 2:
        desk.notes[ROW] = row
        post(desk, SCAN, signed(first))
    for part in range(parts):
        if part == 0 or is_taken_back(desk, SCAN):
            count, work = scan(ledger, required, first, row, part, parts)
            scarce, spent = ledger.scarce[:count], spent if part else work
        else:
            scarce = desk.scarce[: desk.notes[SIZE]]
        _book(ledger, scarce, first, row, sign)
    return spent


@helper
def _lack(
    ledger: Ledger, first: np.uint32, second: np.uint32, third: np.uint32, weight: int
) -> None:
    if ledger.counts[UNCOVERED] == len(ledger.uncovered):
        ledger.counts[OVERFLOWED] = 1
    else:
        entry = ledger.uncovered[ledger.counts[UNCOVERED]]
        entry[0], entry[1], entry[2], entry[WEIGHT] = first, second, third, weight
        ledger.counts[UNCOVERED] += 1


@helper
def put(
    ledger: Ledger, required: Required, desk: Desk, code: np.uint32, row: int, is_held: bool
) -> int:
    """Give a row a literal, or take it away. Returns the work."""
    place, work = required.places[code], 1
    ledger.values[row >> 6, code] &= ~bit(row)
    desk.values[row >> 6, code] = ledger.values[row >> 6, code]
    if place >= 0:
        lanes = ledger.by_row[place // BLOCK, row]
        lanes[place % BLOCK >> 6] |= bit(place)
        work += _account(ledger, required, desk, code, row, 1 if is_held else -1)
        lanes[place % BLOCK >> 6] ^= _NONE if is_held else bit(place)
    ledger.values[row >> 6, code] |= bit(row) if is_held else _NONE
    desk.values[row >> 6, code] = ledger.values[row >> 6, code]
    return work


@helper
def drop_covered(ledger: Ledger, word: int) -> None:
    """Take the tuples that a word's rows now hold off the list."""
    values, uncovered, at = ledger.values[word], ledger.uncovered, 0
    while at < ledger.counts[UNCOVERED]:
        entry = uncovered[at]
        if values[entry[0]] & values[entry[1]] & values[entry[2]]:
            ledger.counts[UNCOVERED] -= 1
            for column in range(4):
                entry[column] = uncovered[ledger.counts[UNCOVERED], column]
        else:
            at += 1


@kernel
def forget_weights(ledger: Ledger, required: Required) -> None:
    """Every weight becomes 1, and the losses are counted afresh."""
    ledger.weights[:], ledger.losses[:], ledger.costly[:] = 0, 0, 0
    ledger.counts[_WEIGHED] = ledger.counts[_CAPPED] = 0
    ledger.uncovered[: ledger.counts[UNCOVERED], WEIGHT] = 1
    for first in required.codes:
        for bundle in range(required.spans[first, 0], required.spans[first, 1]):
            second, block = required.stems[bundle, 0], required.stems[bundle, 1]
            store(ledger.scratch, 0, load(required.ends, bundle))
            if signed(sum_words(count_bits(load(required.ends, bundle)))) > _FEW_ENDS:
                _keep_scarce(ledger, first, second, block)
            for lane in range(LANES):
                bits = ledger.scratch[0, lane]
                while bits:
                    third = required.codes[BLOCK * block + 64 * lane + signed(lowest_bit(bits))]
                    bits &= bits - ONE
                    holder = _only_row(ledger, first, second, third)
                    if holder >= 0:
                        _charge(ledger, first, holder, 1)


@kernel
def remove_row(ledger: Ledger, required: Required, desk: Desk, totals: Rows[Indices]) -> int:
    """The one that would be missed least, whose place the last takes. Returns the work.

    Pre: some row is not kept. `totals` is scratch, with a vector for each eight rows.
    """
    counts, losses, last = ledger.counts, ledger.losses, ledger.counts[ROWS] - 1
    for group in range(counts[KEPT] >> 3, (last >> 3) + 1):
        total = spread(losses, 0)
        for at in range(group & 7, losses.shape[1], 8):
            total = total + load(losses[group >> 3], at)
        store(totals, group, total)
    row, work = last, (last >> 3) * (losses.shape[1] >> 3)
    for other in range(counts[KEPT], last):
        if totals[other >> 3, other & 7] < totals[row >> 3, row & 7]:
            row = other
    own, lasts = ledger.values[row >> 6], ledger.values[last >> 6]
    for code in range(len(own)):
        if own[code] & bit(row):
            work += put(ledger, required, desk, np.uint32(code), row, False)
    for code in range(len(own)):
        if lasts[code] & bit(last):
            lasts[code] ^= bit(last)
            own[code] |= bit(row)
            desk.values[last >> 6, code], desk.values[row >> 6, code] = lasts[code], own[code]
    for vectors in ledger.by_row:
        store(vectors, row, load(vectors, last))
    for variable in range(ledger.thaws.shape[1]):
        loss = signed(losses[last >> 6, 8 * variable + (last >> 3 & 7), last & 7])
        _charge(ledger, np.uint32(2 * variable), last, -loss)
        _charge(ledger, np.uint32(2 * variable), row, loss)
        ledger.thaws[row, variable] = 0
    counts[ROWS] = last
    return signed(work)
