"""Settle a tiny formula by trying every assignment."""

import numpy as np

from satswarm.problems.maxsat.packed import LOW_BITS, SPLIT, PackedWcnf
from satswarm.support.arrays import Bytes, Longs, Rows
from satswarm.support.jit import kernel

# Trying every assignment takes some milliseconds up to here: less than starting a process.
_MOST_CLAUSE_CHECKS = 1 << 24


def can_enumerate(formula: PackedWcnf) -> bool:
    variables = formula.packed.num_variables
    return len(formula.weights) <= _MOST_CLAUSE_CHECKS >> min(variables, 63)


def enumerate_best(formula: PackedWcnf) -> Bytes | None:
    """The cheapest assignment of a tiny formula, or None if none satisfies the hard clauses."""
    packed = formula.packed
    masks = np.zeros((packed.num_clauses, 2), np.int64)
    clauses = np.repeat(np.arange(packed.num_clauses), packed.lengths)
    np.bitwise_or.at(masks, (clauses, packed.codes & 1), 1 << (packed.codes >> 1).astype(np.int64))
    best = _cheapest(masks, formula.weights, formula.num_hard, 1 << packed.num_variables)
    return None if best < 0 else (best >> np.arange(packed.num_variables) & 1).astype(np.uint8)


@kernel
def _cheapest(masks: Rows[Longs], weights: Longs, num_hard: int, count: int) -> int:
    best, best_high, best_low = -1, 0, 0
    for bits in range(count):
        high, low, allowed = 0, 0, True
        for clause in range(len(weights)):
            false = ((bits & masks[clause, 0]) | (~bits & masks[clause, 1])) == 0
            allowed &= not (false and clause < num_hard)
            high += false * (weights[clause] >> SPLIT)
            low += false * (weights[clause] & LOW_BITS)
        if allowed and (best < 0 or high - best_high + ((low - best_low) >> SPLIT) < 0):
            best, best_high, best_low = bits, high, low
    return best
