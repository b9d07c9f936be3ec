"""The solver's memory, and the trail of assigned literals."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.packed import Packed, occurrences
from satswarm.support.arrays import Bytes, Indices, Ints, Longs, Rows
from satswarm.support.instructions import signed
from satswarm.support.jit import helper

# The places in `Solver.counts`: of the trail, the bound, the decision queue and the clauses.
ASSIGNED, PROPAGATED, LEVEL, ASSUMED = range(4)
PAID, COST, BOUND, FORCED = range(4, 8)
NEWEST, NEXT, STAMP = range(8, 11)
FIRST_LEARNED, END, WATCHES_END, CONFLICTS, WORK, REFUTED, _PLACES = range(11, 18)
# A reason is four times its subject, plus its kind. The subjects are the other literal of a binary
# clause, the place of a longer clause, and the number of literals that were paid for at the time.
DECISION, BINARY, CLAUSE, OVER_BOUND = range(4)
# The arena opens with room for a binary clause, and then for the true literals that have a price.
FIRST_PAID = 2
# A clause in the arena is its size, the conflict in which it was last used, and its literals.
HEADER = 2
NO_BOUND = 1 << 62
ROOM_TO_LEARN = 2_000_000


class Solver(NamedTuple):
    """Literals are codes, as in `Packed`. One that is true costs its price."""

    counts: Longs
    # By literal: 1, -1 or 0 for true, false or open. By variable: the level and the reason.
    truth: NDArray[np.int8]
    levels: Ints
    reasons: Longs
    trail: Indices
    # For each level, the counts `ASSIGNED`, `FORCED` and `ASSUMED` from before it.
    marks: Rows[Ints]
    prices: Longs
    dearest_first: Indices
    units: Indices
    # What each literal implies through binary clauses.
    implied: Indices
    implied_starts: Indices
    arena: Indices
    # Each watch is a blocking literal and a clause. `watch_lists` says where a literal's are.
    watches: Rows[Indices]
    watch_lists: Rows[Indices]
    # The variables from the least to the most recently bumped, as a doubly linked list.
    queue: Rows[Ints]
    stamps: Longs
    # Scratch for conflict analysis.
    seen: Bytes
    analysed: Indices
    learned: Indices


def new_solver(
    clauses: Packed, prices: Longs, rng: np.random.Generator, room: int = ROOM_TO_LEARN
) -> Solver:
    """Pre: there is a variable, no clause holds one twice, and `prices` has an entry for each
    literal, none negative, with a sum below `NO_BOUND`. Post: `reduce` must be called first.

    `room` is for the literals of learned clauses.
    """
    count, lengths = clauses.num_variables, clauses.lengths
    pairs, long = clauses.select(lengths == 2).codes, clauses.select(lengths > 2)
    # Listing each literal as a clause of its own sorts them, in one pass.
    causes = pairs ^ np.uint32(1)
    by_cause = occurrences(Packed(causes, np.arange(len(pairs) + 1, dtype=np.uint32), count))
    places = np.repeat(long.starts[:-1].astype(np.intp), HEADER)
    stored = np.insert(long.codes, places, np.repeat(long.lengths, HEADER))
    end = FIRST_PAID + count + len(stored)
    arena = np.empty(end + 2 * count + room, np.uint32)
    arena[FIRST_PAID + count : end] = stored
    order, queue = rng.permutation(count), np.full((count, 2), -1, np.int32)
    queue[order[1:], 0], queue[order[:-1], 1] = order[:-1], order[1:]
    counts = np.zeros(_PLACES, np.int64)
    counts[[FIRST_LEARNED, END, NEWEST, NEXT]] = end, end, order[-1], order[-1]
    counts[[STAMP, BOUND, REFUTED]] = count, NO_BOUND, not lengths.all()
    priced = np.flatnonzero(prices)
    return Solver(
        counts=counts,
        truth=np.zeros(2 * count, np.int8),
        levels=np.zeros(count, np.int32),
        reasons=np.zeros(count, np.int64),
        trail=np.zeros(count, np.uint32),
        marks=np.zeros((count + 1, 3), np.int32),
        prices=prices,
        dearest_first=priced[np.argsort(-prices[priced], kind="stable")].astype(np.uint32),
        units=clauses.select(lengths == 1).codes,
        implied=pairs[by_cause.clauses ^ 1],
        implied_starts=by_cause.starts,
        arena=arena,
        watches=np.empty((3 * len(arena) + 8 * count, 2), np.uint32),
        watch_lists=np.zeros((2 * count, 4), np.uint32),
        queue=queue,
        stamps=np.argsort(order).astype(np.int64),
        seen=np.zeros(count, np.uint8),
        analysed=np.zeros(count, np.uint32),
        learned=np.zeros(count + 1, np.uint32),
    )


@helper
def assign(solver: Solver, literal: np.uint32, reason: int) -> None:
    counts, variable = solver.counts, np.uint32(literal >> 1)
    solver.truth[literal], solver.truth[np.uint32(literal ^ 1)] = 1, -1
    solver.levels[variable], solver.reasons[variable] = counts[LEVEL], reason
    solver.trail[np.uint64(counts[ASSIGNED])] = literal
    counts[ASSIGNED] += 1
    if solver.prices[literal]:
        solver.arena[np.uint64(FIRST_PAID + counts[PAID])] = literal
        counts[PAID] += 1
        counts[COST] += solver.prices[literal]


@helper
def decide(solver: Solver, literal: np.uint32) -> None:
    counts, mark = solver.counts, solver.marks[solver.counts[LEVEL]]
    mark[0], mark[1], mark[2] = counts[ASSIGNED], counts[FORCED], counts[ASSUMED]
    counts[LEVEL] += 1
    assign(solver, literal, DECISION)


@helper
def backtrack(solver: Solver, level: int) -> None:
    counts, mark = solver.counts, solver.marks[level]
    if counts[LEVEL] <= level:
        return
    newest, stamp = counts[NEXT], solver.stamps[counts[NEXT]]
    for literal in solver.trail[mark[0] : counts[ASSIGNED]]:
        solver.truth[literal] = solver.truth[np.uint32(literal ^ 1)] = 0
        if solver.prices[literal]:
            counts[PAID] -= 1
            counts[COST] -= solver.prices[literal]
        if solver.stamps[np.uint32(literal >> 1)] > stamp:
            newest, stamp = signed(literal >> 1), solver.stamps[np.uint32(literal >> 1)]
    counts[ASSIGNED] = counts[PROPAGATED] = mark[0]
    counts[FORCED], counts[ASSUMED], counts[LEVEL], counts[NEXT] = mark[1], mark[2], level, newest
