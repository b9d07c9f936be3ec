"""Force a tuple into 64 rows at once, and mend the clauses that this makes false."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed, occurrences
from satswarm.engines.bounded_cdcl.clauses import reduce
from satswarm.engines.bounded_cdcl.propagation import propagate
from satswarm.engines.bounded_cdcl.search import MODEL, Call, decided
from satswarm.engines.bounded_cdcl.state import (
    ASSIGNED,
    CONFLICTS,
    WORK,
    Solver,
    backtrack,
    decide,
    new_solver,
)
from satswarm.support.arrays import Bytes, Indices, Longs, Words
from satswarm.support.bitsets import ONE, bit
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper

# The places in `Repair.counts`.
CHANGED, _QUEUED, _DEFERRED, _SHORTENED, _PLACES = range(5)
_ROOM_TO_LEARN, _PATIENCE = 100_000, 20_000
_CONFLICTS, _VISITS, _RESTART_INTERVAL = 100, 3_000_000, 50
_NONE, _NOT_LISTED = np.uint64(0), -1


class Repair(NamedTuple):
    """The clauses here are those of over two literals. Each word has a bit for each row.

    A variable is flipped at most once in a row. Those with any `flips` are listed in `changed`.
    """

    solver: Solver
    codes: Indices
    starts: Indices
    occurs: Indices
    occurs_starts: Indices
    counts: Longs
    noise: Words
    flips: Words
    changed: Indices
    # The literals that have turned false, with the rows in which their clauses await a visit.
    queue: Indices
    unvisited: Words
    # The false clauses that leave a choice.
    deferred: Indices
    # Those that the forced literals shorten and do not satisfy, and scratch for finding them.
    shortened: Indices
    seen: Words
    phases: Bytes


class Repairer:
    """It keeps the solver of a `Repair` in order."""

    def __init__(self, packed: Packed, rng: np.random.Generator) -> None:
        count, long = packed.num_variables, packed.select(packed.lengths > 2)
        room = _ROOM_TO_LEARN + len(packed.codes)
        self._reduced_at = -1
        self._repair = Repair(
            new_solver(packed, np.zeros(2 * count, np.int64), rng, room),
            long.codes,
            long.starts,
            *occurrences(long),
            np.zeros(_PLACES, np.int64),
            rng.integers(1 << 63, size=1, dtype=np.uint64),
            np.zeros(count, np.uint64),
            np.zeros(count + 1, np.uint32),
            np.zeros(2 * count, np.uint32),
            np.zeros(2 * count, np.uint64),
            np.zeros(4 * long.num_clauses, np.uint32),
            np.zeros(long.num_clauses, np.uint32),
            np.zeros(long.num_clauses, np.uint64),
            np.zeros(count, np.uint8),
        )

    def ready(self) -> Repair:
        """For a turn of a search."""
        if (conflicts := self._repair.solver.counts.item(CONFLICTS)) != self._reduced_at:
            reduce(self._repair.solver, _PATIENCE)
            self._reduced_at = conflicts
        return self._repair


@helper
def next_bits(repair: Repair) -> np.uint64:
    repair.noise[0] += STRIDE
    return scramble(repair.noise[0])


@helper
def next_below(repair: Repair, count: int) -> int:
    return signed(below(next_bits(repair), count))


@helper
def force(repair: Repair, literals: Indices) -> None:
    """Pre: they are possible together. Post: the solver's trail has what they imply."""
    solver, repair.counts[_SHORTENED] = repair.solver, _NOT_LISTED
    for at in range(len(literals) + 1):
        propagate(solver)
        if at < len(literals) and not solver.truth[literals[at]]:
            decide(solver, literals[at])


@helper
def _list_shortened(repair: Repair) -> None:
    solver, stamp, size = repair.solver, next_bits(repair), 0
    for true in solver.trail[: solver.counts[ASSIGNED]]:
        false = np.uint32(true ^ 1)
        for at in range(repair.occurs_starts[false], repair.occurs_starts[false + np.uint32(1)]):
            clause = repair.occurs[at]
            if repair.seen[clause] != stamp:
                repair.seen[clause], repair.shortened[size], is_true = stamp, clause, False
                for place in range(repair.starts[clause], repair.starts[clause + np.uint32(1)]):
                    is_true |= solver.truth[repair.codes[place]] > 0
                size += not is_true
                solver.counts[WORK] += 6
    repair.counts[_SHORTENED] = size


@helper
def _flip(repair: Repair, values: Words, code: np.uint32, rows: np.uint64) -> None:
    """Make a literal true in rows in which it is false."""
    variable, counts = np.uint32(code >> 1), repair.counts
    repair.changed[np.uint64(counts[CHANGED])] = variable
    counts[CHANGED] += (repair.flips[variable] == 0) & (rows != 0)
    repair.flips[variable] |= rows
    values[code] ^= rows
    values[np.uint32(code ^ 1)] ^= rows


@helper
def _set(repair: Repair, values: Words, code: np.uint32, rows: np.uint64) -> None:
    """The same, and its opposite's clauses are to be visited."""
    _flip(repair, values, code, rows)
    opposite, counts = np.uint32(code ^ 1), repair.counts
    if not repair.unvisited[opposite]:
        repair.queue[np.uint64(counts[_QUEUED])] = opposite
        counts[_QUEUED] += 1
    repair.unvisited[opposite] |= rows


