"""Clauses in the form that compiled code reads.

Variables count from 0. A literal's code is `2 * variable`, plus 1 when it is negated, so
`code ^ 1` is its opposite. Under `values` (one byte a variable) a literal is true when
`values[code >> 1] != code & 1`.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.formula import Formula
from satswarm.support.arrays import Bools, Bytes, Indices, Longs, Words
from satswarm.support.jit import helper, kernel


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

    def joined(self, other: "Packed") -> "Packed":
        starts = np.concatenate([self.starts[:-1], other.starts + self.starts[-1]])
        count = max(self.num_variables, other.num_variables)
        return Packed(np.concatenate([self.codes, other.codes]), starts, count)

    def relaxed(self) -> "Packed":
        """Each clause gains a last literal of its own. Those variables follow the formula's."""
        total = self.num_variables + self.num_clauses
        own = 2 * np.arange(self.num_variables, total, dtype=np.uint32)
        starts = np.add(self.starts, np.arange(len(self.starts), dtype=np.uint32))
        return Packed(np.insert(self.codes, self.starts[1:].astype(np.intp), own), starts, total)

    def select(self, wanted: Bools) -> "Packed":
        return self.take(wanted.nonzero()[0])

    def take(self, clauses: Longs) -> "Packed":
        """No clause may be taken twice."""
        codes, starts = np.empty(len(self.codes), np.uint32), np.zeros(len(clauses) + 1, np.uint32)
        size = _copy_clauses(self.codes, self.starts, clauses, codes, starts)
        return Packed(codes[:size], starts, self.num_variables)


class Occurrences(NamedTuple):
    """Literal `l` stands in the clauses `clauses[starts[l]:starts[l + 1]]`."""

    clauses: Indices
    starts: Indices


def pack(formula: Formula) -> Packed:
    doubled = formula.literals << 1
    codes = np.maximum(doubled - 2, ~doubled).view(np.uint32)
    return Packed(codes, formula.offsets.astype(np.uint32), formula.num_variables)


def unpack(packed: Packed) -> Formula:
    codes, starts, count = packed
    return Formula(literals_of(codes), starts, count)


def literals_of(codes: Indices | Longs) -> Longs:
    """As signed variable numbers."""
    return ((codes >> 1) + 1) * np.where(codes & 1, -1, 1)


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
    if not np.count_nonzero(lengths[1:] < lengths[:-1]):
        return packed
    # NumPy sorts small integers in linear time.
    return packed.take(lengths.astype(np.min_scalar_type(lengths.max())).argsort(kind="stable"))


def literal_counts(packed: Packed) -> Longs:
    return np.bincount(packed.codes, minlength=2 * packed.num_variables)


def digests(numbers: NDArray[Any], starts: Indices) -> Words:
    """A hash of each clause's `numbers`, in whatever order. No clause may be empty."""
    mixed = (numbers + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ mixed >> np.uint64(29)) * np.uint64(0xBF58476D1CE4E5B9)
    sums: Words = np.add.reduceat(mixed ^ mixed >> np.uint64(32), starts[:-1])
    return sums


def length_range(packed: Packed) -> tuple[int, int]:
    """The lengths of the shortest clause and the longest, or 0 and 0 if there is none."""
    lengths = packed.lengths if packed.num_clauses else np.zeros(1, np.int64)
    return lengths.item(lengths.argmin()), lengths.item(lengths.argmax())


@kernel
def _copy_clauses(
    codes: Indices, starts: Indices, clauses: Longs, new_codes: Indices, new_starts: Indices
) -> int:
    size = 0
    for place, clause in enumerate(clauses):
        for at in range(starts[clause], starts[clause + 1]):
            new_codes[size] = codes[at]
            size += 1
        new_starts[place + 1] = size
    return size


@helper
def is_false(codes: Indices, starts: Indices, clause: int, values: Bytes) -> int:
    true = 0
    for at in range(starts[clause], starts[clause + 1]):
        true |= values[codes[at] >> 1] ^ (codes[at] & 1)
    return 1 - true


@kernel
def count_false(codes: Indices, starts: Indices, values: Bytes) -> int:
    false = 0
    for clause in range(len(starts) - 1):
        false += is_false(codes, starts, clause, values)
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
