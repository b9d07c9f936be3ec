"""The ants' state, and the kernels that start them, move them, lay their trails and cost them."""

from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.engines.ants.sweep import sweep
from satswarm.engines.ants.tour import ONE, lay_out, order_variables
from satswarm.support.arrays import Bytes, Floats, Indices, Rows, Singles, Words
from satswarm.support.draws import STRIDE, scramble
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    load,
    nonzero_lanes,
    spread,
    store,
    sum_words,
)

# The counters: the random state, the place in the tour, the tour's size, and the sweeps made.
RANDOM, AT, SIZE, SWEEPS = range(4)
# A start is drawn with chances that are multiples of 2 to the minus this.
_START_BITS = 4
# Laying trails and the tour costs as much as this many reads for each literal.
_TRAIL_READS = 12


class TrailRule(NamedTuple):
    """Every `period` sweeps, or never if that is 0, each trail moves `evaporation` of the way to
    the number of ants that leave its clause false, as a multiple of the mean over the clauses.
    A clause weighs 1 more for each `step` of its trail, up to `heaviest`.
    """

    period: int
    evaporation: float
    step: float
    heaviest: int


class Colony(NamedTuple):
    """`false` has a row for each literal, and a last one that is never false.

    `unsolved` has one row: the ants that have met a false clause in this sweep.
    """

    false: Rows[Words]
    unsolved: Rows[Words]
    order: Indices
    tour: Indices
    trails: Singles
    deposits: Singles
    weights: Bytes
    counters: Words


@kernel
def start(packed: Packed, occurs: Occurrences, colony: Colony, points: Rows[Floats]) -> None:
    """Each point starts 64 ants. The first is the point rounded; in the others, a variable is true
    with a chance that rises from 0 to 1 as its coordinate goes from -1 to 1.
    """
    false, random, scale = colony.false, colony.counters[RANDOM], 1 << _START_BITS
    for lane in range(LANES):
        point = points[lane % len(points)]
        for variable in range(packed.num_variables):
            chance = int((point[variable] + 1) * scale / 2 + 0.5)
            true = np.uint64(0)
            for bit in range(_START_BITS):
                random += STRIDE
                fair, digit = scramble(random), np.uint64(-(chance >> bit & 1))
                true = (true & fair) | (digit & (true | fair))
            true |= np.uint64(-(chance >> _START_BITS & 1))
            true = (true & ~ONE) | np.uint64(point[variable] > 0)
            false[2 * variable, lane], false[2 * variable + 1, lane] = ~true, true
    colony.trails[:] = 1
    colony.weights[:] = 1
    colony.unsolved[:] = 0
    colony.counters[RANDOM], colony.counters[AT], colony.counters[SWEEPS] = random, 0, 0
    order_variables(occurs, colony.order, colony.tour)
    colony.counters[SIZE] = lay_out(packed, occurs, colony.order, colony.weights, colony.tour)


@helper
def _all_false(packed: Packed, false: Words, clause: int) -> Any:
    mask = spread(false, -1)
    for code in packed.codes[packed.starts[clause] : packed.starts[clause + 1]]:
        mask = mask & load(false, code)
    return mask


@helper
def _lay_trails(packed: Packed, colony: Colony, rule: TrailRule) -> None:
    """Weights may at most double the literals, as the tour has room for no more."""
    trails, deposits, total = colony.trails, colony.deposits, 1
    for clause in range(len(trails)):
        count = int(np.int64(sum_words(count_bits(_all_false(packed, colony.false, clause)))))
        deposits[clause] = count
        total += count
    gain, room = len(trails) / total, len(packed.codes)
    for clause in range(len(trails)):
        trails[clause] += rule.evaporation * (gain * deposits[clause] - trails[clause])
        extra = min(int(trails[clause] / rule.step), rule.heaviest - 1)
        room -= extra * len(packed.codes[packed.starts[clause] : packed.starts[clause + 1]])
        colony.weights[clause] = 1 + extra * (room >= 0)


@kernel
def advance(
    packed: Packed,
    occurs: Occurrences,
    colony: Colony,
    masks: Rows[Words],
    rule: TrailRule,
    reads: int,
    pause: int,
) -> tuple[bool, int, int]:
    """Sweep until `reads` are spent, the sweeps number `pause` or an ant is at a model.

    Returns whether one is, the flips made and the reads left.

    An ant that meets no false clause in a whole sweep has only made flips that break nothing, so
    it was at a model and still is.
    """
    false, tour, counters = colony.false, colony.tour, colony.counters
    random, at, flips, solved = counters[RANDOM], counters[AT], 0, False
    unsolved = load(colony.unsolved, 0)
    while reads > 0 and not solved and np.int64(counters[SWEEPS]) != pause:
        met, made, at, random, reads = sweep(
            packed, false, masks, tour, at, counters[SIZE], random, reads
        )
        unsolved, flips = unsolved | met, flips + made
        if at == counters[SIZE]:
            solved = nonzero_lanes(unsolved ^ spread(false, -1)) != 0
            at, unsolved = np.uint64(0), spread(false, 0)
            counters[SWEEPS] += ONE
            if rule.period and np.int64(counters[SWEEPS]) % rule.period == 0:
                _lay_trails(packed, colony, rule)
                counters[SIZE] = lay_out(packed, occurs, colony.order, colony.weights, tour)
                reads -= _TRAIL_READS * len(packed.codes)
    counters[RANDOM], counters[AT] = random, at
    store(colony.unsolved, 0, unsolved)
    return solved, flips, reads


@kernel
def count_costs(
    packed: Packed, false: Rows[Words], weights: Bytes, planes: Rows[Words], costs: Floats
) -> None:
    """The weight of each ant's false clauses. `planes` is scratch, a row for each binary digit."""
    planes[:] = 0
    digits = 4
    for clause in range(len(packed.starts) - 1):
        mask = _all_false(packed, false, clause)
        for _ in range(weights[clause]):
            carry, digit = mask, 0
            # The first digits nearly always change, and testing them would only mislead the CPU.
            while digit < 4 or nonzero_lanes(carry):
                plane = load(planes, digit)
                store(planes, digit, plane ^ carry)
                carry, digit = plane & carry, digit + 1
            digits = max(digits, digit)
    for ant in range(len(costs)):
        lane, bit, cost = np.uint64(ant >> 6), np.uint64(ant & 63), np.uint64(0)
        for digit in range(digits):
            cost |= (planes[digit, lane] >> bit & ONE) << np.uint64(digit)
        costs[ant] = np.int64(cost)