@helper
def _movable(repair: Repair, pinned: Words, code: np.uint32) -> np.uint64:
    variable = np.uint32(code >> 1)
    return _NONE if repair.solver.truth[code] else ~(repair.flips[variable] | pinned[variable])


@helper
def _mend(
    repair: Repair,
    values: Words,
    pinned: Words,
    clause: np.uint32,
    rows: np.uint64,
    may_choose: bool,
) -> np.uint64:
    """Make the clause true in those rows. Returns the rows in which that cannot be done."""
    first, end = repair.starts[clause], repair.starts[clause + np.uint32(1)]
    for at in range(first, end):
        rows &= ~values[repair.codes[at]]
    if not rows:
        return _NONE
    start = first
    if may_choose:
        start = np.uint32(first + below(next_bits(repair), signed(end - first)))
    else:
        once = twice = _NONE
        for at in range(first, end):
            movable = rows & _movable(repair, pinned, repair.codes[at])
            once, twice = once | movable, twice | (once & movable)
        if twice and repair.counts[_DEFERRED] < len(repair.deferred):
            repair.deferred[repair.counts[_DEFERRED]] = clause
            repair.counts[_DEFERRED] += 1
            rows ^= twice
    for at in range(start, start + end - first):
        code = repair.codes[np.uint32(at - (end - first) * (at >= end))]
        moved = rows & _movable(repair, pinned, code)
        if moved:
            _set(repair, values, code, moved)
            rows ^= moved
        if not rows:
            break
    return rows


@helper
def imposed(repair: Repair, values: Words, pinned: Words, alive: np.uint64) -> np.uint64:
    """Put the solver's trail into the rows `alive`. Returns those in which no pin forbids it.

    Pre: `force`. Post: `values` are changed, also in rows that failed, until `undo`.
    """
    solver = repair.solver
    for code in solver.trail[: solver.counts[ASSIGNED]]:
        rows = alive & ~values[code]
        if rows:
            _flip(repair, values, code, rows)
            alive &= ~(rows & pinned[np.uint32(code >> 1)])
    solver.counts[WORK] += solver.counts[ASSIGNED]
    return alive


@helper
def repaired(repair: Repair, values: Words, pinned: Words, alive: np.uint64) -> np.uint64:
    """Returns those of the rows `alive` that are models again. Pre: `imposed` has returned them."""
    solver, counts, work = repair.solver, repair.counts, 0
    if counts[_SHORTENED] == _NOT_LISTED:
        _list_shortened(repair)
    clauses, rows, may_choose = repair.shortened[: counts[_SHORTENED]], alive, False
    while True:
        work += 4 + 6 * len(clauses)
        for clause in clauses:
            alive &= ~_mend(repair, values, pinned, clause, rows & alive, may_choose)
        may_choose = not counts[_QUEUED]
        if may_choose and not counts[_DEFERRED]:
            solver.counts[WORK] += work
            return alive
        if may_choose:
            counts[_DEFERRED] -= 1
            clauses, rows = repair.deferred[counts[_DEFERRED] : counts[_DEFERRED] + 1], alive
            continue
        counts[_QUEUED] -= 1
        false = repair.queue[np.uint64(counts[_QUEUED])]
        rows, repair.unvisited[false] = repair.unvisited[false] & alive, 0
        true, starts = np.uint32(false ^ 1), solver.implied_starts
        work += signed(starts[true + np.uint32(1)] - starts[true])
        for code in solver.implied[starts[true] : starts[true + np.uint32(1)]]:
            lacking = rows & ~values[code]
            if lacking:
                stuck = lacking & ~_movable(repair, pinned, code)
                alive, rows = alive & ~stuck, rows & ~stuck
                if lacking != stuck:
                    _set(repair, values, code, lacking ^ stuck)
        starts = repair.occurs_starts
        clauses = repair.occurs[starts[false] : starts[false + np.uint32(1)]]


@helper
def solved(repair: Repair, values: Words, pinned: Words, literals: Indices, row: int) -> np.uint64:
    """Put the literals into one row, by a search that starts from its values. It undoes `force`."""
    solver, mask = repair.solver, bit(row)
    backtrack(solver, 0)
    for variable in range(len(repair.phases)):
        repair.phases[variable] = values[2 * variable] & mask != 0
    limits = _CONFLICTS, _VISITS, _RESTART_INTERVAL
    if decided(solver, Call(literals, len(literals), repair.phases, False, *limits)) != MODEL:
        mask = _NONE
    for code in solver.trail[: solver.counts[ASSIGNED]]:
        if mask & ~values[code]:
            _flip(repair, values, code, mask)
            mask &= ~pinned[code >> 1]
    backtrack(solver, 0)
    return mask


@helper
def flips_in(repair: Repair, values: Words, row: int, move: Indices) -> int:
    """List the literals that the repair has made true in a row. Returns their number."""
    size = 0
    for variable in repair.changed[: repair.counts[CHANGED]]:
        move[size] = 2 * variable + (not values[2 * variable] & bit(row))
        size += repair.flips[variable] & bit(row) != 0
    return size


@helper
def undo(repair: Repair, values: Words) -> None:
    for variable in repair.changed[: repair.counts[CHANGED]]:
        values[np.uint32(2 * variable)] ^= repair.flips[variable]
        values[np.uint32(2 * variable + ONE)] ^= repair.flips[variable]
        repair.flips[variable] = 0
    repair.counts[CHANGED] = 0
