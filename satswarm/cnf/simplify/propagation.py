"""Unit propagation, and probing: propagate each value of a variable and keep what both imply."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed, length_range, occurrences
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, unchanged
from satswarm.support.arrays import Bytes, Indices, Ints
from satswarm.support.jit import helper, kernel


class Propagation(NamedTuple):
    """Clauses and their occurrences. The literals that are `true` stand on the `trail`."""

    codes: Indices
    starts: Indices
    occurs: Indices
    occurs_starts: Indices
    true: Bytes
    trail: Indices


def new_propagation(packed: Packed) -> Propagation:
    literals = 2 * packed.num_variables
    scratch = np.zeros(literals, np.uint8), np.zeros(literals + 1, np.uint32)
    return Propagation(packed.codes, packed.starts, *occurrences(packed), *scratch)


def propagate(packed: Packed, probing_budget: int = 0) -> Ints | None:
    """A replacement table of the fixed and the equivalent literals, or None on a conflict.

    `packed` must be clean. `probing_budget` caps the clauses that probing may visit.
    """
    if packed.num_clauses and not length_range(packed)[0]:
        return None
    state, replacements = new_propagation(packed), unchanged(packed.num_variables)
    implied_by, shared = np.zeros((2, len(state.trail)), np.uint32)
    if not _probe(state, implied_by, shared, replacements, probing_budget):
        return None
    while not np.array_equal(roots := replacements[replacements], replacements):
        replacements = roots
    fixed = np.flatnonzero(state.true)
    constants = unchanged(packed.num_variables)
    constants[fixed], constants[fixed ^ 1] = TRUE, FALSE
    return np.where(constants < 0, constants, constants[replacements])


@helper
def assume(state: Propagation, size: int, literal: int) -> tuple[bool, int, int]:
    """Set `literal` and propagate. Returns: no conflict, the trail's new size, clauses visited."""
    codes, starts, occurs, occurs_starts, true, trail = state
    if true[literal] or true[literal ^ 1]:
        return bool(true[literal]), size, 0
    head, visited = size, 0
    true[literal] = 1
    trail[size] = literal
    size += 1
    while head < size:
        falsified = trail[head] ^ 1
        head += 1
        for place in range(occurs_starts[falsified], occurs_starts[falsified + 1]):
            clause = occurs[place]
            visited += 1
            open_count, open_code = 0, 0
            for at in range(starts[clause], starts[clause + 1]):
                if not true[codes[at] ^ 1]:
                    open_code = codes[at]
                    open_count += 1 + true[open_code]
                    if open_count > 1:
                        break
            if open_count == 0:
                return False, size, visited
            if open_count == 1:
                true[open_code] = 1
                trail[size] = open_code
                size += 1
    return True, size, visited


@helper
def undo(state: Propagation, size: int, end: int) -> None:
    """Take back the literals that lengthened the trail from `size` to `end`."""
    for code in state.trail[size:end]:
        state.true[code] = 0


@helper
def assume_units(state: Propagation) -> tuple[bool, int]:
    """Returns: no conflict, and the trail's size."""
    starts, fixed = state.starts, len(state.trail[:0])
    for clause in range(len(starts) - 1):
        if starts[clause] + 1 == starts[clause + 1]:
            consistent, fixed, _ = assume(state, fixed, state.codes[starts[clause]] + 0)
            if not consistent:
                return False, fixed
    return True, fixed


@kernel
def _probe(
    state: Propagation, implied_by: Indices, shared: Indices, replacements: Ints, budget: int
) -> bool:
    """Leave the fixed literals in `true`. A literal is only ever replaced by an earlier one."""
    true, trail = state.true, state.trail
    consistent, fixed = assume_units(state)
    if not consistent:
        return False
    for positive in range(0, len(true), 2):
        if budget <= 0:
            break
        if true[positive] or true[positive + 1] or replacements[positive] != positive:
            continue
        forced = 0
        for literal in range(positive, positive + 2):
            consistent, size, visited = assume(state, fixed, literal)
            budget -= visited
            for at in range(fixed, size):
                implied = trail[at]
                true[implied] = 0
                if literal == positive:
                    implied_by[implied] = positive + 1
                elif consistent and implied_by[implied] == positive + 1:
                    shared[forced] = implied
                    forced += 1
                elif consistent and implied_by[implied ^ 1] == positive + 1 and implied > literal:
                    replacements[implied], replacements[implied ^ 1] = literal, positive
            if not consistent:
                shared[0], forced = literal ^ 1, 1
                break
        for at in range(forced):
            consistent, fixed, _ = assume(state, fixed, shared[at] + 0)
            if not consistent:
                return False
    return True
