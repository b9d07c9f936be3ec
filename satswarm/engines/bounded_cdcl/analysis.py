"""Learning at the first unique implication point, and bumping by move-to-front (VMTF)."""

import numpy as np

from satswarm.engines.bounded_cdcl.state import (
    ASSIGNED,
    BINARY,
    CLAUSE,
    CONFLICTS,
    DECISION,
    FIRST_PAID,
    HEADER,
    LEVEL,
    NEWEST,
    OVER_BOUND,
    STAMP,
    WORK,
    Solver,
)
from satswarm.support.instructions import signed
from satswarm.support.jit import helper

_WORK_PER_BUMP = 12


@helper
def analyse(solver: Solver, conflict: int) -> int:
    """Returns the size of `learned`, whose first two literals have the highest levels."""
    counts, seen, levels = solver.counts, solver.seen, solver.levels
    size, analysed, open_paths, place, reason = 1, 0, 0, counts[ASSIGNED], conflict
    while True:
        first, end = _causes(solver, reason)
        if reason & 3 == CLAUSE:
            solver.arena[first - 1] = counts[CONFLICTS]
        end += not analysed and reason & 3 == BINARY
        counts[WORK] += 4 + end - first
        for code in solver.arena[first:end]:
            variable = np.uint32(code >> 1)
            if not seen[variable] and levels[variable]:
                seen[variable], solver.analysed[analysed] = 1, variable
                analysed += 1
                if levels[variable] == counts[LEVEL]:
                    open_paths += 1
                else:
                    solver.learned[size] = code ^ (solver.truth[code] > 0)
                    size += 1
        place -= 1
        while not seen[np.uint32(solver.trail[np.uint64(place)] >> 1)]:
            place -= 1
        open_paths -= 1
        if not open_paths:
            break
        reason = solver.reasons[solver.trail[place] >> 1]
    solver.learned[0] = solver.trail[place] ^ 1
    size = _minimise(solver, size)
    _bump(solver, analysed)
    return size


@helper
def _causes(solver: Solver, reason: int) -> tuple[int, int]:
    """Where in the arena the variables of a reason stand."""
    subject, kind = reason >> 2, reason & 3
    if kind == CLAUSE:
        return subject + HEADER, subject + HEADER + signed(solver.arena[subject])
    if kind == OVER_BOUND:
        return FIRST_PAID, FIRST_PAID + subject
    solver.arena[0] = subject
    return 0, signed(kind == BINARY)


@helper
def _minimise(solver: Solver, size: int) -> int:
    """Drop each literal that the others imply directly."""
    learned, levels, kept = solver.learned, solver.levels, 1
    for literal in learned[1:size]:
        reason = solver.reasons[np.uint32(literal >> 1)]
        first, end = _causes(solver, reason)
        is_needed = reason == DECISION
        for code in solver.arena[first:end]:
            solver.counts[WORK] += 1
            if not solver.seen[np.uint32(code >> 1)] and levels[np.uint32(code >> 1)]:
                is_needed = True
                break
        if is_needed:
            learned[kept] = literal
            if levels[np.uint32(literal >> 1)] > levels[np.uint32(learned[1] >> 1)]:
                learned[kept], learned[1] = learned[1], literal
            kept += 1
    return kept


@helper
def _bump(solver: Solver, count: int) -> None:
    """Move the analysed variables to the queue's front, in the order in which they stood."""
    counts, queue, variables = solver.counts, solver.queue, solver.analysed
    for parent in range(count // 2 - 1, -1, -1):
        _sift_down(solver, parent, count)
    for last in range(count - 1, -1, -1):
        variable, variables[0] = variables[0], variables[last]
        _sift_down(solver, 0, last)
        if variable != counts[NEWEST]:
            before, after = queue[variable, 0], queue[variable, 1]
            if before >= 0:
                queue[before, 1] = after
            queue[after, 0], queue[counts[NEWEST], 1] = before, variable
            queue[variable, 0], queue[variable, 1] = counts[NEWEST], -1
            counts[NEWEST] = variable
        solver.seen[variable], solver.stamps[variable] = 0, counts[STAMP]
        counts[STAMP] += 1
    counts[WORK] += _WORK_PER_BUMP * count


@helper
def _sift_down(solver: Solver, place: int, count: int) -> None:
    """In `analysed[:count]`, a heap with the oldest stamp on top."""
    heap, stamps = solver.analysed, solver.stamps
    variable = heap[np.uint64(place)]
    while 2 * place + 1 < count:
        left, right = 2 * place + 1, min(2 * place + 2, count - 1)
        child = right if stamps[heap[np.uint64(right)]] < stamps[heap[np.uint64(left)]] else left
        if stamps[heap[np.uint64(child)]] >= stamps[variable]:
            break
        heap[np.uint64(place)], place = heap[np.uint64(child)], child
    heap[np.uint64(place)] = variable
