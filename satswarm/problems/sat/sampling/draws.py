"""Models from the compiled CDCL solver, each aimed at the literals that have been seen least."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.engines.bounded_cdcl.clauses import reduce
from satswarm.engines.bounded_cdcl.search import FULL, MODEL, OVER_LIMIT, Call, decided
from satswarm.engines.bounded_cdcl.state import (
    CONFLICTS,
    ROOM_TO_LEARN,
    WORK,
    Solver,
    backtrack,
    new_solver,
)
from satswarm.support.arrays import Bools, Bytes, Indices, Longs, Rows, Words
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# A draw fails after so many conflicts, or so many visits beyond a few for each literal.
_CONFLICTS, _VISITS, _VISITS_PER_LITERAL, _RESTART_INTERVAL = 300, 3_000_000, 3, 50
_CONFLICTS_BETWEEN_REDUCTIONS, _PATIENCE = 2000, 50_000
# Aiming makes some formulas hard. After more conflicts, the next draw aims at fewer literals.
_FEW_CONFLICTS = 10
_WORK_PER_VISIT, _VISITS_PER_VARIABLE, _WORK_PER_CALL = 2, 10, 20_000
# Visits slow down once the variables outgrow the processor's caches.
_CACHED, _MOST_SLOWING = 6000, 16
# Literals are sorted into so many ranks by their counts. The last has all that are not rare.
_RANKS = 64
# The places in `_Aim.counts`.
_REACH, _MODELS = range(2)
# An outcome beside the solver's own.
_ALL_SEEN = -1


class _Aim(NamedTuple):
    """`seen` counts each literal's models. The solver first decides `counts[_REACH]` of `first`."""

    variables: Indices
    seen: Indices
    noise: Words
    counts: Longs
    phases: Bytes
    first: Indices
    # Scratch for sorting.
    chosen: Indices
    ranks: Bytes
    tally: Longs


