"""Find the row that gains most by having an uncovered tuple forced into it."""

from typing import NamedTuple

import numpy as np

from satswarm.engines.bounded_cdcl.state import ASSIGNED, WORK, backtrack
from satswarm.problems.sat.covering.search.grid import rows_before
from satswarm.problems.sat.covering.search.ledger import (
    ROWS,
    STEPS,
    UNCOVERED,
    WEIGHT,
    Ledger,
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
from satswarm.support.arrays import Indices, Longs, Rows, Words
from satswarm.support.bitsets import ONE, bit
from satswarm.support.instructions import signed
from satswarm.support.jit import helper
from satswarm.support.lanes import lane_array, load, lowest_bit, spread, store

WORST = -(1 << 40)
_WORDS_FOR_A_GAIN = 4
# The repair may always fail on the row that would suit, so CDCL has a try too.
_STEPS_PER_SEARCH = 200


class Scratch(NamedTuple):
    """`byte_masks[byte]` is a vector, whose lanes are full where the byte has a bit."""

    byte_masks: Rows[Indices]
    # The variables whose flips lose something, and in which rows.
    losing: Indices
    losing_rows: Words
    losses: Rows[Indices]
    scores: Longs


def new_scratch(variables: int) -> Scratch:
    masks, losses = lane_array(256, dtype=np.uint32), lane_array(8, dtype=np.uint32)
    masks[:] = -(np.arange(256)[:, None] >> np.arange(8) & 1)
    losing = np.zeros(variables + 1, np.uint32), np.zeros(variables + 1, np.uint64)
    return Scratch(masks, *losing, losses, np.zeros(64, np.int64))


@helper
def _foresee(ledger: Ledger, repair: Repair, scratch: Scratch, word: int) -> np.uint64:
    """Score the rows as if the trail were imposed. Returns those in which no pin forbids that."""
    values, pinned, costly = ledger.values[word], ledger.pinned[word], ledger.costly[word]
    solver, alive, count = repair.solver, rows_before(ledger.counts[ROWS], word), np.uint64(0)
    for code in solver.trail[: solver.counts[ASSIGNED]]:
        variable, flips = np.uint32(code >> 1), values[np.uint32(code ^ 1)]
        alive &= ~(flips & pinned[variable])
        scratch.losing[count], scratch.losing_rows[count] = variable, flips & costly[variable]
        count += np.uint64(flips & costly[variable] != 0)
    solver.counts[WORK] += solver.counts[ASSIGNED]
    _score(ledger, repair, scratch, word, alive, signed(count))
    return alive


@helper
def _score_flips(
    ledger: Ledger, repair: Repair, scratch: Scratch, word: int, alive: np.uint64
) -> None:
    costly, count = ledger.costly[word], np.uint64(0)
    for variable in repair.changed[: repair.counts[CHANGED]]:
        rows = repair.flips[variable] & costly[variable] & alive
        scratch.losing[count], scratch.losing_rows[count] = variable, rows
        count += np.uint64(rows != 0)
    _score(ledger, repair, scratch, word, alive, signed(count))


@helper
def _score(
    ledger: Ledger, repair: Repair, scratch: Scratch, word: int, alive: np.uint64, losing: int
) -> None:
    """For each row that is `alive`, the weight gained less that lost by so many variables."""
    values, losses, truth, work = ledger.values[word], ledger.losses[word], repair.solver.truth, 0
    for group in range(8):
        shift = np.uint64(8 * group)
        if alive >> shift & np.uint64(255):
            total = spread(losses, 0)
            for at in range(np.uint64(losing)):
                rows = load(scratch.byte_masks, scratch.losing_rows[at] >> shift & np.uint64(255))
                total = total + (rows & load(losses, np.uint64(8 * scratch.losing[at] + group)))
            store(scratch.losses, group, total)
            work += losing
    for row in range(64):
        scratch.scores[row] = -signed(scratch.losses[row >> 3, row & 7])
    for entry in ledger.uncovered[: ledger.counts[UNCOVERED]]:
        rows = alive
        for column in range(WEIGHT):
            code = entry[column]
            rows &= values[code] & -np.uint64(truth[code] == 0) | -np.uint64(truth[code] > 0)
        while rows:
            scratch.scores[lowest_bit(rows)] += entry[WEIGHT]
            rows &= rows - ONE
    repair.solver.counts[WORK] += work + 100 + 4 * signed(ledger.counts[UNCOVERED])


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
    rows, top = np.uint64(0), WORST
    for row in range(64):
        score = scratch.scores[row] if alive & bit(row) else WORST
        rows |= np.uint64(score >= least) << np.uint64(row)
        top = max(top, score if score < least else WORST)
    return rows, top


@helper
def best_move(
    ledger: Ledger, repair: Repair, scratch: Scratch, literals: Indices, move: Indices
) -> tuple[int, int, int]:
    """Its row or -1, its size and its score. Of many rows, only some are tried if one will do."""
    rows, row, size, score, has_fitted = ledger.counts[ROWS], -1, 0, WORST, False
    words = (rows + 63) >> 6
    offset = next_below(repair, words)
    force(repair, literals)
    for turn in range(words + 1):
        word = (turn + offset) % words
        values, pinned = ledger.values[word], ledger.pinned[word]
        if turn < words:
            # A repair seldom raises a score, so the rows that lose without it are spared it.
            alive, top = _promising(scratch, _foresee(ledger, repair, scratch, word), 0)
            score, has_fitted = max(score, top), has_fitted or top > WORST
            if alive:
                alive = repaired(repair, values, pinned, imposed(repair, values, pinned, alive))
        elif has_fitted and next_below(repair, _STEPS_PER_SEARCH):
            break
        else:
            lone = next_below(repair, min(64, rows - 64 * word))
            alive = solved(repair, values, pinned, literals, lone)
        if alive:
            has_fitted = True
            _score_flips(ledger, repair, scratch, word, alive)
            best = _best_row(ledger, repair, scratch, word, alive, score)
            if best >= 0:
                row, score = 64 * word + best, scratch.scores[best]
                size = flips_in(repair, values, best, move)
        undo(repair, values)
        if score > 0 or (score == 0 and turn + 1 >= _WORDS_FOR_A_GAIN):
            break
    backtrack(repair.solver, 0)
    return row, size, score
