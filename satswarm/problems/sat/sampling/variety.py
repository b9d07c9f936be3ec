"""Whether further seeds still bring pairs of literals that the earlier ones lack."""

import numpy as np

from satswarm.support.arrays import Bytes, Indices, Longs, Rows, Words
from satswarm.support.jit import kernel

_PROBES = 4096
# It is first judged at so many seeds, and then whenever their number has doubled.
_FIRST_JUDGED = 32
# The later half of the seeds must have brought this share of all the pairs.
_LEAST_NEWS = 0.01
# Pairs of rare literals come slowly but steadily. So to be thorough, fewer seeds need less news.
_SEEDS_THAT_NEED_ALL = 512


class Variety:
    """It watches random pairs of the `variables`, each of which has four pairs of values."""

    def __init__(self, variables: Longs, rng: np.random.Generator, is_thorough: bool) -> None:
        self._is_thorough = is_thorough
        self.is_growing = len(variables) > 0
        self._probes = rng.choice(variables, (_PROBES * self.is_growing, 2)).astype(np.uint32)
        self._seen = np.zeros(len(self._probes), np.uint8)
        self._seeds, self._next_count, self._pairs = 0, _FIRST_JUDGED // 2, 0

    @property
    def wanted(self) -> int:
        """The most rows that `add` takes."""
        return self._next_count - self._seeds

    def add(self, rows: Words) -> None:
        _mark(rows, self._probes, self._seen)
        self._seeds += len(rows)
        if not self.wanted:
            pairs = int(np.bitwise_count(self._seen).sum())
            share = min(self._seeds / _SEEDS_THAT_NEED_ALL, 1) if self._is_thorough else 1
            self.is_growing &= pairs - self._pairs > share * _LEAST_NEWS * pairs
            self._next_count, self._pairs = 2 * self._seeds, pairs


@kernel
def _mark(rows: Rows[Words], probes: Rows[Indices], seen: Bytes) -> None:
    one = np.uint64(1)
    for probe in range(len(probes)):
        left, right = np.uint64(probes[probe, 0]), np.uint64(probes[probe, 1])
        for row in range(len(rows)):
            if seen[probe] == 15:
                break
            first = rows[row, left >> np.uint64(6)] >> (left & np.uint64(63)) & one
            second = rows[row, right >> np.uint64(6)] >> (right & np.uint64(63)) & one
            seen[probe] |= one << (first + first + second)
