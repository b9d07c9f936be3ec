"""The local search's steps: try moves, make those that lose nothing, and raise weights."""

from typing import NamedTuple

import numpy as np

from satswarm.engines.bounded_cdcl.state import WORK
from satswarm.problems.sat.covering.search.desk import (
    IS_SHARED,
    NO_JOB,
    ROW,
    SIZE,
    SUBJECT,
    TRY,
    Desk,
    hand_in,
    is_taken_back,
    next_job,
    post,
)
from satswarm.problems.sat.covering.search.ledger import (
    OVERFLOWED,
    STEPS,
    UNCOVERED,
    WEIGHT,
    Ledger,
    drop_covered,
    put,
    raise_weight,
    scan,
)
from satswarm.problems.sat.covering.search.moves import WORST, Scratch, best_move, new_scratch
from satswarm.problems.sat.covering.search.repair import Repair, next_below
from satswarm.problems.sat.covering.search.required import Required
from satswarm.support.arrays import Indices, Longs, Rows
from satswarm.support.bitsets import bit
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lane_array

# The columns of `Trial.found` are a tuple's three literals, its place in the list, and its move's:
_PLACE, _ROW, _SIZE, _SCORE = range(3, 7)
# Tries differ much in length, so with a partner each thread makes several before they meet.
_LARGEST_BATCH, _UNCOVERED_PER_TRY = 3, 10
# In steps after the move; a thread's whole batch is one. With much shorter ones, the search cycles.
_SHORTEST_TABU, _LONGEST_TABU = 3, 11
# A tuple that no row will take gains weight. So, now and then, does one that only changes places.
_SHORTFALL_PER_WEIGHT, _TIES_PER_RAISE = 4, 10


class Trial(NamedTuple):
    """What one thread needs to find a batch of moves. A move is the literals that it makes true."""

    repair: Repair
    scratch: Scratch
    found: Rows[Longs]
    moves: Rows[Indices]
    # The rows that the moves of both threads have changed.
    moved: Longs


def new_trial(repair: Repair) -> Trial:
    found = lane_array(_LARGEST_BATCH, dtype=np.int64)
    moves = np.zeros((_LARGEST_BATCH, len(repair.flips) + 1), np.uint32)
    scratch = new_scratch(len(repair.flips))
    return Trial(repair, scratch, found, moves, np.zeros(2 * _LARGEST_BATCH, np.int64))


@helper
def _make_move(
    ledger: Ledger, required: Required, desk: Desk, move: Indices, row: int, thaw: int
) -> int:
    """Returns the work."""
    work = 0
    # All losses come before any gain, or the row would hold tuples that are not possible.
    for at in range(2 * len(move)):
        code, is_held = move[at % len(move)], at >= len(move)
        work += put(ledger, required, desk, np.uint32(code ^ (not is_held)), row, is_held)
        if code >> 1 < ledger.thaws.shape[1]:
            ledger.thaws[row, code >> 1] = thaw
    drop_covered(ledger, row >> 6)
    return work


@helper
def _try_moves(ledger: Ledger, trial: Trial, first: int, size: int) -> None:
    """For `size` uncovered tuples, spread over the list from a place on."""
    count = signed(ledger.counts[UNCOVERED])
    for at in range(size):
        place, found = (first + at * (count // size)) % count, trial.found[at]
        literals = ledger.uncovered[place, :WEIGHT]
        row, flips, score = best_move(
            ledger, trial.repair, trial.scratch, literals, trial.moves[at]
        )
        found[0], found[1], found[2] = literals[0], literals[1], literals[2]
        found[_PLACE], found[_ROW], found[_SIZE], found[_SCORE] = place, row, flips, score


@helper
def _try_batch(ledger: Ledger, desk: Desk, own: Trial, other: Trial) -> tuple[int, int]:
    """Returns the number of threads that have tried moves, and how many each."""
    count, spent = signed(ledger.counts[UNCOVERED]), own.repair.solver.counts
    parts = 2 if count > 1 and desk.notes[IS_SHARED] else 1
    size = min(1 + count // _UNCOVERED_PER_TRY, _LARGEST_BATCH) if parts == 2 else 1
    first, lead = next_below(own.repair, count), spent[WORK] - other.repair.solver.counts[WORK]
    if parts == 2:
        desk.notes[SIZE] = size
        post(desk, TRY, first + 1)
    for part in range(parts):
        if part == 0 or is_taken_back(desk, TRY):
            _try_moves(ledger, other if part else own, first + part, size)
    # Work stands for time, so that of the slower one counts.
    spent[WORK] = max(spent[WORK], other.repair.solver.counts[WORK] + lead)
    return parts, size


@helper
def _is_outdated(ledger: Ledger, found: Longs, moved: Longs) -> bool:
    """Whether one of the rows that have `moved` since is its row, or holds its tuple."""
    for row in moved:
        values = ledger.values[row >> 6]
        if row == found[_ROW] or values[found[0]] & values[found[1]] & values[found[2]] & bit(row):
            return True
    return False


@kernel
def take_steps(
    ledger: Ledger, required: Required, desk: Desk, own: Trial, other: Trial, most_work: int
) -> int:
    """Until nothing is uncovered, or the work is done. Returns the work."""
    counts, repair, spent = ledger.counts, own.repair, own.repair.solver.counts[WORK : WORK + 1]
    start = spent[0]
    while counts[UNCOVERED] and not counts[OVERFLOWED] and spent[0] - start < most_work:
        parts, size = _try_batch(ledger, desk, own, other)
        counts[STEPS] += parts
        for turn in range(parts * size):
            found = own.found[turn] if turn < size else other.found[turn - size]
            entry, score = ledger.uncovered[found[_PLACE]], found[_SCORE]
            if WORST < score < 0 or (score == 0 and not next_below(repair, _TIES_PER_RAISE)):
                raise_weight(ledger, entry, 1 + -score // _SHORTFALL_PER_WEIGHT)
        made = 0
        for turn in range(parts * size):
            found = own.found[turn] if turn < size else other.found[turn - size]
            if found[_SCORE] >= 0 and not _is_outdated(ledger, found, own.moved[:made]):
                move = own.moves[turn] if turn < size else other.moves[turn - size]
                own.moved[made], made = found[_ROW], made + 1
                tabu = _SHORTEST_TABU + next_below(repair, _LONGEST_TABU - _SHORTEST_TABU)
                move, thaw = move[: found[_SIZE]], counts[STEPS] + tabu
                spent[0] += _make_move(ledger, required, desk, move, found[_ROW], thaw)
    return signed(spent[0] - start)


@kernel
def assist(view: Ledger, required: Required, desk: Desk, trial: Trial) -> None:
    """The partner's side of `take_steps` and `remove_row`, for as long as the work is shared."""
    notes, job = desk.notes, next_job(desk)
    while job != NO_JOB:
        if job == TRY:
            _try_moves(view, trial, notes[SUBJECT], notes[SIZE])
        else:
            notes[SIZE], _ = scan(view, required, np.uint32(notes[SUBJECT]), notes[ROW], 1, 2)
        hand_in(desk)
        job = next_job(desk)
