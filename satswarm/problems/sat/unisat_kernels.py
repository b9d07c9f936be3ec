"""The compiled UniSAT cost. `unit` is 1 for the paper's form and 0.5 for the normalised one.

Products saturate at WORST_COST, so no cost is ever infinite or NaN.
"""

import math

import numpy as np

from satswarm.support.arrays import Bytes, Floats, Indices, Longs, Rows
from satswarm.support.instructions import prefetch, signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import LANES, least, load, spread, store
from satswarm.swarms.problem import WORST_COST

# Past this length a running product could overflow on its way to a modest result.
_LONG_CLAUSE = 512
_ROWS_IN_CACHE = 20_000
_AHEAD = 24
# Row `mask` is 1 in each lane whose bit is set in `mask`.
BITS_AS_LANES = ((np.arange(1 << LANES)[:, None] >> np.arange(LANES)) & 1).astype(np.float64)


@helper
def _distance(code: int, value: float, unit: float) -> float:
    distance = unit * abs(value + 1 if code & 1 else value - 1)
    return distance if distance < WORST_COST else WORST_COST


@helper
def _nonzero_product(members: Indices, point: Floats, unit: float) -> tuple[float, int]:
    """The product of a clause's non-zero distances, and how many distances are zero."""
    is_long = len(members) > _LONG_CLAUSE
    product, logarithm, zeros = 1.0, 0.0, 0
    for code in members:
        distance = _distance(code, point[code >> 1], unit)
        if distance == 0:
            zeros += 1
        elif is_long:
            logarithm += math.log(distance)
        else:
            product = min(product * distance, WORST_COST)
    return (min(math.exp(logarithm), WORST_COST) if is_long else product), zeros


