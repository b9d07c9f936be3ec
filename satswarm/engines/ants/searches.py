"""The ants as a population, which is how a swarm that steers sees them."""

import functools

import numpy as np
from numpy.typing import ArrayLike

from satswarm.engines.ants.colony import Colony
from satswarm.engines.ants.moves import ANTS, ANYWHERE, WORD, blend, turn
from satswarm.engines.ants.sweep import FlipRule, set_chances
from satswarm.errors import SettingsError
from satswarm.support.arrays import Floats, Longs, Words
from satswarm.support.lanes import LANES, lane_array


class Searches:
    """512 local searches, numbered from 0, in eight `groups` of 64.

    `costs` has their false clauses at the start of this step, each weighted by its trail. A move
    takes arrays, and one number may stand for all. It reads every source before it writes.
    """

    def __init__(self, colony: Colony, rule: FlipRule, masks: Words) -> None:
        self.groups: Longs = np.arange(ANTS).reshape(LANES, WORD)
        self.groups.flags.writeable = False
        self.costs: Floats = np.zeros(ANTS)
        self._colony, self._rule, self._masks = colony, rule, masks
        self._blocks = lane_array(-(-len(colony.order) // WORD) * WORD, dtype=np.uint64)
        self._is_turned = False

    def ranked(self) -> Longs:
        """`groups`, with the cheapest search first in each row."""
        places: Longs = self.costs.reshape(LANES, WORD).argsort(kind="stable")
        return places + self.groups[:, :1]

    def copy(self, targets: ArrayLike, sources: ArrayLike) -> None:
        """Each target goes on from where its source stands."""
        self.blend(targets, sources, 1.0)

    def blend(self, targets: ArrayLike, sources: ArrayLike, shares: ArrayLike) -> None:
        """Each target takes its source's value for a random share of the variables."""
        if np.min(sources, initial=0) < 0:
            raise _refusal()
        self._move(self._turned(), targets, self._blocks, sources, shares)

    def pull(self, shares: ArrayLike) -> None:
        """Blend each group's cheapest search into the others, by that group's share."""
        leaders = self.costs.reshape(LANES, WORD).argmin(axis=1) + self.groups[:, 0]
        self.blend(self.groups, leaders[:, None], np.reshape(shares, (-1, 1)))

    def scatter(self, targets: ArrayLike, shares: ArrayLike = 1.0) -> None:
        """Draw a random share of each target's variables afresh."""
        self._move(self._turned(), targets, self._blocks, ANYWHERE, shares)

    def remember(self, targets: ArrayLike) -> None:
        """Each target notes where it stands. It keeps one note."""
        self._move(self._memory, targets, self._turned(), targets, 1.0)

    def recall(self, targets: ArrayLike, shares: ArrayLike = 1.0) -> None:
        """Each target goes back to its note, for a random share of the variables."""
        self._move(self._turned(), targets, self._memory, targets, shares)

    def set_noise(self, factors: ArrayLike) -> None:
        """For each group, a factor on the usual chance of a flip that breaks two clauses."""
        noise = np.empty(LANES)
        try:
            noise[:] = factors
        except ValueError:
            noise[:] = np.nan
        if not 0 <= noise.min() <= noise.max() < np.inf:
            raise SettingsError(f"set_noise takes one factor or {LANES}, each 0 or more")
        set_chances(self._masks, self._rule, noise)

    def _settle(self) -> None:
        """Hand the moves over to the sweep. The ants call it after each step."""
        if self._is_turned:
            turn(self._colony.false, self._blocks, True)
        self._is_turned = False

    @functools.cached_property
    def _memory(self) -> Words:
        return self._turned().copy()

    def _turned(self) -> Words:
        if not self._is_turned:
            turn(self._colony.false, self._blocks, False)
        self._is_turned = True
        return self._blocks

    def _move(
        self, blocks: Words, targets: ArrayLike, given: Words, sources: ArrayLike, shares: ArrayLike
    ) -> None:
        if not (chosen := np.asarray(targets)).size:
            return
        pairs, parts = np.empty((2, *chosen.shape), np.int64), np.empty(chosen.shape)
        try:
            if chosen.dtype.kind not in "iu" or np.asarray(sources).dtype.kind not in "iu":
                raise ValueError
            pairs[0], pairs[1], parts[...] = chosen, sources, shares
        except ValueError:
            raise _refusal() from None
        (to, of), taken = pairs.reshape(2, -1), np.empty(chosen.size, np.uint64)
        if not blend(blocks, to, given, of, parts.ravel(), taken, self._colony.counters):
            raise _refusal()


def _refusal() -> SettingsError:
    return SettingsError(
        f"a move takes whole numbers of searches from 0 to {ANTS - 1} and shares from 0 to 1, "
        "with sources and shares that fit the shape of the targets"
    )
