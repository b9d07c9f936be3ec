"""The distinct models so far, as rows of bits, with a hash table on the sampling set."""

import numpy as np

from satswarm.problems.sat.bit_rows import packed_row
from satswarm.support.arrays import Bools, Indices, Longs, Rows, Words
from satswarm.support.draws import STRIDE, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.resources import MemoryShortage, require_bytes

# The table has two to four slots for each model.
_TABLE_BYTES = 16
_FIRST_CAPACITY = 1 << 17
_FIRST_BYTES = 1 << 28
_MOST_MODELS = 1 << 31


def require_room(models: int, num_variables: int) -> None:
    needed = models * (num_variables // 64 * 8 + 8 + _TABLE_BYTES)
    require_bytes(needed, f"keeping {models:,} models", "ask for fewer")
    if models > _MOST_MODELS:
        raise MemoryShortage(f"no more than {_MOST_MODELS:,} models can be kept")


class ModelSet:
    """It takes up to `most` models, and up to `batch` candidates at a time."""

    def __init__(self, is_sampled: Bools, most: float, batch: int) -> None:
        self.count = 0
        self._mask = packed_row(is_sampled)
        self._words, self._variables = np.flatnonzero(self._mask), len(is_sampled)
        self._most, self._batch = most, batch
        self._capacity = int(min(most, _FIRST_CAPACITY, _FIRST_BYTES // self._mask.nbytes + 1))
        self._rows = np.empty((self._capacity + batch, len(self._mask)), np.uint64)
        self._table = self._empty_table()
        # For each of the latest candidates.
        self.was_new = np.zeros(0, bool)

    @property
    def rows(self) -> Words:
        """Not to be kept while more are admitted."""
        return self._rows[: self.count]

    def room(self) -> Words:
        """Where to write the next candidates. Raises `MemoryShortage`."""
        if self.count >= self._capacity < self._most:
            capacity = int(min(self._most, 2 * self.count))
            require_room(capacity - self.count, self._variables)
            self._capacity, self._table = capacity, np.empty(0, np.uint32)
            # In place, so that the system can move the pages and need not copy them.
            self._rows.resize((capacity + self._batch, len(self._mask)), refcheck=False)
            self._table = self._empty_table()
            _admit(self._rows, 0, np.empty(self.count, bool), self._mask, self._words, self._table)
        return self._rows[self.count : self.count + self._batch]

    def admit(self, candidates: int) -> int:
        """Keep those of the first rows of `room` that are new, and count them."""
        before, self.was_new = self.count, np.empty(candidates, bool)
        count = _admit(self._rows, before, self.was_new, self._mask, self._words, self._table)
        self.count = int(min(count, self._most))
        return self.count - before

    def add(self, rows: Words) -> int:
        self.room()[: len(rows)] = rows
        return self.admit(len(rows))

    def finish(self, count: int) -> Words:
        """The first rows. Nothing can be admitted after this."""
        del self._table
        self._rows.resize((count, len(self._mask)), refcheck=False)
        return self._rows

    def _empty_table(self) -> Indices:
        return np.zeros(1 << (3 * (self._capacity + self._batch) // 2).bit_length(), np.uint32)


@helper
def _differ(rows: Words, one: int, other: int, mask: Words, words: Longs) -> bool:
    for word in words:  # noqa: SIM110 (a kernel has no generators)
        if (rows[one, word] ^ rows[other, word]) & mask[word]:
            return True
    return False


@kernel
def _admit(
    rows: Rows[Words], count: int, is_new: Bools, mask: Words, words: Longs, table: Indices
) -> int:
    """A slot of the open `table` holds a row's number plus 1, and above that part of a hash."""
    last_slot = np.uint64(len(table) - 1)
    first = count
    for row in range(first, first + len(is_new)):
        digest = np.uint64(0)
        for word in words:
            mixed = (digest ^ rows[row, np.uint64(word)] & mask[np.uint64(word)]) * STRIDE
            digest = mixed ^ mixed >> np.uint64(32)
        digest = scramble(digest)
        slot, tag = digest & last_slot, digest >> np.uint64(32) & ~last_slot
        while table[slot] and (
            table[slot] & ~last_slot != tag
            or _differ(rows, row, signed(table[slot] & last_slot) - 1, mask, words)
        ):
            slot = slot + np.uint64(1) & last_slot
        is_new[row - first] = not table[slot]
        if not table[slot]:
            if row != count:
                for word in range(rows.shape[1]):
                    rows[count, word] = rows[row, word]
            count += 1
            table[slot] = tag | np.uint64(count)
    return count
