"""The order in which the chains visit the variables: if possible, each after what forces it."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed, occurrences
from satswarm.support.arrays import Bools, Bytes, Indices, Longs, Rows, Words
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# Beside a bit for each sign in which a variable ends some clause, its marks hold these.
_BOTH_SIGNS, _PLACED, _QUEUED = 3, 4, 8


class Rule(NamedTuple):
    """Whether the sampling set comes before other free choices, and even before what it forces."""

    favours_set: bool
    keeps_set_together: bool


# Each is the best on some circuits, by a factor of up to twenty.
RULES = Rule(True, False), Rule(True, True), Rule(False, False)


def variable_order(
    packed: Packed, is_free: Bools, is_sampled: Bools, values: Words, rule: Rule
) -> Indices:
    """Of the variables that are free. `values` has each one's in 64 seeds, a bit for each."""
    is_sampled = is_sampled | (not rule.favours_set)
    degrees = np.bincount(packed.codes >> 1, minlength=packed.num_variables)
    preferred = np.lexsort((-degrees, ~is_sampled))
    preferred = preferred[is_free[preferred]]
    first = 0 if is_sampled.all() else int(np.count_nonzero(is_sampled & is_free))
    order, count = np.empty(len(preferred), np.uint32), packed.num_variables
    scratch = np.zeros(count, np.uint64), np.zeros(count, np.uint8), np.empty((2, count), np.uint32)
    _arrange(
        packed,
        occurrences(packed),
        packed.lengths,
        values,
        preferred,
        first,
        first * rule.keeps_set_together,
        *scratch,
        order,
    )
    return order


@helper
def _last_literal(members: Indices, values: Words, marks: Bytes) -> tuple[int, np.uint64]:
    """The one that is not placed, and the seeds in which all the others are false."""
    last, forcing = 0, ~np.uint64(0)
    for code in members:
        if marks[code >> 1] & _PLACED:
            forcing &= values[code >> 1] if code & 1 else ~values[code >> 1]
        else:
            last = signed(code)
    return last, forcing


@kernel
def _arrange(
    packed: Packed,
    occurs: Occurrences,
    unplaced: Longs,
    values: Words,
    preferred: Longs,
    first: int,
    together: int,
    forced: Words,
    marks: Bytes,
    queues: Rows[Indices],
    order: Indices,
) -> None:
    """A variable that is forced in every seed goes next, if it can be forced both ways.

    One that only seems constant may be a gate that still lacks an input, so it waits for the
    `first` of the `preferred`. Every other waits for the first `together`.
    """
    gates = next_gate = constants = next_constant = next_choice = size = 0
    while size < len(order):
        if next_gate < gates and next_choice >= together:
            variable, next_gate = np.int64(queues[0, next_gate]), next_gate + 1
        elif next_constant < constants and next_choice >= first:
            variable, next_constant = np.int64(queues[1, next_constant]), next_constant + 1
        else:
            variable, next_choice = preferred[next_choice], next_choice + 1
        if marks[variable] & _PLACED:
            continue
        marks[variable] |= _PLACED
        order[size], size = variable, size + 1
        for clause in occurs.clauses[occurs.starts[2 * variable] : occurs.starts[2 * variable + 2]]:
            unplaced[clause] -= 1
            if unplaced[clause] != 1:
                continue
            members = packed.codes[packed.starts[clause] : packed.starts[clause + 1]]
            code, forcing = _last_literal(members, values, marks)
            last, was_forced = code >> 1, not ~forced[code >> 1]
            forced[last] |= forcing
            marks[last] |= 1 << (code & 1)
            if ~forced[last] or marks[last] & _QUEUED:
                continue
            if marks[last] & _BOTH_SIGNS == _BOTH_SIGNS:
                queues[0, gates], gates = last, gates + 1
                marks[last] |= _QUEUED
            elif not was_forced:
                queues[1, constants], constants = last, constants + 1
