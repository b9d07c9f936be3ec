"""The local search's step: force an uncovered tuple into the row that gains most by it."""

from typing import NamedTuple

import numpy as np

from satswarm.engines.bounded_cdcl.state import WORK, backtrack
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
from satswarm.problems.sat.covering.search.grid import rows_before
from satswarm.problems.sat.covering.search.ledger import (
    OVERFLOWED,
    ROWS,
    STEPS,
    UNCOVERED,
    WEIGHT,
    Ledger,
    drop_covered,
    put,
    raise_weight,
    scan,
)
from satswarm.problems.sat.covering.search.repair import (
    CHANGED,
    Repair,
    flips_in,
    force,
    imposed,
    next_below,
    repaired,
    solved,
    undo,
)
from satswarm.problems.sat.covering.search.required import Required
from satswarm.support.arrays import Indices, Longs, Rows
from satswarm.support.bitsets import ONE, bit
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lane_array, load, lowest_bit, spread, store

# The columns of `Trial.found` are a tuple's three literals, its place in the list, and its move's:
_PLACE, _ROW, _SIZE, _SCORE = range(3, 7)
# Tries differ much in length, so with a partner each thread makes several before they meet.
_LARGEST_BATCH, _UNCOVERED_PER_TRY = 6, 5
_WORST = -(1 << 40)
# With much shorter ones, the search cycles.
_SHORTEST_TABU, _LONGEST_TABU = 4, 12
# A tuple that no row will take gains weight. So, now and then, does one that only changes places.
_SHORTFALL_PER_WEIGHT, _TIES_PER_RAISE = 4, 10
_WORDS_FOR_A_GAIN = 4
# The repair may always fail on the row that would suit, so CDCL has a try too.
_STEPS_PER_SEARCH = 200


class Scratch(NamedTuple):
    """`byte_masks[byte]` is a vector, whose lanes are full where the byte has a bit."""

    byte_masks: Rows[Indices]
    losses: Rows[Indices]
    scores: Longs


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
    return Trial(repair, _new_scratch(), found, moves, np.zeros(2 * _LARGEST_BATCH, np.int64))


def _new_scratch() -> Scratch:
    masks, losses = lane_array(256, dtype=np.uint32), lane_array(8, dtype=np.uint32)
    masks[:] = -(np.arange(256)[:, None] >> np.arange(8) & 1)
    return Scratch(masks, losses, np.zeros(64, np.int64))


@helper
def _score(ledger: Ledger, repair: Repair, scratch: Scratch, word: int, alive: np.uint64) -> int:
    """For each row that is `alive`, the weight gained less that lost. Returns the work."""
    values, losses, marked = ledger.values[word], ledger.losses[word], ledger.thaws.shape[1]
    changed, work = repair.changed[: repair.counts[CHANGED]], 0
    for group in range(8):
        shift = np.uint64(8 * group)
        if alive >> shift & np.uint64(255):
            total = spread(losses, 0)
            for variable in changed:
                if variable < marked:
                    rows = load(
                        scratch.byte_masks, repair.flips[variable] >> shift & np.uint64(255)
                    )
                    total = total + (rows & load(losses, np.uint64(8 * variable + group)))
            store(scratch.losses, group, total)
            work += len(changed)
    for row in range(64):
        scratch.scores[row] = -signed(scratch.losses[row >> 3, row & 7])
    for entry in ledger.uncovered[: ledger.counts[UNCOVERED]]:
        rows = alive & values[entry[0]] & values[entry[1]] & values[entry[2]]
        while rows:
            scratch.scores[lowest_bit(rows)] += entry[WEIGHT]
            rows &= rows - ONE
    return work + 100 + 4 * signed(ledger.counts[UNCOVERED])


