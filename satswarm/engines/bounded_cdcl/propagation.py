"""Unit propagation through the bound, the binary clauses and two watched literals."""

import numpy as np

from satswarm.engines.bounded_cdcl.clauses import SIZE, START, watch
from satswarm.engines.bounded_cdcl.state import (
    ASSIGNED,
    BINARY,
    BOUND,
    CLAUSE,
    COST,
    FORCED,
    HEADER,
    OVER_BOUND,
    PAID,
    PROPAGATED,
    WORK,
    Solver,
    assign,
)
from satswarm.support.instructions import signed
from satswarm.support.jit import helper

_WORK_PER_LITERAL = 4


@helper
def propagate(solver: Solver) -> int:
    """Returns a conflict in the form of a reason, or 0 if there is none."""
    counts, conflict = solver.counts, 0
    while not conflict:
        if counts[COST] > counts[BOUND]:
            return 4 * signed(counts[PAID]) + OVER_BOUND
        if counts[PROPAGATED] == counts[ASSIGNED]:
            _refuse_the_unaffordable(solver)
            if counts[PROPAGATED] == counts[ASSIGNED]:
                break
        literal = solver.trail[np.uint64(counts[PROPAGATED])]
        counts[PROPAGATED] += 1
        conflict = _follow_binaries(solver, literal)
        if not conflict:
            conflict = _visit_watches(solver, np.uint32(literal ^ 1))
    return conflict


@helper
def _refuse_the_unaffordable(solver: Solver) -> None:
    counts, dearest = solver.counts, solver.dearest_first
    while counts[FORCED] < len(dearest):
        literal = dearest[np.uint64(counts[FORCED])]
        if solver.prices[literal] <= counts[BOUND] - counts[COST]:
            break
        counts[FORCED] += 1
        counts[WORK] += 1
        if solver.truth[literal] == 0:
            assign(solver, np.uint32(literal ^ 1), 4 * counts[PAID] + OVER_BOUND)


@helper
def _follow_binaries(solver: Solver, literal: np.uint32) -> int:
    """In a conflict, the clause's second literal is left in `arena[1]`."""
    first, end = solver.implied_starts[literal], solver.implied_starts[literal + np.uint32(1)]
    reason = 4 * signed(literal ^ 1) + BINARY
    solver.counts[WORK] += _WORK_PER_LITERAL + (signed(end - first) >> 1)
    for at in range(first, end):
        other = solver.implied[at]
        if solver.truth[other] == 0:
            assign(solver, other, reason)
        elif solver.truth[other] < 0:
            solver.arena[1] = other
            return reason
    return 0


@helper
def _visit_watches(solver: Solver, false: np.uint32) -> int:
    truth, arena, watches, one = solver.truth, solver.arena, solver.watches, np.uint64(1)
    first, work = np.uint64(solver.watch_lists[false, START]), 0
    kept, end, conflict = first, first + np.uint64(solver.watch_lists[false, SIZE]), 0
    for at in range(first, end):
        blocker, clause = watches[at, 0], watches[at, 1]
        watches[kept, 0], watches[kept, 1] = blocker, clause
        kept += one
        if truth[blocker] > 0 or conflict:
            continue
        watched = np.uint64(clause) + np.uint64(HEADER)
        other = np.uint32(arena[watched] ^ arena[watched + one] ^ false)
        work += 2
        if truth[other] > 0:
            watches[kept - one, 0] = other
            continue
        place, stop = watched + one + one, watched + np.uint64(arena[clause])
        while place < stop and truth[arena[place]] < 0:
            place += one
        work += signed(place - watched) >> 2
        if place < stop and truth[arena[place]] > 0:
            watches[kept - one, 0] = arena[place]
        elif place < stop:
            watch(solver, arena[place], signed(clause), other)
            arena[watched], arena[watched + one], arena[place] = other, arena[place], false
            kept -= one
        elif truth[other] == 0:
            assign(solver, other, 4 * signed(clause) + CLAUSE)
        else:
            conflict = 4 * signed(clause) + CLAUSE
    solver.watch_lists[false, SIZE] = kept - first
    solver.counts[WORK] += work + signed(end - first)
    return conflict
