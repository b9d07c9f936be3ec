"""Find the groups of clauses that make one variable a function of a few others.

A parity constraint defines any one of its variables by the rest. Other groups, such as those of an
AND, a choice or a majority, are found by their truth tables, so the kind of gate does not matter.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed, digests, occurrences
from satswarm.support.arrays import Bools, Indices, Ints, Longs, Rows, Words
from satswarm.support.jit import helper, kernel

# So that a truth table is one word. Bit `row` of `COLUMNS[i]` is bit `i` of `row`.
MOST_SOURCES = 6
ROWS = 1 << MOST_SOURCES
COLUMNS = np.array(
    [sum((row >> i & 1) << row for row in range(ROWS)) for i in range(MOST_SOURCES)], np.uint64
)
_EVERY_ROW = ~np.uint64(0)
# The search for one variable's definition ends after about this many looks at its clauses.
_MOST_LOOKS = 20_000
# The first pass keeps to the variables of one clause. Each further one takes in their neighbours.
_PASSES = 3


class Parities(NamedTuple):
    """Each clause of `constraints` has an odd number of true literals in every model.

    `implied` marks the formula's clauses that say no more than that.
    """

    constraints: Packed
    implied: Bools


class Definitions(NamedTuple):
    """Definition `d` gives `outputs[d]` by the variables `sources[d]`, which are padded with -1.

    `forced[d]` has the rows of their values in which the output must be true, and those in which it
    must be false, one bit to a row. `clauses[starts[d]:starts[d + 1]]` say so.
    """

    outputs: Longs
    sources: Rows[Ints]
    forced: Rows[Words]
    clauses: Indices
    starts: Longs


def find_parities(packed: Packed) -> Parities:
    """`packed` must be clean, with no empty clause."""
    firsts, lengths = packed.starts[:-1], packed.lengths
    # A constraint's clauses share their variables, and the parity of their negations.
    keys = 2 * digests(packed.codes >> 1, packed.starts)
    keys += np.bitwise_xor.reduceat(packed.codes & 1, firsts)
    _, one_each, groups, sizes = np.unique(keys, True, True, True)
    implied = (lengths > 1) & (np.log2(sizes)[groups] == lengths - 1)
    chosen = np.zeros(packed.num_clauses, bool)
    chosen[one_each] = True
    return Parities(packed.select(chosen & implied), implied)


def find_definitions(packed: Packed, excused: Bools, most_undefined: int) -> Definitions | None:
    """A variable may have several. None once too many that are not `excused` have none."""
    most = packed.num_clauses + 1
    found = Definitions(
        np.empty(most, np.int64),
        np.empty((most, MOST_SOURCES), np.int32),
        np.empty((most, 2), np.uint64),
        np.empty(len(packed.codes) + ROWS, np.uint32),
        np.zeros(most + 1, np.int64),
    )
    scratch = np.full(packed.num_variables, -1), np.full(packed.num_clauses, -1)
    state = occurrences(packed), found, COLUMNS, *scratch
    if (count := _define_all(packed, *state, excused, most_undefined)) < 0:
        return None
    outputs, sources, forced, clauses, starts = found
    used = clauses[: starts[count]], starts[: count + 1]
    return Definitions(outputs[:count], sources[:count], forced[:count], *used)


@helper
def _fits(members: Indices, variable: int, places: Longs, room: int, must_share: bool) -> bool:
    """Whether a clause adds at most `room` sources. `places` is -1 for all but the sources."""
    new = 0
    for code in members:
        new += code >> 1 != variable and places[code >> 1] < 0
    return new <= room and (new < len(members) - 1 or not must_share)


@helper
def _define(
    packed: Packed,
    own: Indices,
    seed: int,
    found: Definitions,
    row: int,
    columns: Words,
    places: Longs,
) -> bool:
    """Grow definition `row` from the clause `seed`, out of the clauses `own` of its output."""
    codes, starts = packed.codes, packed.starts
    variable, sources, size, count = found.outputs[row], found.sources[row], found.starts[row], 0
    true = false = np.uint64(0)
    for step in range(-1, _PASSES * len(own)):
        clause = seed if step < 0 else own[step % len(own)]
        members = codes[starts[clause] : starts[clause + 1]]
        room = 0 if 0 <= step < len(own) else MOST_SOURCES - count
        if len(members) > MOST_SOURCES + 1 or not _fits(members, variable, places, room, step >= 0):
            continue
        rows, negated, before = _EVERY_ROW, False, count
        for code in members:
            if code >> 1 == variable:
                negated = code & 1 == 1
                continue
            if places[code >> 1] < 0:
                places[code >> 1], sources[count] = count, code >> 1
                count += 1
            rows &= columns[places[code >> 1]] if code & 1 else ~columns[places[code >> 1]]
        if rows & ~(true | false):
            true, false = (true, false | rows) if negated else (true | rows, false)
            found.clauses[size] = clause
            size += 1
        else:
            for source in sources[before:count]:
                places[source] = -1
            count = before
        if true | false == _EVERY_ROW:
            break
    for source in sources[:count]:
        places[source] = -1
    sources[count:] = -1
    found.forced[row, 0], found.forced[row, 1], found.starts[row + 1] = true, false, size
    return bool(true | false == _EVERY_ROW)


@kernel
def _define_all(
    packed: Packed,
    occurs: Occurrences,
    found: Definitions,
    columns: Words,
    places: Longs,
    used_for: Longs,
    excused: Bools,
    most_undefined: int,
) -> int:
    """Returns the number of definitions, or -1."""
    count = len(places[:0])
    for variable in range(packed.num_variables):
        first, middle, end = occurs.starts[2 * variable : 2 * variable + 3]
        own, before = occurs.clauses[first:end], count
        # A definition has clauses of both signs, so those of the rarer one are seeds enough.
        seeds = own[: middle - first] if middle - first < end - middle else own[middle - first :]
        for seed in seeds[: _MOST_LOOKS // (len(own) + 1)]:
            is_full = count == len(found.outputs) or found.starts[count] > len(packed.codes)
            if is_full or used_for[seed] == variable:
                continue
            found.outputs[count] = variable
            if _define(packed, own, seed, found, count, columns, places):
                for clause in found.clauses[found.starts[count] : found.starts[count + 1]]:
                    used_for[clause] = variable
                count += 1
        most_undefined -= count == before and not excused[variable]
        if most_undefined < 0:
            return -1
    return count
