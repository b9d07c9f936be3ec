"""A simplified formula, and the way back from its models to the original's."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.packed import Packed, is_false
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, unchanged
from satswarm.support.arrays import Bytes, Indices, Ints, Longs
from satswarm.support.jit import kernel


class Reduction:
    """`packed` numbers only the variables that still occur."""

    def __init__(self, packed: Packed, removed: Sequence[Packed]) -> None:
        """`removed` lists clauses in the order of removal, each with its witness literal first."""
        self._num_variables = packed.num_variables
        self._kept: Longs | slice = slice(None)
        variables, stays = (packed.codes >> 1).astype(np.intp), np.zeros(packed.num_variables, bool)
        stays[variables] = True
        if np.count_nonzero(stays) < len(stays):
            self._kept = np.flatnonzero(stays)
            new_codes = (2 * np.cumsum(stays) - 2).astype(np.uint32)
            codes = new_codes[variables] | (packed.codes & 1)
            packed = Packed(codes, packed.starts, len(self._kept))
        self.packed = packed
        self._removed = [part for part in removed if part.num_clauses]

    def project(self, full: NDArray[Any]) -> NDArray[Any]:
        """Of values for the original variables, along the last axis, those of `packed`'s."""
        return full[..., self._kept].copy()

    def restore(self, values: Bytes) -> Bytes:
        """Extend an assignment of `packed` to the original variables. A model stays a model."""
        full = np.zeros(self._num_variables, np.uint8)
        full[self._kept] = values
        for part in reversed(self._removed):
            _satisfy_removed(part.codes, part.starts, full)
        return full


def definitions(replacements: Ints) -> Packed:
    """The clauses that give each replaced variable its value back, witness first."""
    num_variables = len(replacements) // 2
    replaced = np.flatnonzero((replacements != unchanged(num_variables)) & (replacements != FALSE))
    # Literal l with replacement r gives (l or not r), or the unit (l) when r is TRUE.
    pairs = np.stack([replaced, replacements[replaced] ^ 1], axis=1)
    starts = np.concatenate(([0], np.cumsum(2 - (replacements[replaced] == TRUE))))
    return Packed(pairs[pairs >= 0].astype(np.uint32), starts.astype(np.uint32), num_variables)


@kernel
def _satisfy_removed(codes: Indices, starts: Indices, values: Bytes) -> None:
    for clause in range(len(starts) - 2, -1, -1):
        if is_false(codes, starts, clause, values):
            values[codes[starts[clause]] >> 1] ^= 1
