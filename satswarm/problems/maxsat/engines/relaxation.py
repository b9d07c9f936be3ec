"""A weighted formula as a SAT solver reads it: hard clauses, and a price for some literals."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import is_false
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.problems.maxsat.weights import exact_sum
from satswarm.support.arrays import Bools, Bytes, Indices
from satswarm.support.jit import kernel

# Larger sums of weights are scaled down to this many bits. That only blunts the solver's bound.
_PRICE_BITS = 60


class Model(NamedTuple):
    """Values for all the variables, whether each of `Relaxation.soft` is paid, and the sum."""

    values: Bytes
    false: Bools
    cost: int


class Relaxation:
    """A soft clause of several literals gains a relaxation variable, which costs its weight.

    Those variables follow the formula's own. At most one literal of a variable has a price.
    `soft` lists those literals, dearest first, and `weights` their prices.
    """

    def __init__(self, formula: PackedWcnf) -> None:
        packed, count = formula.packed, formula.packed.num_variables
        shift = max(0, exact_sum(formula.weights).bit_length() - _PRICE_BITS)
        weights = np.maximum(formula.weights >> shift, 1)
        is_unit = ~formula.is_hard & (packed.lengths == 1)
        is_long = ~formula.is_hard & ~is_unit
        self._long = packed.select(is_long)
        self.clauses = packed.select(formula.is_hard).joined(self._long.relaxed())
        self.prices = np.zeros(2 * self.clauses.num_variables, np.int64)
        self.prices[2 * count :: 2] = weights[is_long]
        np.add.at(self.prices, packed.select(is_unit).codes ^ 1, weights[is_unit])
        self.prices -= np.repeat(np.minimum(self.prices[::2], self.prices[1::2]), 2)
        priced = np.flatnonzero(self.prices)
        self.soft = priced[np.argsort(-self.prices[priced], kind="stable")].astype(np.uint32)
        self.weights = self.prices[self.soft]

    def extend(self, values: Bytes) -> Model:
        """The formula's own variables as in `values`, and no clause relaxed without need."""
        codes, starts, count = self._long
        if len(codes):
            relaxed = np.empty(len(starts) - 1, np.uint8)
            _mark_false(codes, starts, values, relaxed)
            values = np.concatenate([values[:count], relaxed])
        false = values.take(self.soft >> 1) != self.soft & 1
        return Model(values, false, int(self.weights @ false))


@kernel
def _mark_false(codes: Indices, starts: Indices, values: Bytes, marks: Bytes) -> None:
    for clause in range(len(marks)):
        marks[clause] = is_false(codes, starts, clause, values)
