"""Substitute literals, and drop repeated literals, tautologies and duplicate clauses."""

import numpy as np

from satswarm.arrays import Indices, Ints, Longs
from satswarm.cnf.packed import Packed
from satswarm.jit import kernel

# What a literal can be replaced by, besides another literal's code.
TRUE = -2
FALSE = TRUE ^ 1


def unchanged(num_variables: int) -> Ints:
    """The replacement table that maps each literal to itself."""
    return np.arange(2 * num_variables, dtype=np.int32)


def clean(packed: Packed, replacements: Ints | None = None) -> Packed:
    """Afterwards no clause holds a variable twice, and no clause stands twice."""
    if replacements is None:
        replacements = unchanged(packed.num_variables)
    codes, starts = np.empty_like(packed.codes), np.zeros_like(packed.starts)
    marks = np.zeros(2 * packed.num_variables, np.uint32)
    table = np.zeros(2 << packed.num_clauses.bit_length(), np.int64)
    kept = _clean(packed.codes, packed.starts, replacements, marks, table, codes, starts)
    return Packed(codes[: starts[kept]], starts[: kept + 1], packed.num_variables)


@kernel
def _clean(
    codes: Indices,
    starts: Indices,
    replacements: Ints,
    marks: Indices,
    table: Longs,
    new_codes: Indices,
    new_starts: Indices,
) -> int:
    """`table` is an open hash set: a slot holds 30 bits of a digest, then a clause number + 1."""
    kept = 0
    for clause in range(len(starts) - 1):
        mark = clause + 1
        first = end = np.int64(new_starts[kept])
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
        tag = (digest >> 32) & 0x3FFFFFFF
        slot = tag & (len(table) - 1)
        while wanted and table[slot]:
            other = (table[slot] & 0xFFFFFFFF) - 1
            if (
                table[slot] >> 32 == tag
                and new_starts[other] + end - first == new_starts[other + 1]
            ):
                wanted = False
                for at in range(new_starts[other], new_starts[other + 1]):
                    if marks[new_codes[at]] != mark:
                        wanted = True
            slot = (slot + 1) & (len(table) - 1)
        if wanted:
            kept += 1
            new_starts[kept] = end
            table[slot] = tag << 32 | kept
    return kept
