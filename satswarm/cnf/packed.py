"""Clauses in the form that compiled code reads.

Variables count from 0. A literal's code is `2 * variable`, plus 1 when it is negated, so
`code ^ 1` is its opposite. Under `values` (one byte a variable) a literal is true when
`values[code >> 1] != code & 1`.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.support.arrays import Bools, Bytes, Indices, Longs
from satswarm.support.jit import kernel


class Packed(NamedTuple):
    """Clause `c` is `codes[starts[c]:starts[c + 1]]`."""

    codes: Indices
    starts: Indices
    num_variables: int

    @property
    def num_clauses(self) -> int:
        return len(self.starts) - 1

    @property
    def lengths(self) -> Longs:
        return np.subtract(self.starts[1:], self.starts[:-1], dtype=np.int64)

    def select(self, wanted: Bools) -> "Packed":
        lengths = self.lengths
        starts = np.concatenate(([0], np.cumsum(lengths[wanted]))).astype(np.uint32)
        return Packed(self.codes[np.repeat(wanted, lengths)], starts, self.num_variables)


class Occurrences(NamedTuple):
    """Literal `l` stands in the clauses `clauses[starts[l]:starts[l + 1]]`."""

    clauses: Indices
    starts: Indices


def pack(formula: Formula) -> Packed:
    codes = 2 * np.abs(formula.literals) - 2 + (formula.literals < 0)
    return Packed(codes.astype(np.uint32), formula.offsets.astype(np.uint32), formula.num_variables)


def occurrences(packed: Packed) -> Occurrences:
    """Each literal's clauses, in rising order."""
    found = Occurrences(
        np.empty(len(packed.codes), np.uint32), np.zeros(2 * packed.num_variables + 1, np.uint32)
    )
    _fill_occurrences(packed.codes, packed.starts, *found)
    return found


def sorted_by_length(packed: Packed) -> Packed:
    """The same clauses, shortest first."""
    lengths = packed.lengths
    if (lengths[1:] >= lengths[:-1]).all():
        return packed
    order = np.argsort(lengths, kind="stable")
    starts = np.concatenate(([0], np.cumsum(lengths[order])))
    shifts = np.repeat(packed.starts[order] - starts[:-1], lengths[order])
    codes = packed.codes[shifts + np.arange(len(shifts))]
    return Packed(codes, starts.astype(np.uint32), packed.num_variables)


@kernel
def count_false(codes: Indices, starts: Indices, values: Bytes) -> int:
    false = 0
    for clause in range(len(starts) - 1):
        true = 0
        for at in range(starts[clause], starts[clause + 1]):
            true |= values[codes[at] >> 1] ^ (codes[at] & 1)
        false += 1 - true
    return false


@kernel
def _fill_occurrences(codes: Indices, starts: Indices, clauses: Indices, firsts: Indices) -> None:
    for code in codes:
        firsts[code] += 1
    for code in range(1, len(firsts)):
        firsts[code] += firsts[code - 1]
    for clause in range(len(starts) - 2, -1, -1):
        for at in range(starts[clause], starts[clause + 1]):
            firsts[codes[at]] -= 1
            clauses[firsts[codes[at]]] = clause
