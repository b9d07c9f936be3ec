"""Unit propagation, and probing: propagate each value of a variable and keep what both imply."""

import numpy as np

from satswarm.cnf.packed import Packed, length_range, occurrences
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, unchanged
from satswarm.support.arrays import Bools, Bytes, Indices, Ints
from satswarm.support.jit import helper, kernel

# The later rounds probe too, for about as long as loading CaDiCaL would take.
_ROUNDS, _PROBED_PER_LITERAL = 3, 20


def propagate(packed: Packed, probing_budget: int = 0) -> Ints | None:
    """A replacement table of the fixed and the equivalent literals, or None on a conflict.

    `packed` must be clean. `probing_budget` caps the clauses that probing may visit.
    """
    if packed.num_clauses and not length_range(packed)[0]:
        return None
    literals = 2 * packed.num_variables
    true = np.zeros(literals, np.uint8)
    replacements = unchanged(packed.num_variables)
    trail, implied_by, shared = np.zeros((3, literals + 1), np.uint32)
    arrays = (packed.codes, packed.starts, *occurrences(packed), true, trail)
    if not _probe(*arrays, implied_by, shared, replacements, probing_budget):
        return None
    while not np.array_equal(roots := replacements[replacements], replacements):
        replacements = roots
    fixed = np.flatnonzero(true)
    constants = unchanged(packed.num_variables)
    constants[fixed], constants[fixed ^ 1] = TRUE, FALSE
    return np.where(constants < 0, constants, constants[replacements])


def forced_among(packed: Packed, candidates: Indices) -> Bools:
    """Which of the literals have opposites that propagation and probing refute.

    `packed` must have a model.
    """
    true = np.zeros(2 * packed.num_variables, np.uint8)
    trail = np.empty(packed.num_variables + 1, np.uint32)
    _refute_opposites(packed.codes, packed.starts, *occurrences(packed), true, trail, candidates)
    is_forced: Bools = true[candidates] > 0
    return is_forced


@helper
def _assume(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    true: Bytes,
    trail: Indices,
    size: int,
    literal: int,
) -> tuple[bool, int, int]:
    """Set `literal` and propagate. Returns: no conflict, the trail's new size, clauses visited."""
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
def _assume_units(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    true: Bytes,
    trail: Indices,
) -> tuple[bool, int]:
    """Returns: no conflict, and the trail's size."""
    state = (codes, starts, occurs, occurs_starts, true, trail)
    fixed = len(trail[:0])
    for clause in range(len(starts) - 1):
        if starts[clause] + 1 == starts[clause + 1]:
            consistent, fixed, _ = _assume(*state, fixed, codes[starts[clause]] + 0)
            if not consistent:
                return False, fixed
    return True, fixed


@helper
def _probe_near(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    true: Bytes,
    trail: Indices,
    head: int,
    size: int,
    budget: int,
) -> tuple[bool, int, int]:
    """Probe the literals of the clauses that the trail has shortened from `head` on.

    Returns: no conflict, the trail's new size, and the visits that are left.
    """
    state = (codes, starts, occurs, occurs_starts, true, trail)
    while head < size and budget > 0:
        falsified, head = trail[head] ^ 1, head + 1
        for clause in occurs[occurs_starts[falsified] : occurs_starts[falsified + 1]]:
            members, is_true = codes[starts[clause] : starts[clause + 1]], 0
            for code in members:
                is_true |= true[code]
            budget -= 1
            for code in members:
                if is_true or true[code] or true[code ^ 1] or budget <= 0:
                    continue
                consistent, end, visited = _assume(*state, size, code + 0)
                budget -= 1 + visited
                for implied in trail[size:end]:
                    true[implied] = 0
                if not consistent:
                    consistent, size, _ = _assume(*state, size, (code ^ 1) + 0)
                    if not consistent:
                        return False, size, budget
    return True, size, budget


@kernel
def _refute_opposites(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    true: Bytes,
    trail: Indices,
    candidates: Indices,
) -> None:
    state = (codes, starts, occurs, occurs_starts, true, trail)
    _, fixed = _assume_units(*state)
    budget = _PROBED_PER_LITERAL * len(codes)
    for round_ in range(_ROUNDS):
        for literal in candidates:
            consistent, size, _visited = _assume(*state, fixed, (literal ^ 1) + 0)
            if consistent and round_ and size > fixed:
                consistent, size, budget = _probe_near(*state, fixed, size, budget)
            for code in trail[fixed:size]:
                true[code] = 0
            if not consistent:
                _, fixed, _visited = _assume(*state, fixed, literal + 0)


@kernel
def _probe(
    codes: Indices,
    starts: Indices,
    occurs: Indices,
    occurs_starts: Indices,
    true: Bytes,
    trail: Indices,
    implied_by: Indices,
    shared: Indices,
    replacements: Ints,
    budget: int,
) -> bool:
    """Leave the fixed literals in `true`. A literal is only ever replaced by an earlier one."""
    state = (codes, starts, occurs, occurs_starts, true, trail)
    consistent, fixed = _assume_units(*state)
    if not consistent:
        return False
    for positive in range(0, len(true), 2):
        if budget <= 0:
            break
        if true[positive] or true[positive + 1] or replacements[positive] != positive:
            continue
        forced = 0
        for literal in range(positive, positive + 2):
            consistent, size, visited = _assume(*state, fixed, literal)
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
            consistent, fixed, _ = _assume(*state, fixed, shared[at] + 0)
            if not consistent:
                return False
    return True
