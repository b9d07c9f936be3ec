"""Recognise a formula that is a graph colouring in the direct encoding.

Each node has a clause of its colours, and each edge a binary clause for each colour. The order and
signs of the variables do not matter, nor whether clauses forbid a node two colours.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.support.arrays import Bytes, Indices, Ints, Rows
from satswarm.support.instructions import root_of
from satswarm.support.jit import kernel


class HiddenGraph(NamedTuple):
    """Literal `codes[node, color]` says that a node has a colour. `edges` has a row for each."""

    codes: Indices
    edges: Ints
    num_variables: int

    def values(self, colors: Ints) -> Bytes:
        """The assignment for a colouring. It leaves a clause false for each clash."""
        values = np.zeros(self.num_variables, np.uint8)
        values[self.codes >> 1] = self.codes & 1
        values[self.codes[np.arange(len(colors)), colors] >> 1] ^= 1
        return values


def find_graph(packed: Packed) -> HiddenGraph | None:
    """None unless `packed`, which must be clean, is just a colouring with three colours or more."""
    lengths = packed.lengths
    binary, colors = lengths == 2, int(lengths.max(initial=0))
    if colors < 3 or not binary.any() or (lengths[~binary] != colors).any():
        return None
    codes = packed.select(~binary).codes
    if np.bincount(codes >> 1).max() > 1:
        return None
    # An option is a place in `codes`. A binary clause must forbid two of them together.
    option_of = np.full(2 * packed.num_variables, -1, np.int32)
    option_of[codes ^ 1] = np.arange(len(codes))
    pairs = option_of[packed.select(binary).codes].reshape(-1, 2)
    if pairs.min() < 0:
        return None
    pairs = pairs[pairs[:, 0] // colors != pairs[:, 1] // colors]

    # Options that edges link stand for one colour, and take the name of the first among them.
    names = np.arange(len(codes), dtype=np.int32)
    _name_linked(pairs, names)
    order = names.reshape(-1, colors).argsort(axis=1)
    color_of, nodes = order.argsort(axis=1).ravel(), len(order)
    one, other = pairs.T // colors
    keys = np.minimum(one, other).astype(np.int64) * nodes + np.maximum(one, other)
    keys, counts = np.unique(keys, return_counts=True)
    if not len(keys) or (counts != colors).any() or np.ptp(color_of[pairs], axis=1).any():
        return None
    edges = np.stack(np.divmod(keys, nodes), axis=1).astype(np.int32)
    by_color = np.take_along_axis(codes.reshape(-1, colors), order, axis=1)
    return HiddenGraph(by_color, edges, packed.num_variables)


@kernel
def _name_linked(pairs: Rows[Ints], names: Ints) -> None:
    for pair in range(len(pairs)):
        one, other = root_of(names, pairs[pair, 0]), root_of(names, pairs[pair, 1])
        names[max(one, other)] = min(one, other)
    for option in range(len(names)):
        names[option] = names[names[option]]
