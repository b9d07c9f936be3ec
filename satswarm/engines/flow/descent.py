"""Projected gradient descent with momentum on clause-weighted UniSAT, eight individuals at once.

`distance[code]` is how far a literal is from true, in [0, 1]. `pull[code]` gathers the gradient
with respect to that distance, and is zero between steps.
"""

from typing import Any, NamedTuple

from satswarm.support.arrays import Indices, Rows, Singles
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import least, load, nonzero_lanes, spread, store, where_less


class FlowSetting(NamedTuple):
    step: float
    momentum: float
    growth: float
    decay: float


@helper
def _add(array: Singles, row: int, value: Any) -> None:
    store(array, row, load(array, row) + value)


@kernel
def run_flow(
    steps: int,
    codes: Indices,
    starts: Indices,
    unit_end: int,
    binary_end: int,
    ternary_end: int,
    setting: FlowSetting,
    distance: Rows[Singles],
    velocity: Rows[Singles],
    weights: Rows[Singles],
    pull: Rows[Singles],
    prefix: Rows[Singles],
    best_distance: Rows[Singles],
    fewest_false: Rows[Singles],
) -> int:
    """Take `steps` steps, or fewer if a lane rounds to a model. Returns the steps taken.

    Clauses are sorted by length: none is empty, and the three `_end`s are where lengths 1, 2 and
    3 end. Each lane that gets below its `fewest_false` leaves its point in `best_distance`. A
    distance of exactly 0.5 counts as false for both literals, so the count is never too low.
    """
    zero, half, one = spread(pull, 0), spread(pull, 0.5), spread(pull, 1)
    tiny = spread(pull, 1e-12)
    growth, decay = spread(pull, setting.growth), spread(pull, setting.decay)
    keep = one - decay
    for step in range(steps):
        false = zero
        for clause in range(unit_end):
            da, weight = load(distance, codes[clause]), load(weights, clause)
            _add(pull, codes[clause], weight)
            store(weights, clause, weight * keep + decay + growth * da)
            false = where_less(da, half, false, false + one)
        at = starts[unit_end] + 0
        for clause in range(unit_end, binary_end):
            a, b = codes[at], codes[at + 1]
            at += 2
            da, db, weight = load(distance, a), load(distance, b), load(weights, clause)
            _add(pull, a, weight * db)
            _add(pull, b, weight * da)
            store(weights, clause, weight * keep + decay + growth * (da * db))
            false = where_less(least(da, db), half, false, false + one)
        for clause in range(binary_end, ternary_end):
            a, b, c = codes[at], codes[at + 1], codes[at + 2]
            at += 3
            da, db, dc = load(distance, a), load(distance, b), load(distance, c)
            weight = load(weights, clause)
            both, weighted = da * db, weight * dc
            _add(pull, a, weighted * db)
            _add(pull, b, weighted * da)
            _add(pull, c, weight * both)
            store(weights, clause, weight * keep + decay + growth * (both * dc))
            false = where_less(least(least(da, db), dc), half, false, false + one)
        for clause in range(ternary_end, len(weights)):
            members = codes[starts[clause] : starts[clause + 1]]
            product, nearest = one, one
            for place in range(len(members)):
                store(prefix, place, product)
                own = load(distance, members[place])
                nearest = least(nearest, own)
                product = product * own
                if place & 3 == 3:  # Denormal numbers are very slow on some CPUs.
                    product = where_less(product, tiny, zero, product)
            suffix = weight = load(weights, clause)
            for place in range(len(members) - 1, -1, -1):
                _add(pull, members[place], suffix * load(prefix, place))
                suffix = suffix * load(distance, members[place])
                if place & 3 == 3:
                    suffix = where_less(suffix, tiny, zero, suffix)
            store(weights, clause, weight * keep + decay + growth * product)
            false = where_less(nearest, half, false, false + one)

        fewest = load(fewest_false, 0)
        if nonzero_lanes(where_less(false, fewest, one, zero)):
            store(fewest_false, 0, least(false, fewest))
            for variable in range(len(velocity)):
                now, before = load(distance, 2 * variable), load(best_distance, variable)
                store(best_distance, variable, where_less(false, fewest, now, before))
            if nonzero_lanes(where_less(false, half, one, zero)):
                pull[:] = 0
                return step + 1

        size, momentum = spread(pull, setting.step), spread(pull, setting.momentum)
        for variable in range(len(velocity)):
            old = load(distance, 2 * variable)
            slope = load(pull, 2 * variable + 1) - load(pull, 2 * variable)
            new = least(old + momentum * load(velocity, variable) + size * slope, one)
            new = where_less(new, tiny, zero, new)
            store(velocity, variable, new - old)
            store(distance, 2 * variable, new)
            store(distance, 2 * variable + 1, one - new)
            store(pull, 2 * variable, zero)
            store(pull, 2 * variable + 1, zero)
    return steps
