"""Weighted clauses as annealing reads them, with the short ones stored beside their variables."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed, literal_counts, occurrences
from satswarm.support.arrays import Indices, Ints, Rows
from satswarm.support.jit import kernel


class Neighbours(NamedTuple):
    """`rows[starts[v]:starts[v + 1]]` has a row for each of `v`'s clauses of one length.

    A row holds the clause's other literals and then its weight, negative where `v` is negated.
    """

    rows: Rows[Ints]
    starts: Indices


class Energy(NamedTuple):
    """`units` has the weight of each literal's unit clauses. `long` has the clauses past three."""

    units: Ints
    pairs: Neighbours
    triples: Neighbours
    long: Packed
    long_weights: Ints
    occurs: Occurrences


def energy_of(packed: Packed, weights: Ints) -> Energy:
    """`packed` must be clean, with no empty clause, and each literal's weights must fit 30 bits."""
    lengths = packed.lengths
    units, long = packed.select(lengths == 1).codes, packed.select(lengths > 3)
    return Energy(
        np.bincount(units, weights[lengths == 1], 2 * packed.num_variables).astype(np.int32),
        _neighbours(packed.select(lengths == 2), weights[lengths == 2], 2),
        _neighbours(packed.select(lengths == 3), weights[lengths == 3], 3),
        long,
        weights[lengths > 3],
        occurrences(long),
    )


def _neighbours(packed: Packed, weights: Ints, length: int) -> Neighbours:
    counts = literal_counts(packed)
    starts = np.concatenate(([0], np.cumsum(counts))).astype(np.uint32)
    rows = np.empty((len(packed.codes), length), np.int32)
    _fill_rows(packed.codes.reshape(-1, length), weights, starts.copy(), rows)
    return Neighbours(rows, starts[::2].copy())


@kernel
def _fill_rows(clauses: Rows[Indices], weights: Ints, next_rows: Indices, rows: Rows[Ints]) -> None:
    length = clauses.shape[1]
    for clause in range(len(clauses)):
        for place in range(length):
            code = clauses[clause, place]
            row = rows[next_rows[code]]
            next_rows[code] += 1
            for column in range(length - 1):
                row[column] = clauses[clause, place + 1 + column - length]
            row[-1] = -weights[clause] if code & 1 else weights[clause]