@kernel
def score_points(
    codes: Indices,
    starts: Indices,
    weights: Floats,
    unit: float,
    points: Rows[Floats],
    bits_as_lanes: Rows[Floats],
    distance: Rows[Floats],
    false_lanes: Bytes,
    sums: Rows[Floats],
    point_costs: Floats,
    point_false: Longs,
) -> None:
    """Fill the last two arrays, eight points at a time. The three before them are scratch."""
    costs, false_counts = sums[:1], sums[1:]
    zero, one, worst = spread(costs, 0), spread(costs, 1), spread(costs, WORST_COST)
    for block in range((len(points) + LANES - 1) // LANES):
        rows = points[block * LANES : (block + 1) * LANES]
        for variable in range(rows.shape[1]):
            true = 0
            for lane in range(len(rows)):
                value = rows[lane, variable]
                distance[2 * variable, lane] = _distance(0, value, unit)
                distance[2 * variable + 1, lane] = _distance(1, value, unit)
                true |= (value > 0) << lane
            false_lanes[2 * variable], false_lanes[2 * variable + 1] = ~true & 0xFF, true
        total, false = zero, zero
        for clause in range(len(starts) - 1):
            first, end = starts[clause], starts[clause + 1]
            if len(distance) > _ROWS_IN_CACHE:
                for code in codes[first + _AHEAD : end + _AHEAD]:
                    prefetch(distance, code)
            product, all_false = one, (1 << LANES) - 1
            if end - first == 3:
                # The commonest length, spelled out: a loop this short costs more than its body.
                a, b, c = codes[first], codes[first + np.uint32(1)], codes[first + np.uint32(2)]
                product = least(load(distance, a) * load(distance, b), worst)
                product = least(product * load(distance, c), worst)
                all_false = false_lanes[a] & false_lanes[b] & false_lanes[c]
            else:
                for code in codes[first:end]:
                    product = least(product * load(distance, code), worst)
                    all_false &= false_lanes[code]
                if end - first > _LONG_CLAUSE:
                    for lane in range(len(rows)):
                        exact, zeros = _nonzero_product(codes[first:end], rows[lane], unit)
                        costs[0, lane] = 0 if zeros else exact
                    product = load(costs, 0)
            total = total + product * spread(costs, weights[clause])
            false = false + load(bits_as_lanes, all_false)
        store(costs, 0, least(total, worst))
        store(false_counts, 0, false)
        for lane in range(len(rows)):
            point_costs[block * LANES + lane] = costs[0, lane]
            point_false[block * LANES + lane] = false_counts[0, lane]


@kernel
def score_point(
    codes: Indices,
    starts: Indices,
    weights: Floats,
    unit: float,
    point: Floats,
    distance: Floats,
    is_false: Bytes,
) -> tuple[float, int]:
    """What `score_points` gives for one point, to the last bit. Two arrays are scratch."""
    for variable in range(len(point)):
        value = point[variable]
        distance[2 * variable] = _distance(0, value, unit)
        distance[2 * variable + 1] = _distance(1, value, unit)
        is_false[2 * variable], is_false[2 * variable + 1] = not value > 0, value > 0
    total, false = 0.0, 0
    for clause in range(len(weights)):
        first, end = starts[clause], starts[clause + 1]
        product, all_false = 1.0, 1
        if end - first == 3:
            a, b, c = codes[first], codes[first + np.uint32(1)], codes[first + np.uint32(2)]
            product = min(min(distance[a] * distance[b], WORST_COST) * distance[c], WORST_COST)
            all_false = is_false[a] & is_false[b] & is_false[c]
        else:
            for code in codes[first:end]:
                product = min(product * distance[code], WORST_COST)
                all_false &= is_false[code]
            if end - first > _LONG_CLAUSE:
                product, zeros = _nonzero_product(codes[first:end], point, unit)
                product = 0.0 if zeros else product
        total += product * weights[clause]
        false += all_false
    return min(total, WORST_COST), false


@kernel
def score_change(
    codes: Indices,
    starts: Indices,
    weights: Floats,
    occurs: Indices,
    occurs_starts: Indices,
    unit: float,
    point: Floats,
    variable: int,
    value: float,
) -> tuple[float, float, int]:
    """The cost of one variable's clauses before and after it moves, and the change in false ones.

    `occurs` lists a variable's clauses under its positive code, in rising order.
    """
    original = point[variable]
    before, after, change = 0.0, 0.0, 0
    for sign in range(-1, 2, 2):
        point[variable] = original if sign < 0 else value
        before, after = after, 0.0
        previous = -1
        for clause in occurs[occurs_starts[2 * variable] : occurs_starts[2 * variable + 1]]:
            if clause == previous:
                continue
            previous = clause
            members = codes[starts[clause] : starts[clause + 1]]
            product, zeros = _nonzero_product(members, point, unit)
            after += 0 if zeros else product * weights[clause]
            false = True
            for code in members:
                false &= (point[code >> 1] > 0) == (code & 1)
            change += sign * false
    point[variable] = original
    return before, after, change


@kernel
def add_gradients(
    codes: Indices,
    starts: Indices,
    weights: Floats,
    unit: float,
    points: Rows[Floats],
    gradients: Rows[Floats],
) -> None:
    """At ±1, where the cost has a kink, the slope is the one seen from inside the box."""
    for row in range(len(points)):
        point = points[row]
        for clause in range(len(starts) - 1):
            members = codes[starts[clause] : starts[clause + 1]]
            product, zeros = _nonzero_product(members, point, unit)
            for code in members:
                value = point[code >> 1]
                distance = _distance(code, value, unit)
                if zeros == (distance == 0):
                    others = min(product / distance, WORST_COST) if distance else product
                    rising = value >= -1 if code & 1 else value > 1
                    slope = unit * (others if rising else -others)
                    gradients[row, code >> 1] += weights[clause] * slope


@kernel
def look(
    codes: Indices,
    starts: Indices,
    weights: Floats,
    point: Floats,
    stamps: Longs,
    false: Longs,
    make: Floats,
    broken: Floats,
) -> int:
    """Fill the last three, and count the `false`. A clause may hold a variable twice."""
    count = 0
    for clause in range(len(weights)):
        members = codes[starts[clause] : starts[clause + 1]]
        lowest, highest = 2 * len(point), -1
        for code in members:
            is_true = (point[code >> 1] > 0) != (code & 1)
            lowest = min(lowest, signed(code) if is_true else lowest)
            highest = max(highest, signed(code) if is_true else highest)
        if highest < 0:
            false[count], count = clause, count + 1
            for code in members:
                make[code >> 1] += weights[clause] * (stamps[code >> 1] != count)
                stamps[code >> 1] = count
        elif lowest == highest:
            is_tautology = False
            for code in members:
                is_tautology |= code == lowest ^ 1
            broken[lowest >> 1] += weights[clause] * (not is_tautology)
    return count