@helper
def _best_row(
    ledger: Ledger, repair: Repair, scratch: Scratch, word: int, alive: np.uint64, least: int
) -> int:
    """The row that scores most, above `least`, and flips no tabu cell; or -1."""
    scores, marked = scratch.scores, ledger.thaws.shape[1]
    changed, turn = repair.changed[: repair.counts[CHANGED]], next_below(repair, 64)
    while alive:
        best, top, rows = -1, least << 6 | 63, alive
        while rows:
            row = signed(lowest_bit(rows))
            rows &= rows - ONE
            # Ties fall at random.
            rank = scores[row] << 6 | row ^ turn
            if rank > top:
                best, top = row, rank
        if best < 0:
            break
        thaws, is_tabu = ledger.thaws[64 * word + best], False
        for variable in changed:
            if repair.flips[variable] & bit(best) and variable < marked:
                is_tabu |= thaws[variable] > ledger.counts[STEPS]
        if not is_tabu:
            return best
        alive ^= bit(best)
    return -1


@helper
def _promising(scratch: Scratch, alive: np.uint64, least: int) -> tuple[np.uint64, int]:
    """The rows that score at least so much, and the best score of the others."""
    rows, top = np.uint64(0), _WORST
    for row in range(64):
        score = scratch.scores[row] if alive & bit(row) else _WORST
        rows |= np.uint64(score >= least) << np.uint64(row)
        top = max(top, score if score < least else _WORST)
    return rows, top


@helper
def _best_move(
    ledger: Ledger, repair: Repair, scratch: Scratch, literals: Indices, move: Indices
) -> tuple[int, int, int]:
    """Its row or -1, its size and its score. Of many rows, only some are tried if one will do."""
    rows, row, size, score, has_fitted = ledger.counts[ROWS], -1, 0, _WORST, False
    words = (rows + 63) >> 6
    offset = next_below(repair, words)
    force(repair, literals)
    for turn in range(words + 1):
        word = (turn + offset) % words
        values, pinned = ledger.values[word], ledger.pinned[word]
        if turn < words:
            # A repair seldom raises a score, so the rows that lose without it are spared it.
            alive = imposed(repair, values, pinned, rows_before(rows, word))
            repair.solver.counts[WORK] += _score(ledger, repair, scratch, word, alive)
            alive, top = _promising(scratch, alive, 0)
            score, has_fitted = max(score, top), has_fitted or top > _WORST
            if alive:
                alive = repaired(repair, values, pinned, alive)
        elif has_fitted and next_below(repair, _STEPS_PER_SEARCH):
            break
        else:
            lone = next_below(repair, min(64, rows - 64 * word))
            alive = solved(repair, values, pinned, literals, lone)
        if alive:
            has_fitted = True
            repair.solver.counts[WORK] += _score(ledger, repair, scratch, word, alive)
            best = _best_row(ledger, repair, scratch, word, alive, score)
            if best >= 0:
                row, score = 64 * word + best, scratch.scores[best]
                size = flips_in(repair, values, best, move)
        undo(repair, values)
        if score > 0 or (score == 0 and turn + 1 >= _WORDS_FOR_A_GAIN):
            break
    backtrack(repair.solver, 0)
    return row, size, score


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
        row, flips, score = _best_move(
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
        counts[STEPS] += parts * size
        for turn in range(parts * size):
            found = own.found[turn] if turn < size else other.found[turn - size]
            entry, score = ledger.uncovered[found[_PLACE]], found[_SCORE]
            if _WORST < score < 0 or (score == 0 and not next_below(repair, _TIES_PER_RAISE)):
                raise_weight(ledger, entry, 1 + -score // _SHORTFALL_PER_WEIGHT)
        made = 0
        for turn in range(parts * size):
            found = own.found[turn] if turn < size else other.found[turn - size]
            if found[_SCORE] >= 0 and not _is_outdated(ledger, found, own.moved[:made]):
                move = (own.moves[turn] if turn < size else other.moves[turn - size])[
                    : found[_SIZE]
                ]
                own.moved[made], made = found[_ROW], made + 1
                tabu = _SHORTEST_TABU + next_below(repair, _LONGEST_TABU - _SHORTEST_TABU)
                thaw = counts[STEPS] + tabu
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
