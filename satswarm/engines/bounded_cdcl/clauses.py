"""The clause database: watching clauses, storing learned ones and forgetting those not in use."""

import numpy as np

from satswarm.engines.bounded_cdcl.state import (
    CONFLICTS,
    END,
    FIRST_LEARNED,
    FIRST_PAID,
    HEADER,
    PROPAGATED,
    REFUTED,
    WATCHES_END,
    WORK,
    Solver,
    assign,
    backtrack,
)
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# The columns of `watch_lists`. A list has room for every clause that holds its literal, so that
# propagation need never grow one.
START, SIZE, _ROOM, _OCCURRENCES = range(4)
_LEAST_ROOM = 4


@helper
def watch(solver: Solver, literal: np.uint32, clause: int, blocker: np.uint32) -> None:
    place = np.uint64(solver.watch_lists[literal, START] + solver.watch_lists[literal, SIZE])
    solver.watches[place, 0], solver.watches[place, 1] = blocker, clause
    solver.watch_lists[literal, SIZE] += 1


@helper
def _attach(solver: Solver, clause: int) -> None:
    one, other = solver.arena[clause + HEADER], solver.arena[clause + HEADER + 1]
    watch(solver, one, clause, other)
    watch(solver, other, clause, one)


@helper
def store_learned(solver: Solver, size: int) -> bool:
    """Add `learned[:size]` at the arena's end, unless there is no room."""
    counts, lists, clause = solver.counts, solver.watch_lists, solver.counts[END]
    if clause + HEADER + size > len(solver.arena):
        return False
    for place in range(size):
        literal = solver.arena[clause + HEADER + place] = solver.learned[place]
        if lists[literal, _OCCURRENCES] >= lists[literal, _ROOM]:
            old, new = signed(lists[literal, START]), counts[WATCHES_END]
            room = 2 * signed(lists[literal, _ROOM])
            if new + room > len(solver.watches):
                return False
            for at in range(signed(lists[literal, SIZE])):
                solver.watches[new + at, 0] = solver.watches[old + at, 0]
                solver.watches[new + at, 1] = solver.watches[old + at, 1]
            lists[literal, START], lists[literal, _ROOM] = new, room
            counts[WATCHES_END] += room
        lists[literal, _OCCURRENCES] += 1
    solver.arena[clause], solver.arena[clause + 1] = size, counts[CONFLICTS]
    counts[END] += HEADER + size
    _attach(solver, clause)
    return True


@kernel
def reduce(solver: Solver, patience: int) -> None:
    """Forget each learned clause that has lain unused for `patience / size` conflicts.

    Clauses that are true at level 0 go too. The rest are watched afresh.
    """
    counts, arena, lists = solver.counts, solver.arena, solver.watch_lists
    backtrack(solver, 0)
    for unit in solver.units:
        counts[REFUTED] |= solver.truth[unit] < 0
        if solver.truth[unit] == 0:
            assign(solver, unit, 0)
    for literal in range(len(lists)):
        lists[literal, SIZE] = lists[literal, _OCCURRENCES] = 0
    first = clause = end = FIRST_PAID + len(solver.levels)
    first_learned, half_full = counts[FIRST_LEARNED], (counts[FIRST_LEARNED] + len(arena)) >> 1
    while clause < counts[END]:
        size, idle = signed(arena[clause]), signed(np.uint32(counts[CONFLICTS] - arena[clause + 1]))
        is_kept = clause < first_learned or (idle * size < patience and end + size < half_full)
        for code in arena[clause + HEADER : clause + HEADER + size * is_kept]:
            is_kept &= solver.truth[code] <= 0
        if is_kept:
            for place in range(HEADER + size):
                arena[end + place] = arena[clause + place]
            for code in arena[end + HEADER : end + HEADER + size]:
                lists[code, _OCCURRENCES] += 1
            end += HEADER + size
        if clause < first_learned:
            counts[FIRST_LEARNED] = end
        clause += HEADER + size
    counts[WORK] += counts[END]
    counts[END], counts[WATCHES_END], counts[PROPAGATED] = end, 0, 0
    for literal in range(len(lists)):
        room = _LEAST_ROOM + 3 * signed(lists[literal, _OCCURRENCES]) // 2
        lists[literal, START], lists[literal, _ROOM] = counts[WATCHES_END], room
        counts[WATCHES_END] += room
    while first < end:
        _attach(solver, first)
        first += HEADER + signed(arena[first])