class Draws:
    """No clause of `packed` may hold a variable twice. It aims at the variables of `is_sampled`.

    Like the solver, it proves nothing: `has_failed` says only that the last call gave up.
    """

    def __init__(
        self, packed: Packed, is_sampled: Bools, rng: np.random.Generator, room: int = ROOM_TO_LEARN
    ) -> None:
        count, variables = packed.num_variables, np.flatnonzero(is_sampled).astype(np.uint32)
        self.has_failed = self.has_seen_all = False
        self._own_work = 0
        # The solver needs a variable.
        packed = packed._replace(num_variables=max(count, 1))
        self._solver = new_solver(packed, np.zeros(2 * packed.num_variables, np.int64), rng, room)
        self._count, slowing = count, min(1 + count // _CACHED, _MOST_SLOWING)
        self._visits = _VISITS // slowing + _VISITS_PER_LITERAL * len(packed.codes)
        self._aim = _Aim(
            variables,
            np.zeros(2 * count, np.uint32),
            rng.integers(1 << 63, size=1, dtype=np.uint64),
            np.array([len(variables), 0]),
            np.zeros(packed.num_variables, np.uint8),
            np.empty(len(variables), np.uint32),
            np.empty(len(variables), np.uint32),
            np.empty(len(variables), np.uint8),
            np.empty(_RANKS + 1, np.int64),
        )
        self._visit_work = _WORK_PER_VISIT * slowing
        self._next_reduction = 0

    @property
    def work(self) -> int:
        return self._own_work + self._visit_work * self._solver.counts.item(WORK)

    def take(self, most: int, work: float, only_unseen: bool = False) -> Words:
        """Up to `most` rows. With `only_unseen`, it ends when it `has_seen_all` that it can."""
        counts = self._solver.counts
        rows = np.empty((most, self._count // 64 + 1), np.uint64)
        if counts[CONFLICTS] >= self._next_reduction:
            reduce(self._solver, _PATIENCE)
            self._next_reduction = counts.item(CONFLICTS) + _CONFLICTS_BETWEEN_REDUCTIONS
        limits = int(work / self._visit_work), self._visits, self._next_reduction
        found, outcome = _draw(self._solver, self._aim, rows, *limits, only_unseen)
        if outcome == FULL:
            self._next_reduction = 0
        self.has_seen_all = outcome == _ALL_SEEN
        self.has_failed = outcome not in (MODEL, _ALL_SEEN)
        self._own_work += _WORK_PER_CALL
        return rows[:found]


@helper
def _next_bits(aim: _Aim) -> np.uint64:
    aim.noise[0] += STRIDE
    return scramble(aim.noise[0])


@helper
def _take_aim(solver: Solver, aim: _Aim, only_unseen: bool) -> tuple[int, int]:
    """Fill `first`, rarest first. Returns its size, and how many of those were never seen."""
    tally, size, common = aim.tally, 0, aim.counts[_MODELS] // 4 + 1
    tally[:] = 0
    for variable in aim.variables:
        true, false = signed(aim.seen[2 * variable]), signed(aim.seen[2 * variable + 1])
        if solver.truth[2 * variable] or (only_unseen and true and false):
            continue
        bits = _next_bits(aim)
        least, code, rank = min(true, false), 2 * variable + signed(bits & np.uint64(1)), _RANKS - 1
        if least < common:
            code = 2 * variable + (false < true) if true != false else code
            # Literals of like counts must not always come in the same order.
            blurred = least * (256 + signed(bits >> np.uint64(1) & np.uint64(511)))
            rank = min((least > 0) + blurred * _RANKS // (768 * common), _RANKS - 1)
        place = below(bits, size + 1)
        aim.chosen[size], aim.ranks[size] = aim.chosen[place], aim.ranks[place]
        aim.chosen[place], aim.ranks[place] = code, rank
        tally[rank + 1] += 1
        size += 1
    unseen = tally[1]
    for rank in range(_RANKS):
        tally[rank + 1] += tally[rank]
    for at in range(size):
        aim.first[tally[aim.ranks[at]]] = aim.chosen[at]
        tally[aim.ranks[at]] += 1
    for start in range(0, len(aim.phases), 64):
        bits = _next_bits(aim)
        for at in range(min(64, len(aim.phases) - start)):
            aim.phases[start + at] = bits >> np.uint64(at) & np.uint64(1)
    for code in aim.first[:size]:
        aim.phases[code >> 1] = 1 - (code & 1)
    return size, unseen


@helper
def _keep_model(solver: Solver, aim: _Aim, row: Words) -> None:
    count = len(aim.seen) >> 1
    for word in range(len(row)):
        bits = np.uint64(0)
        for at in range(min(64, count - 64 * word)):
            is_true = solver.truth[np.uint64(128 * word + 2 * at)] > 0
            bits |= np.uint64(is_true) << np.uint64(at)
        row[word] = bits
    for code in range(len(aim.seen)):
        aim.seen[code] += solver.truth[code] > 0
    aim.counts[_MODELS] += 1


@kernel
def _draw(
    solver: Solver,
    aim: _Aim,
    rows: Rows[Words],
    most_visits: int,
    visits_each: int,
    last_conflict: int,
    only_unseen: bool,
) -> tuple[int, int]:
    """Returns the number of rows, and how the last draw ended."""
    counts, found, outcome = solver.counts, 0, MODEL
    end = counts[WORK] + most_visits
    while outcome == MODEL and found < len(rows) and counts[WORK] <= end:
        size, unseen = _take_aim(solver, aim, only_unseen)
        if only_unseen and aim.counts[_MODELS] and not unseen:
            return found, _ALL_SEEN
        if counts[CONFLICTS] >= last_conflict:
            break
        reach, before = min(aim.counts[_REACH], size), counts[CONFLICTS]
        first = aim.first[: max(reach, min(size, 1) * only_unseen)]
        call = Call(first, 0, aim.phases, False, _CONFLICTS, visits_each, _RESTART_INTERVAL)
        outcome = decided(solver, call)
        if outcome == MODEL:
            _keep_model(solver, aim, rows[found])
            found += 1
        backtrack(solver, 0)
        counts[WORK] += len(aim.phases) * _VISITS_PER_VARIABLE
        is_hard = outcome == OVER_LIMIT or counts[CONFLICTS] - before > _FEW_CONFLICTS
        aim.counts[_REACH] = reach // 2 if is_hard else 2 * reach + 1
    return found, outcome
