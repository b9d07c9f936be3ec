"""Substitute literals, and drop repeated literals, tautologies and duplicate clauses."""

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Indices, Ints, Longs
from satswarm.support.instructions import prefetch
from satswarm.support.jit import helper, kernel

# What a literal can be replaced by, besides another literal's code.
TRUE = -2
FALSE = TRUE ^ 1

_AHEAD = 16


def unchanged(num_variables: int) -> Ints:
    """The replacement table that maps each literal to itself."""
    return np.arange(2 * num_variables, dtype=np.int32)


def clean(packed: Packed, replacements: Ints | None = None, *, copies: bool = False) -> Packed:
    """Afterwards no clause holds a variable twice. Without `copies`, none stands twice."""
    if replacements is None:
        replacements = unchanged(packed.num_variables)
    codes, starts = np.empty_like(packed.codes), np.zeros_like(packed.starts)
    marks = np.zeros(2 * packed.num_variables, np.uint32)
    tags = np.zeros(packed.num_clauses + _AHEAD, np.uint32)
    count = _substitute(packed.codes, packed.starts, replacements, marks, codes, starts, tags)
    if copies:
        return Packed(codes[: starts[count]], starts[: count + 1], packed.num_variables)
    marks[:] = 0
    table = np.zeros(2 << count.bit_length(), np.int64)
    kept = _drop_duplicates(codes, starts[: count + 1], tags, marks, table)
    return Packed(codes[: starts[kept]], starts[: kept + 1], packed.num_variables)


@kernel
def _substitute(
    codes: Indices,
    starts: Indices,
    replacements: Ints,
    marks: Indices,
    new_codes: Indices,
    new_starts: Indices,
    tags: Indices,
) -> int:
    """Each clause that stays gets a tag: 30 bits of a digest that ignores the literals' order."""
    kept = 0
    for clause in range(len(starts) - 1):
        mark = clause + 1
        end = np.int64(new_starts[kept])
        digest = np.int64(0)
        wanted = True
        for at in range(starts[clause], starts[clause + 1]):
            code = replacements[codes[at]]
            if code == TRUE or (code >= 0 and marks[code ^ 1] == mark):
                wanted = False
                break
            if code >= 0 and marks[code] != mark:
                marks[code] = mark
                new_codes[end] = code
                end += 1
                mixed = (np.int64(code) + 1) * 0x2545F4914F6CDD1D
                digest += (mixed ^ (mixed >> 29)) * 0x5851F42D4C957F2D
        if wanted:
            tags[kept] = (digest >> 32) & 0x3FFFFFFF
            kept += 1
            new_starts[kept] = end
    return kept


@helper
def _same_literals(left: Indices, right: Indices, marks: Indices, mark: int) -> bool:
    for code in left:
        marks[code] = mark
    shared = 0
    for code in right:
        shared += marks[code] == mark
    return shared == len(left) == len(right)


@kernel
def _drop_duplicates(
    codes: Indices, starts: Indices, tags: Indices, marks: Indices, table: Longs
) -> int:
    """In place. `table` is an open hash set: a slot holds a tag, then a clause number + 1.

    This is a pass of its own so that slots can be fetched ahead: a large table is never in cache.
    """
    kept, last_slot = 0, len(table) - 1
    end = starts[0]
    for clause in range(len(starts) - 1):
        prefetch(table, tags[clause + _AHEAD] & last_slot)
        start, end = end, starts[clause + 1]
        members, tag = codes[start:end], np.int64(tags[clause])
        slot = tag & last_slot
        wanted = True
        while wanted and table[slot]:
            if table[slot] >> 32 == tag:
                other = (table[slot] & 0xFFFFFFFF) - 1
                earlier = codes[starts[other] : starts[other + 1]]
                wanted = not _same_literals(members, earlier, marks, clause + 1)
            slot = (slot + 1) & last_slot
        if wanted:
            first = np.int64(starts[kept])
            for place in range(len(members)):
                codes[first + place] = members[place]
            kept += 1
            starts[kept] = first + len(members)
            table[slot] = tag << 32 | kept
    return kept
