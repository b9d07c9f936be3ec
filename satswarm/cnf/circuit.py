"""A formula read as a circuit: some variables are inputs, and the others follow from them.

Encoders number a gate after its inputs. So a variable is a gate if the clauses in which it is the
last force a value on it, whatever the values of the few other variables in them.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Bools, Bytes, Indices, Ints, Longs, Words

# So that a truth table is one word. Bit `row` of `_COLUMNS[i]` is bit `i` of `row`.
_MOST_INPUTS = 6
_ROWS = 1 << _MOST_INPUTS
_COLUMNS = np.array(
    [sum((row >> i & 1) << row for row in range(_ROWS)) for i in range(_MOST_INPUTS)], np.uint64
)
_EVERY_ROW = ~np.uint64(0)
# An entry of a table is a node's value, plus this where some clause of the node is false.
BROKEN = 2


class Circuit(NamedTuple):
    """The nodes are the variables, and then the clauses that belong to no gate.

    A node's state is a cell: an index into `tables`. With no value true, that is `first_cells`.
    When a node turns true, each of its wires `starts[node]:starts[node + 1]` adds `steps[wire]` to
    the cell of the later node `ends[wire]`. An input is true in the cell after its first.
    """

    inputs: Indices
    first_cells: Ints
    tables: Bytes
    starts: Indices
    ends: Indices
    steps: Ints


def last_literals(packed: Packed) -> Indices:
    lasts: Indices = np.maximum.reduceat(packed.codes, packed.starts[:-1])
    return lasts


def as_circuit(packed: Packed) -> Circuit:
    """`packed` must be clean, with no empty clause."""
    count = packed.num_variables
    owners, sources, ranks, forced = _definitions(packed)
    is_gate = (forced[:, 0] | forced[:, 1]) == _EVERY_ROW
    is_gate[owners[ranks >= _MOST_INPUTS]] = False
    gate_tables, kinds = _tables(forced, is_gate)

    # The cell of a loose clause counts its true literals.
    loose = packed.select(~is_gate[last_literals(packed) >> 1])
    clauses = np.repeat(np.arange(loose.num_clauses), loose.lengths)
    negated = (loose.codes & 1).astype(np.int64)
    counting = np.zeros(loose.lengths.max(initial=0) + 1, np.uint8)
    counting[0] = BROKEN
    true_at_first = np.bincount(clauses, negated, loose.num_clauses)

    wired = is_gate[owners]
    origins = np.concatenate([sources[wired], loose.codes >> 1])
    order = np.argsort(origins, kind="stable")
    return Circuit(
        np.flatnonzero(~is_gate).astype(np.uint32),
        np.concatenate([kinds * _ROWS, len(gate_tables) + true_at_first]).astype(np.int32),
        np.concatenate([gate_tables, counting]),
        np.searchsorted(origins[order], np.arange(count + 1)).astype(np.uint32),
        np.concatenate([owners[wired], count + clauses])[order].astype(np.uint32),
        np.concatenate([1 << ranks[wired], 1 - 2 * negated])[order].astype(np.int32),
    )


def _definitions(packed: Packed) -> tuple[Longs, Longs, Longs, Words]:
    """Each pair of a clause's last variable and another of its variables, with the second's rank
    among the partners of the first; and for each literal, the rows in which it is forced.
    """
    count, lasts = packed.num_variables, last_literals(packed)
    last_of = np.repeat(lasts, packed.lengths).astype(np.int64)
    earlier = packed.codes != last_of
    keys = (last_of[earlier] >> 1) * count + (packed.codes[earlier] >> 1)
    pairs, pair_of = np.unique(keys, return_inverse=True)
    owners, sources = np.divmod(pairs, count)
    ranks = np.arange(len(pairs)) - np.searchsorted(owners, owners)

    columns = _COLUMNS[ranks[pair_of] % _MOST_INPUTS]
    false_in = np.full(len(packed.codes), _EVERY_ROW)
    false_in[earlier] = np.where(packed.codes[earlier] & 1, columns, ~columns)
    forced = np.zeros(2 * count, np.uint64)
    np.bitwise_or.at(forced, lasts, np.bitwise_and.reduceat(false_in, packed.starts[:-1]))
    return owners, sources, ranks, forced.reshape(count, 2)


def _tables(forced: Words, is_gate: Bools) -> tuple[Bytes, Longs]:
    """The distinct tables end to end, which are few enough to stay in cache, and each one's own."""
    as_input = [_COLUMNS[0], ~_COLUMNS[0]]
    distinct, kinds = np.unique(
        np.where(is_gate[:, None], forced, as_input), axis=0, return_inverse=True
    )
    true, false = (distinct.T[..., None] >> np.arange(_ROWS, dtype=np.uint64)) & np.uint64(1)
    return (true + BROKEN * (true & false)).astype(np.uint8).ravel(), kinds.ravel()
