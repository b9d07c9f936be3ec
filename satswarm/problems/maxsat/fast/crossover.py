"""Partition crossover (Tinós, Whitley and Chicano, 2015).

The variables in which two assignments differ fall into groups that share no clause left open by
the rest. Each group's cost is then its own, so each can come from the parent that is better there.
"""

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.problems.maxsat.packed import LOW_BITS, SPLIT, PackedWcnf
from satswarm.support.arrays import Bytes, Indices, Longs, Rows
from satswarm.support.instructions import root_of, signed
from satswarm.support.jit import kernel

_FALSE_HARD, _HIGH, _LOW = range(3)


def cross(
    formula: PackedWcnf, one: Bytes, other: Bytes, share: float, rng: np.random.Generator
) -> Bytes:
    """A child no worse than either parent. Of the groups that tie, `share` come from `other`."""
    groups = np.arange(len(one), dtype=np.uint32)
    savings = np.zeros((len(one), 3), np.int64)
    _weigh_groups(formula.packed, formula.weights, formula.num_hard, one, other, groups, savings)
    # Rounding cannot change the sign of this sum, as the low part is below one of the high.
    saved = (savings[:, _HIGH] + (savings[:, _LOW] >> SPLIT)) * 2.0**SPLIT
    saved += savings[:, _LOW] & LOW_BITS
    saved = np.where(savings[:, _FALSE_HARD] != 0, savings[:, _FALSE_HARD], saved)
    taken = np.where(saved == 0, rng.random(len(one)) < share, saved > 0)
    return np.where(taken[groups], other, one)


@kernel
def _weigh_groups(
    packed: Packed,
    weights: Longs,
    num_hard: int,
    one: Bytes,
    other: Bytes,
    groups: Indices,
    savings: Rows[Longs],
) -> None:
    """Name each variable's group, and under that name sum what `other` saves over `one`."""
    for clause in range(len(weights)):
        members = packed.codes[packed.starts[clause] : packed.starts[clause + 1]]
        in_one, in_other, in_both = 0, 0, 0
        for code in members:
            true = one[code >> 1] ^ (code & 1), other[code >> 1] ^ (code & 1)
            in_one, in_other = in_one | true[0], in_other | true[1]
            in_both |= true[0] & true[1]
        if in_both or not (in_one or in_other):
            continue
        first = -1
        for code in members:
            if one[code >> 1] != other[code >> 1]:
                root = root_of(groups, signed(code >> 1))
                first = root if first < 0 else first
                groups[root] = first
        sign = signed(in_other) - signed(in_one)
        savings[first, _FALSE_HARD] += sign * (clause < num_hard)
        savings[first, _HIGH] += sign * (weights[clause] >> SPLIT)
        savings[first, _LOW] += sign * (weights[clause] & LOW_BITS)
    for variable in range(len(groups)):
        root = groups[variable] = root_of(groups, variable)
        if root != variable:
            for part in range(3):
                savings[root, part] += savings[variable, part]
