"""The tour: all that a sweep of the ants must read of the formula, as one list of numbers.

For each variable in turn it holds the code of the positive literal, then the clauses of that
literal, and then those of the negative one. A literal's clauses stand in groups of one length. A
group opens with its width and its size in numbers, and a clause of weight `w` is listed `w` times.

A short clause is spelled out as its other literals, whose number is the group's width. Those come
two clauses at a time, so an odd one is paired with a clause that is always true. Spelling out costs
the square of a clause's length, so any other clause is listed by its index, under the width 0.
"""

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.support.arrays import Bytes, Indices
from satswarm.support.jit import helper

_WIDEST = 7
# Added to a width when another group of the same literal follows.
MORE = np.uint64(8)
ONE, TWO = np.uint64(1), np.uint64(2)
# Variables are sorted by their pairs of clauses of each sign, up to this many.
_MOST_PAIRS = 11
_KEYS = (_MOST_PAIRS + 1) ** 2


def empty_tour(packed: Packed, longest: int) -> Indices:
    """Room for any tour whose weights at most double the formula's literals."""
    variables, literals = packed.num_variables, len(packed.codes)
    width = max(1, min(longest - 1, _WIDEST))
    groups = min(2 * variables + literals, 2 * variables * (width + 2))
    return np.empty(variables + groups * (2 + width) + 2 * literals * width + _KEYS, np.uint32)


@helper
def _sort_key(occurs: Occurrences, variable: int) -> int:
    starts, code = occurs.starts, 2 * variable
    positive: int = starts[code + 1] + 1 - starts[code] >> 1
    negative: int = starts[code + 2] + 1 - starts[code + 1] >> 1
    return min(positive, _MOST_PAIRS) * (_MOST_PAIRS + 1) + min(negative, _MOST_PAIRS)


@helper
def order_variables(occurs: Occurrences, order: Indices, tour: Indices) -> None:
    """By number of clauses, so that the CPU foresees the end of each loop. Overwrites `tour`."""
    ends = tour[:_KEYS]
    ends[:] = 0
    for variable in range(len(order)):
        ends[_sort_key(occurs, variable)] += 1
    for key in range(1, _KEYS):
        ends[key] += ends[key - 1]
    for variable in range(len(order)):
        key = _sort_key(occurs, variable)
        ends[key] -= 1
        order[ends[key]] = variable


@helper
def _width(starts: Indices, clause: np.uint32) -> np.uint64:
    others = np.uint64(starts[clause + ONE] - starts[clause]) - ONE
    return others if others <= _WIDEST else np.uint64(0)


@helper
def lay_out(
    packed: Packed, occurs: Occurrences, order: Indices, weights: Bytes, tour: Indices
) -> np.uint64:
    """Write the tour, and return its size. The clauses must be sorted by length."""
    codes, starts, always_true = packed.codes, packed.starts, 2 * packed.num_variables
    at = np.uint64(0)
    for variable in order:
        tour[at] = 2 * variable
        at += ONE
        for own in range(2 * variable, 2 * variable + 2):
            place, end = np.uint64(occurs.starts[own]), np.uint64(occurs.starts[own + 1])
            while True:
                head, at, count = at, at + TWO, 0
                width = _width(starts, occurs.clauses[place]) if place < end else np.uint64(0)
                while place < end and _width(starts, occurs.clauses[place]) == width:
                    clause = occurs.clauses[place]
                    place += ONE
                    for _ in range(weights[clause]):
                        count += 1
                        if width:
                            for code in codes[starts[clause] : starts[clause + ONE]]:
                                tour[at] = code
                                at += np.uint64(code != own)
                        else:
                            tour[at] = clause
                            at += ONE
                for _ in range(np.int64(width) * (count & 1)):
                    tour[at] = always_true
                    at += ONE
                tour[head] = width + MORE if place < end else width
                tour[head + ONE] = at - head - TWO
                if place == end:
                    break
    return at
