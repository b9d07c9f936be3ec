"""Each clause in the bucket of its last variable, and the clauses that conflicts add to those.

A clause is a run of records. Each holds two of its other literals, and what follows when all of
them are false: that the bucket's variable is false or true, or `MORE` for a clause that goes on.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Bytes, Indices, Longs, Rows, Words
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

MORE = 2
_LONGEST_LEARNED, _LONGEST_ON_THE_WAY = 30, 200
# The learned clauses may have four times the formula's records, and a few for a small formula.
_ROOM, _LEAST_ROOM = 4, 200


class Buckets(NamedTuple):
    """The bucket at `place`, of the variable `order[place]`, is `records[starts[place]:...]`.

    `places` goes back from variables. Its last entry is for a variable that is always false.
    `marks`, by place, and `marked` are scratch.
    """

    order: Indices
    places: Indices
    starts: Indices
    records: Rows[Indices]
    marks: Bytes
    marked: Indices


def new_buckets(packed: Packed, order: Indices, everywhere: bool) -> Buckets:
    """`packed` has no clause of fewer than two literals, and no variable that is not in `order`.

    With `everywhere`, a clause is in the bucket of each of its variables, and none can be learned.
    """
    places = np.full(packed.num_variables + 1, len(order), np.uint32)
    places[order] = np.arange(len(order))
    clauses, homes = np.arange(packed.num_clauses), places[packed.codes >> 1]
    if everywhere:
        clauses = np.repeat(clauses, packed.lengths)
    elif packed.num_clauses:
        homes = np.maximum.reduceat(homes, packed.starts[:-1])
    sizes = np.bincount(homes, (packed.lengths // 2)[clauses], len(order)).astype(np.int64)
    ends = np.append(0, np.cumsum(sizes))
    room = 0 if everywhere else _ROOM * ends[-1] + _LEAST_ROOM
    records = np.empty((ends[-1] + room, 3), np.uint32)
    scratch = np.zeros(len(order) + 1, np.uint8), np.empty(len(order) + 1, np.uint32)
    buckets = Buckets(order, places, ends.astype(np.uint32), records, *scratch)
    _fill(packed, clauses, homes, ends, buckets)
    return buckets


@helper
def _write(records: Indices, at: int, others: Indices, value: int) -> None:
    for pair in range((len(others) + 1) // 2):
        records[at + pair, 0] = others[2 * pair]
        records[at + pair, 1] = others[min(2 * pair + 1, len(others) - 1)]
        records[at + pair, 2] = MORE if 2 * pair + 2 < len(others) else value


@kernel
def _fill(packed: Packed, clauses: Longs, homes: Indices, ends: Longs, buckets: Buckets) -> None:
    for at, clause in enumerate(clauses):
        home, count, value = homes[at], 0, 0
        for code in packed.codes[packed.starts[clause] : packed.starts[clause + 1]]:
            if code >> 1 == buckets.order[home]:
                value = 1 - signed(code & 1)
            else:
                buckets.marked[count], count = code, count + 1
        _write(buckets.records, ends[home], buckets.marked[:count], value)
        ends[home] += (count + 1) // 2


@helper
def _value(values: Words, variable: int, chain: int) -> int:
    return signed(values[variable, chain >> 6] >> np.uint64(chain & 63) & np.uint64(1))


@helper
def _reason(buckets: Buckets, values: Words, chain: int, place: int, value: int) -> int:
    """The first record of a clause that forces this value in this chain, or -1."""
    first, is_false = signed(buckets.starts[place]), True
    for at in range(first, signed(buckets.starts[place + 1])):
        for code in buckets.records[at, :2]:
            is_false &= _value(values, signed(code >> 1), chain) == code & 1
        if buckets.records[at, 2] != MORE:
            if is_false and buckets.records[at, 2] == value:
                return first
            first, is_false = at + 1, True
    return -1


@helper
def _take_in(buckets: Buckets, at: int, count: int) -> int:
    """Mark the other variables of the clause that opens at that record. Returns their new count."""
    while True:
        for code in buckets.records[at, :2]:
            place = buckets.places[code >> 1]
            if not buckets.marks[place] and place < len(buckets.order):
                buckets.marks[place], buckets.marked[count] = 1, place
                count += 1
        if buckets.records[at, 2] != MORE:
            return count
        at += 1


@helper
def learn(buckets: Buckets, values: Words, chain: int, place: int) -> int:
    """Resolve a chain's first conflict, at `place`, back to a free choice. Returns the steps taken.

    The resolvent, if it is short, goes into the bucket of that choice, and so holds for all chains.
    """
    count = resolved = 0
    steps = place
    for value in range(2):
        count = _take_in(buckets, _reason(buckets, values, chain, place, value), count)
    value, is_free = 0, False
    while 0 < count - resolved <= _LONGEST_ON_THE_WAY and not is_free:
        place -= 1
        if buckets.marks[place]:
            buckets.marks[place], resolved = 0, resolved + 1
            value = _value(values, signed(buckets.order[place]), chain)
            steps += 8 * signed(buckets.starts[place + 1] - buckets.starts[place])
            reason = _reason(buckets, values, chain, place, value)
            is_free = reason < 0
            count = count if is_free else _take_in(buckets, reason, count)
    size = 0
    for at in range(count):
        own = buckets.marked[at]
        if buckets.marks[own]:
            buckets.marks[own], variable = 0, signed(buckets.order[own])
            buckets.marked[size], size = 2 * variable + _value(values, variable, chain), size + 1
    if not size:
        buckets.marked[0], size = 2 * (len(buckets.places) - 1), 1
    end, more = signed(buckets.starts[-1]), (size + 1) // 2
    fits = is_free and size < _LONGEST_LEARNED and end + more <= len(buckets.records)
    if fits and _reason(buckets, values, chain, place, 1 - value) < 0:
        at = signed(buckets.starts[place + 1])
        for moved in range(end - 1, at - 1, -1):
            for part in range(3):
                buckets.records[moved + more, part] = buckets.records[moved, part]
        for later in range(place + 1, len(buckets.starts)):
            buckets.starts[later] += more
        _write(buckets.records, at, buckets.marked[:size], 1 - value)
        steps += 2 * (end - at)
    return steps - place
