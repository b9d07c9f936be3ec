"""A formula with the same models on fewer variables: none is fixed, and no two are equivalent."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, clean, unchanged
from satswarm.cnf.simplify.propagation import propagate
from satswarm.cnf.simplify.subsumption import subsume
from satswarm.support.arrays import Bools, Ints, Longs

_ROUNDS, _VISITS = 3, 30_000_000


class Condensed(NamedTuple):
    """Each literal of the source equals its entry in `images`.

    The first `num_marked` variables stand for the marked ones. The next is true in every model.
    """

    packed: Packed
    images: Longs
    num_marked: int

    def followed_by(self, inner: "Condensed") -> "Condensed":
        """`inner` has this formula as its source."""
        return inner._replace(images=inner.images[self.images])

    def marks(self, is_marked: Bools) -> Bools:
        """The variables that stand for some of the source's."""
        return np.isin(np.arange(self.packed.num_variables), self.images[::2][is_marked] >> 1)

    def project(self, models: Bools) -> Bools:
        """Rows of the source's variables become rows of these."""
        values = np.ones((len(models), self.packed.num_variables), bool)
        variables, sources = np.unique(self.images[::2] >> 1, return_index=True)
        values[:, variables] = models[:, sources] ^ (self.images[2 * sources] & 1 > 0)
        return values

    def restore(self, models: Bools) -> Bools:
        return values_of(self.images[::2], models)


def values_of(codes: Longs, models: Bools) -> Bools:
    """A column for each literal, and a row for each model."""
    values: Bools = models.take(codes >> 1, axis=1) ^ (codes & 1 > 0)
    return values


def condense(packed: Packed, is_marked: Bools, known: Ints | None = None) -> Condensed | None:
    """As far as probing shows, after the replacements that are `known`. None on a conflict."""
    images = unchanged(packed.num_variables) if known is None else known
    packed = clean(packed, images)
    for _ in range(_ROUNDS):
        size = len(packed.codes)
        if (replacements := propagate(packed, _VISITS)) is None:
            return None
        images = np.where(images < 0, images, replacements[np.maximum(images, 0)])
        packed = subsume(clean(packed, replacements), _VISITS)
        if len(packed.codes) >= 0.9 * size:
            break
    return _renumbered(packed, images, is_marked)


def _renumbered(packed: Packed, images: Ints, is_marked: Bools) -> Condensed:
    variables = images[::2] >> 1
    first = np.unique(variables[is_marked & (variables >= 0)])
    others = np.setdiff1d(variables[variables >= 0], first)
    # The last two places serve TRUE and FALSE.
    codes, true = np.zeros(len(images) + 2, np.int64), 2 * len(first)
    codes[2 * first] = 2 * np.arange(len(first))
    codes[2 * others] = true + 2 + 2 * np.arange(len(others))
    codes[1::2] = codes[::2] + 1
    codes[TRUE], codes[FALSE] = true, true + 1
    count = len(first) + 1 + len(others)
    unit = Packed(np.array([true], np.uint32), np.array([0, 1], np.uint32), count)
    clauses = Packed(codes[packed.codes].astype(np.uint32), packed.starts, count)
    return Condensed(clauses.joined(unit), codes[images], len(first))
