"""One call of the solver, under assumptions, phases and the bound."""

from typing import NamedTuple

import numpy as np

from satswarm.engines.bounded_cdcl.analysis import analyse
from satswarm.engines.bounded_cdcl.clauses import store_learned
from satswarm.engines.bounded_cdcl.propagation import propagate
from satswarm.engines.bounded_cdcl.state import (
    ASSIGNED,
    ASSUMED,
    CLAUSE,
    CONFLICTS,
    DECISION,
    END,
    LEVEL,
    NEWEST,
    NEXT,
    REFUTED,
    WORK,
    Solver,
    assign,
    backtrack,
    decide,
)
from satswarm.support.arrays import Bytes, Indices
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# How a call ends.
MODEL, ASSUMPTIONS_FAIL, NO_MODEL, OVER_LIMIT, FULL = range(5)


class Call(NamedTuple):
    """The literals in `first` are decided before all else, in order.

    The first `required` of them are assumptions; the rest are passed over where they are false.
    Any other decision follows `phases`, which change only with `saves_phases`.
    """

    first: Indices
    required: int
    phases: Bytes
    saves_phases: bool
    conflicts: int
    work: int
    restart_interval: int


@kernel
def solve(solver: Solver, call: Call, model: Bytes) -> int:
    """Pre: `reduce` has been called, and again after each `FULL`; the bound has never risen.

    Post: the solver is at level 0. After `MODEL`, and only then, `model` satisfies the clauses and
    the assumptions within the bound. After `ASSUMPTIONS_FAIL` there is no such model, and after
    `NO_MODEL` none under any assumptions.
    """
    outcome = decided(solver, call)
    if outcome == MODEL:
        for variable in range(len(model)):
            model[variable] = solver.truth[2 * variable] > 0
    backtrack(solver, 0)
    return outcome


@helper
def decided(solver: Solver, call: Call) -> int:
    """As `solve`, but the model is left in the solver's `truth`, and the caller must backtrack."""
    outcome = NO_MODEL if solver.counts[REFUTED] else _search(solver, call)
    solver.counts[REFUTED] = outcome == NO_MODEL
    return outcome


@helper
def _search(solver: Solver, call: Call) -> int:
    counts, truth = solver.counts, solver.truth
    last_conflict, most_work = counts[CONFLICTS] + call.conflicts, counts[WORK] + call.work
    restart, restart_level, counts[ASSUMED] = counts[CONFLICTS] + call.restart_interval, 0, 0
    while True:
        conflict = propagate(solver)
        if conflict:
            if not counts[LEVEL]:
                return NO_MODEL
            if counts[CONFLICTS] >= last_conflict or counts[WORK] >= most_work:
                return OVER_LIMIT
            counts[CONFLICTS] += 1
            if call.saves_phases:
                for literal in solver.trail[: counts[ASSIGNED]]:
                    call.phases[literal >> 1] = 1 - (literal & 1)
            if not _learn_and_backjump(solver, conflict):
                return FULL
        elif counts[ASSUMED] < len(call.first):
            literal = call.first[counts[ASSUMED]]
            if truth[literal] == 0:
                decide(solver, literal)
            elif truth[literal] < 0 and counts[ASSUMED] < call.required:
                return ASSUMPTIONS_FAIL
            counts[ASSUMED] += 1
            counts[WORK] += 1
            restart_level = counts[LEVEL]
        elif counts[CONFLICTS] >= restart:
            restart = counts[CONFLICTS] + call.restart_interval
            backtrack(solver, restart_level)
        elif counts[ASSIGNED] == len(solver.trail):
            return MODEL
        else:
            variable = counts[NEXT]
            while truth[np.uint64(2 * variable)]:
                variable = signed(solver.queue[np.uint64(variable), 0])
                counts[WORK] += 1
            counts[NEXT] = variable
            decide(solver, np.uint32(2 * variable + 1 - call.phases[variable]))


@helper
def _learn_and_backjump(solver: Solver, conflict: int) -> bool:
    size, clause = analyse(solver, conflict), solver.counts[END]
    solver.counts[NEXT] = solver.counts[NEWEST]
    backtrack(solver, signed(solver.levels[solver.learned[1] >> 1]) if size > 1 else 0)
    if size > 1 and not store_learned(solver, size):
        return False
    assign(solver, solver.learned[0], 4 * clause + CLAUSE if size > 1 else DECISION)
    return True
