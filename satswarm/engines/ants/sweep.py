"""One sweep of 512 ants over the variables. Each ant is one bit of a vector.

`false[code]` has a bit set for each ant in which that literal is false, and nothing else is stored
for an ant. A variable's *make* is the weight of the false clauses that flipping it would make true,
and its *break* that of the true ones that it would make false.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.engines.ants.tour import MORE, ONE, TWO
from satswarm.support.arrays import Floats, Indices, Rows, Words
from satswarm.support.draws import INCREMENT, MULTIPLIER
from satswarm.support.instructions import rotated
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    lane_array,
    load,
    nonzero_lanes,
    spread,
    store,
    sum_words,
    where,
)

_DRAW_BITS = 6
_DRAWS = 1 << _DRAW_BITS


class FlipRule(NamedTuple):
    """The chance of a flip by its make and break. A flip that is not listed is certain if it has
    some make and breaks at most 1, and otherwise never made.
    """

    make_0_break_0: float
    make_1_break_1: float
    make_1_break_2: float
    make_1_break_3: float
    make_2_break_2: float
    make_2_break_3: float


_CHANCES = len(FlipRule._fields)


def chance_masks(rule: FlipRule) -> Words:
    """For each draw a row for each chance. An ant's bit is set in that share of the draws."""
    masks = lane_array(_DRAWS * _CHANCES, dtype=np.uint64)
    set_chances(masks, rule, np.ones(LANES))
    return masks


@kernel
def set_chances(masks: Rows[Words], rule: FlipRule, noise: Floats) -> None:
    """Each lane's `noise` is a factor on the chance of a break of 2, and its square on that of 3.

    Each ant ranks the draws in an order of its own, and rounds the chances in its own way.
    """
    for lane in range(LANES):
        two, three = noise[lane], noise[lane] ** 2
        factors = 1.0, 1.0, two, three, two, three
        for kind in range(_CHANCES):
            ranks = rule[kind] * factors[kind] * _DRAWS
            whole = np.uint64(min(ranks, _DRAWS - 1))
            for draw in range(_DRAWS):
                first = np.uint64(draw * (2 * lane + 1) % _DRAWS)
                last = 64 * lane + np.int64((first + whole) & np.uint64(63))
                rounds_up = last * 0.618034 - int(last * 0.618034) < ranks - whole
                run = (ONE << whole) - ONE | np.uint64(rounds_up) << whole
                masks[draw * _CHANCES + kind, lane] = rotated(run, first)


@helper
def _others_false(false: Words, tour: Indices, at: np.uint64, width: int) -> Any:
    mask = load(false, tour[at])
    for place in range(1, width):
        mask = mask & load(false, tour[at + np.uint64(place)])
    return mask


@helper
def _counted(count: Any, first: Any, second: Any) -> Any:
    """Add two masks to each ant's count. Its bits say: odd, at least 2, and at least 4."""
    odd, two, four = count
    either = first ^ second
    carry = (first & second) | (odd & either)
    return odd ^ either, two | carry, four | (two & carry)


@helper
def _count_short(
    false: Words, tour: Indices, at: np.uint64, end: np.uint64, count: Any, width: int
) -> Any:
    step = np.uint64(width)
    while True:
        first = _others_false(false, tour, at, width)
        count = _counted(count, first, _others_false(false, tour, at + step, width))
        at += step + step
        if at >= end:
            return count


@helper
def _count_critical(
    packed: Packed, false: Words, tour: Indices, at: np.uint64, own: np.uint64
) -> tuple[Any, np.uint64, int]:
    """For each ant, the weight of the clauses of `own` in which all other literals are false.

    Also returns the place after those clauses, and the reads that the tour's length does not show.
    """
    nobody = spread(false, 0)
    count, reads = (nobody, nobody, nobody), 0
    if tour[at] == 2:  # Nothing but clauses of three: the commonest case, spared all other tests.
        at, end = at + TWO, at + TWO + tour[at + ONE]
        # The first pair stands outside the loop, where the compiler knows that the count is 0.
        mask = _others_false(false, tour, at, 2)
        count = _counted(count, mask, _others_false(false, tour, at + TWO, 2))
        if at + TWO + TWO < end:
            count = _count_short(false, tour, at + TWO + TWO, end, count, 2)
        return count, end, reads
    while True:
        head, first = np.uint64(tour[at]), at + TWO
        width, at = head & (MORE - ONE), first + tour[at + ONE]
        # A constant width lets the compiler unroll the commonest cases.
        if width == 2:
            count = _count_short(false, tour, first, at, count, 2)
        elif width == 1:
            count = _count_short(false, tour, first, at, count, 1)
        elif width == 3:
            count = _count_short(false, tour, first, at, count, 3)
        elif width == 4:
            count = _count_short(false, tour, first, at, count, 4)
        elif width == 6:
            count = _count_short(false, tour, first, at, count, 6)
        elif width:
            count = _count_short(false, tour, first, at, count, int(np.int64(width)))
        else:
            for clause in tour[first:at]:
                mask = spread(false, -1)
                for code in packed.codes[packed.starts[clause] : packed.starts[clause + ONE]]:
                    reads += 1
                    if code != own:
                        mask = mask & load(false, code)
                        if not nonzero_lanes(mask):
                            break
                count = _counted(count, mask, nobody)
        if head < MORE:
            return count, at, reads


@helper
def sweep(
    packed: Packed,
    false: Words,
    masks: Words,
    tour: Indices,
    at: np.uint64,
    end: np.uint64,
    random: np.uint64,
    reads: int,
) -> tuple[Any, int, np.uint64, np.uint64, int]:
    """Follow the tour from `at` until `end`, or until `reads` are spent.

    Returns the ants that met a false clause, the flips, and the new `at`, `random` and `reads`.
    """
    unsolved, flipped, everybody = spread(false, 0), spread(false, 0), spread(false, -1)
    while at < end and reads > 0:
        code, begun = np.uint64(tour[at]), at
        positive, at, more = _count_critical(packed, false, tour, at + ONE, code)
        negative, at, yet_more = _count_critical(packed, false, tour, at, code + ONE)
        reads -= int(np.int64(at - begun)) + 2 * (more + yet_more)

        is_false = load(false, code)
        make_2 = where(is_false, positive[1], negative[1])
        make_1 = where(is_false, positive[0], negative[0]) | make_2
        break_odd = where(is_false, negative[0], positive[0])
        break_2 = where(is_false, negative[1], positive[1])
        break_4 = where(is_false, negative[2], positive[2])

        random = random * MULTIPLIER + INCREMENT
        row = np.int64(random >> np.uint64(64 - _DRAW_BITS)) * _CHANCES
        sideways = load(masks, row) & ((break_odd | break_2) ^ everybody)
        cheap = load(masks, row + 1) | make_2 | (break_odd ^ everybody)
        dear = where(
            make_2,
            where(break_odd, load(masks, row + 5), load(masks, row + 4)),
            where(break_odd, load(masks, row + 3), load(masks, row + 2)),
        )
        flips = where(make_1, where(break_2, dear & (break_4 ^ everybody), cheap), sideways)
        store(false, code, is_false ^ flips)
        store(false, code + ONE, is_false ^ flips ^ everybody)
        unsolved, flipped = unsolved | make_1, flipped + count_bits(flips)
    return unsolved, int(np.int64(sum_words(flipped))), at, random, reads
