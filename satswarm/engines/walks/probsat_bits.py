"""The focused walk on bit sets, for formulas in which each variable stands in many clauses.

Each clause is one bit. Three or four planes of bits hold its count of true literals in binary, so a
flip is a handful of vector operations for every 512 clauses, however many of them it touches.
"""

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.engines.clauses import CLAUSES_PER_ROW, Clauses
from satswarm.engines.walks.base import (
    MAX_FLIPS_PER_RUN,
    Walker,
    WalkState,
    break_chances,
    chance_of,
    keep_best,
    pick_weighted,
)
from satswarm.engines.walks.probsat import MANY_FALSE
from satswarm.support.arrays import Floats, Rows, Words
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    lane_array,
    load,
    lowest_bit,
    nonzero_lanes,
    spread,
    store,
    sum_words,
)

# The planes: four bits of the count, then the clauses whose count is 1, and 0.
_LOW, _MIDDLE, _HIGH, _TOP, _CRITICAL, _FALSE = range(6)
# How far three bits count, and four.
_LONGEST_FOR_THREE, LONGEST_CLAUSE = 7, 15
_WORK_PER_FLIP = 60
_WORK_PER_ROW = 2
_ONE, _SIX, _BIT = np.uint64(1), np.uint64(6), np.uint64(63)


def flip_work(clauses: Clauses) -> int:
    return _WORK_PER_FLIP + _WORK_PER_ROW * clauses.mask_rows * (int(clauses.lengths[-1]) + 1)


class ProbSatOnBits(Walker):
    def __init__(self, clauses: Clauses, seed: int, chances: Floats | None = None) -> None:
        super().__init__(clauses, seed)
        self._planes = lane_array(_FALSE + 1, clauses.mask_rows, dtype=np.uint64)
        # Bit `i` says that word `i` of the false plane is not zero.
        self._summary = np.zeros(-(-clauses.mask_rows * LANES // 64), np.uint64)
        self._chances = break_chances(clauses) if chances is None else chances
        self._sums = np.empty(LONGEST_CLAUSE)

    def restart(self, points: Floats) -> None:
        super().restart(points)
        codes, starts, _ = self.clauses.packed
        # The padding counts two true literals, and so is never false or critical.
        counts = np.full(self.clauses.mask_rows * CLAUSES_PER_ROW, 2, np.uint8)
        true = self.track.values[codes >> 1] ^ (codes & 1)
        counts[: len(starts) - 1] = np.add.reduceat(true, starts[:-1])
        bits = np.stack([counts & 1, counts & 2, counts & 4, counts & 8, counts == 1, counts == 0])
        self._planes.ravel()[:] = np.packbits(bits, bitorder="little").view("<u8")
        occupied = np.zeros(64 * len(self._summary), bool)
        occupied[np.flatnonzero(self._planes[_FALSE])] = True
        self._summary[:] = np.packbits(occupied, bitorder="little").view("<u8")

    def run(self, work: int) -> int:
        """False clauses are taken in turn, which is as good as at random and cheaper."""
        return self.flip(work // flip_work(self.clauses) + 1, in_turn=True)

    def flip(self, most: int, in_turn: bool = False) -> int:
        """As `ProbSat.flip`."""
        flips = min(most, MAX_FLIPS_PER_RUN)
        state = self.track, self._planes, self._summary, self._sums, in_turn
        wide = self.clauses.lengths[-1] > _LONGEST_FOR_THREE
        return _walk(wide, self.clauses.packed, self.clauses.masks, self._chances, *state, flips)


@helper
def _next_false(false: Words, summary: Words, clause: np.uint64) -> np.uint64:
    """The first false clause after `clause`, wrapping round. There must be one."""
    word = clause >> _SIX
    bits = false[word >> np.uint64(3), word & np.uint64(7)] & (~_ONE << (clause & _BIT))
    if not bits:
        group = word >> _SIX
        words = summary[group] & (~_ONE << (word & _BIT))
        while not words:
            group = group + _ONE if group + _ONE < len(summary) else np.uint64(0)
            words = summary[group]
        word = (group << _SIX) + lowest_bit(words)
        bits = false[word >> np.uint64(3), word & np.uint64(7)]
    return np.uint64((word << _SIX) + lowest_bit(bits))


@kernel
def _walk(
    wide: bool,
    packed: Packed,
    masks: Rows[Words],
    chances: Floats,
    track: WalkState,
    planes: Rows[Rows[Words]],
    summary: Words,
    sums: Floats,
    in_turn: bool,
    most_flips: int,
) -> int:
    low, middle, high = planes[_LOW], planes[_MIDDLE], planes[_HIGH]
    critical, false = planes[_CRITICAL], planes[_FALSE]
    rows = len(false)
    nothing, everything = spread(masks, 0), spread(masks, -1)
    counted = nothing
    for row in range(rows):
        counted = counted + count_bits(load(false, row))
    size = fewest = np.int64(sum_words(counted))
    random, clause = track.random[0], np.uint64(0)
    flips = best_at = 0
    while size and flips < most_flips:
        passed = 0
        if not in_turn and size <= MANY_FALSE:
            random += STRIDE
            passed = int(np.int64(below(scramble(random), int(size))))
        for _ in range(passed + 1):
            clause = _next_false(false, summary, clause)
        members = packed.codes[packed.starts[clause] : packed.starts[clause + _ONE]]
        total = 0.0
        for place in range(len(members)):
            counted = nothing
            for row in range(rows):
                held = load(masks, (members[place] ^ 1) * rows + row)
                counted = counted + count_bits(held & load(critical, row))
            total += chance_of(chances, np.int32(sum_words(counted)))
            sums[place] = total
        random += STRIDE
        code = members[pick_weighted(sums, len(members), fraction(scramble(random)))]
        track.values[code >> 1] ^= 1
        track.log[flips] = code >> 1
        flips += 1

        counted, occupied = nothing, np.uint64(0)
        for row in range(rows):
            falling = load(masks, (code ^ 1) * rows + row)
            changing = falling | load(masks, code * rows + row)
            ones, twos, fours = load(low, row), load(middle, row), load(high, row)
            # A rising count carries where its bit is 1; a falling one borrows where it is 0.
            carry = changing & (ones ^ falling)
            further = carry & (twos ^ falling)
            eights = nothing
            if wide:
                eights = load(planes[_TOP], row) ^ (further & (fours ^ falling))
                store(planes[_TOP], row, eights)
            ones, twos, fours = ones ^ changing, twos ^ carry, fours ^ further
            store(low, row, ones)
            store(middle, row, twos)
            store(high, row, fours)
            below_two = (twos | fours | eights) ^ everything
            none_true = below_two & (ones ^ everything)
            store(critical, row, below_two & ones)
            store(false, row, none_true)
            counted = counted + count_bits(none_true)
            shift = np.uint64(LANES * (row & 7))
            occupied = (occupied if shift else np.uint64(0)) | (nonzero_lanes(none_true) << shift)
            summary[row >> 3] = occupied
        size = np.int64(sum_words(counted))
        if size < fewest:
            fewest, best_at = size, flips
    track.random[0] = random
    keep_best(track, int(fewest), best_at, flips)
    return flips
