"""A weighted formula in the form that compiled code reads."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed, is_false, pack
from satswarm.problems.maxsat.formula import WeightedFormula
from satswarm.support.arrays import Bools, Bytes, Indices, Longs
from satswarm.support.jit import kernel

# A sum of weights may not fit in 64 bits, so the bits above and below this place are summed apart.
SPLIT = 32
LOW_BITS = (1 << SPLIT) - 1
# What one true literal adds to the word that an engine keeps for a clause.
ONE_TRUE = 1 << 32


class Score(NamedTuple):
    """Scores compare as assignments do: by false hard clauses, and then by the exact cost."""

    false_hard: int
    cost: int


class PackedWcnf(NamedTuple):
    """The first `num_hard` clauses are hard, and their `weights` are 0."""

    packed: Packed
    weights: Longs
    num_hard: int

    @property
    def is_hard(self) -> Bools:
        return np.arange(len(self.weights)) < self.num_hard

    def select(self, wanted: Bools) -> "PackedWcnf":
        num_hard = int(wanted[: self.num_hard].sum())
        return PackedWcnf(self.packed.select(wanted), self.weights[wanted], num_hard)

    def score(self, values: Bytes) -> Score:
        false_hard, high, low = _score(*self.packed[:2], self.weights, self.num_hard, values)
        return Score(false_hard, (high << SPLIT) + low)


def pack_wcnf(formula: WeightedFormula) -> PackedWcnf:
    return joined(pack(formula.hard), pack(formula.soft), formula.weights)


def joined(hard: Packed, soft: Packed, weights: Longs) -> PackedWcnf:
    weights = np.concatenate([np.zeros(hard.num_clauses, np.int64), weights])
    return PackedWcnf(hard.joined(soft), weights, hard.num_clauses)


@kernel
def _score(
    codes: Indices, starts: Indices, weights: Longs, num_hard: int, values: Bytes
) -> tuple[int, int, int]:
    false_hard, high, low = 0, 0, 0
    for clause in range(len(weights)):
        false = is_false(codes, starts, clause, values)
        false_hard += false * (clause < num_hard)
        high += false * (weights[clause] >> SPLIT)
        low += false * (weights[clause] & LOW_BITS)
    return false_hard, high, low
