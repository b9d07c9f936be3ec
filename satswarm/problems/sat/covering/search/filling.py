"""Hold as many tuples as too few rows can: simulated annealing on their exact number."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.simplify.condensing import Condensed, values_of
from satswarm.engines.bounded_cdcl.state import WORK, backtrack
from satswarm.problems.sat.covering.search.grid import (
    Kept,
    as_vectors,
    as_words,
    models_in,
    prefix_masks,
    rows_before,
)
from satswarm.problems.sat.covering.search.repair import (
    Repair,
    Repairer,
    flips_in,
    force,
    imposed,
    next_below,
    next_bits,
    repaired,
    solved,
    undo,
)
from satswarm.support.arrays import Bools, Floats, Indices, Longs, Rows, Words
from satswarm.support.bitsets import BLOCK, ONE, any_bit, any_place, bit, toggle
from satswarm.support.draws import fraction
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    count_bits,
    load,
    lowest_bit,
    nonzero_lanes,
    spread,
    store,
    sum_words,
)
from satswarm.support.threads import Threads

# The places in `_State.counts`: the tuples gained since the start, now and at best.
_GAINED, _MOST_GAINED = range(2)
_LONGEST_TURN, _TURNS_PER_CYCLE = 10_000_000, 20
_FIRST_CYCLE, _LONGEST_CYCLE = 10_000_000, 5_000_000_000
# It has stalled after so many cycles, each twice as long as the last, that gain nothing.
_IDLE_CYCLES = 4
# The cycles start from these temperatures in turn, as shares of a typical move's loss.
_HEATS, _COOLING = (0.03, 0.25), 30
_TRIES = 100


class _Table(NamedTuple):
    values: Rows[Words]
    by_row: Rows[Rows[Words]]


class _State(NamedTuple):
    """The literals that count have bits in `by_row`. `codes` has them in rising order.

    Literal `l` has those from `starts[l]` to `starts[l + 1]`.
    """

    counts: Longs
    typical_loss: Floats
    now: _Table
    best: Rows[Words]
    complete: _Table
    pinned: Rows[Words]
    codes: Indices
    starts: Indices
    before: Rows[Words]
    # Scratch.
    row: Rows[Words]
    ends: Rows[Words]
    wanted: Indices
    move: Indices


class Filling:
    """The tuples that count are those of the `complete` suite on the literals `codes`."""

    def __init__(
        self, core: Condensed, codes: Longs, strength: int, complete: Bools, kept: Kept
    ) -> None:
        self._packed, self._strength, self._kept = core.packed, strength, kept
        self._codes = np.sort(codes[values_of(codes, complete).any(axis=0)])
        self._complete = self._table(complete)

    def run(
        self,
        models: Bools,
        rng: np.random.Generator,
        threads: Threads,
        searches: int,
        should_stop: Callable[[], bool],
    ) -> Bools:
        """As many rows as `models`, which hold no fewer tuples."""
        repairers = [Repairer(self._packed, own) for own in rng.spawn(searches)]
        work, idle, heats = _FIRST_CYCLE, 0, itertools.cycle(_HEATS)
        while idle < _IDLE_CYCLES and not should_stop():
            cycle = functools.partial(self._cycle, models, work, next(heats), should_stop)
            gained, models = max(threads.map(cycle, repairers), key=lambda each: each[0])
            work, idle = min(2 * work, _LONGEST_CYCLE), 0 if gained else idle + 1
        return models

    def _cycle(
        self,
        models: Bools,
        work: int,
        hot: float,
        should_stop: Callable[[], bool],
        repairer: Repairer,
    ) -> tuple[int, Bools]:
        now, codes = self._table(models), self._codes
        state = _State(
            np.zeros(2, np.int64),
            np.ones(1),
            now,
            now.values.copy(),
            self._complete,
            self._kept.pinned(len(now.values)),
            codes.astype(np.uint32),
            np.searchsorted(codes, np.arange(2 * models.shape[1] + 1)).astype(np.uint32),
            prefix_masks(),
            now.by_row[:, 0].copy(),
            now.by_row[:1, 0].copy(),
            np.zeros(3, np.uint32),
            np.zeros(models.shape[1], np.uint32),
        )
        turns = max(_TURNS_PER_CYCLE, work // _LONGEST_TURN)
        for heat in np.geomspace(hot, hot / _COOLING, turns):
            if not should_stop():
                _anneal(state, repairer.ready(), self._strength, heat, work // turns)
        return state.counts.item(_MOST_GAINED), models_in(state.best, len(models))

    def _table(self, models: Bools) -> _Table:
        every = values_of(np.arange(2 * models.shape[1]), models)
        return _Table(as_words(every), as_vectors(every.take(self._codes, axis=1)))


@helper
def _unheld(table: _Table, first: int, second: int, block: int, ends: Any, but: int) -> Any:
    """Those of the `ends` that no row `but` one holds with the two literals."""
    vectors = table.by_row[block]
    for word in range(len(table.values)):
        rows = table.values[word, first] & table.values[word, second]
        rows &= ~bit(but) if but >> 6 == word else rows
        while rows and nonzero_lanes(ends):
            ends = ends ^ (ends & load(vectors, np.uint64(64 * word) + lowest_bit(rows)))
            rows &= rows - ONE
    return ends


@helper
def _aim(state: _State, repair: Repair, strength: int) -> int:
    """Put a possible tuple into `wanted`: one that is uncovered, if a few tries find one."""
    codes, wanted, ends, work = state.codes, state.wanted, state.ends, 0
    wanted[:] = codes[next_below(repair, len(codes))]
    for _ in range(_TRIES * (strength > 1)):
        first, block = (
            signed(codes[next_below(repair, len(codes))]),
            next_below(repair, len(state.row)),
        )
        second = signed(codes[next_below(repair, len(codes))]) if strength == 3 else first
        lacking = _unheld(state.now, first, second, block, spread(ends, -1), -1)
        store(ends, 0, lacking ^ _unheld(state.complete, first, second, block, lacking, -1))
        work += 30 + state.now.by_row.shape[1]
        place = any_place(ends, next_bits(repair))
        if place >= 0:
            wanted[0], wanted[1], wanted[2] = first, second, codes[BLOCK * block + place]
            break
    return work


@helper
def _held_alone(state: _State, code: int, row: int, strength: int) -> tuple[int, int]:
    """The tuples of a literal with those of `state.row` that no other row holds, and the work."""
    now, own, total, work = state.now, state.row, 0, 0
    if strength == 1:
        for word in range(len(now.values)):
            total += now.values[word, code] & ~(bit(row) * np.uint64(row >> 6 == word)) != 0
        return signed(not total), len(now.values)
    for place in range(len(state.codes) if strength == 3 else 1):
        if strength == 3 and not own[place // BLOCK, place % BLOCK >> 6] & bit(place):
            continue
        second, end = (
            (signed(state.codes[place]), place) if strength == 3 else (code, len(state.codes))
        )
        for block in range(end // BLOCK + 1):
            ends = load(own, block) & load(state.before, min(BLOCK, end - BLOCK * block))
            total += signed(sum_words(count_bits(_unheld(now, code, second, block, ends, row))))
            work += 10 + min(now.by_row.shape[1] >> strength - 2, 60)
    return total, work


@kernel
def _anneal(state: _State, repair: Repair, strength: int, heat: float, most_work: int) -> None:
    now, solver, counts, rows = state.now, repair.solver, state.counts, state.now.by_row.shape[1]
    end = solver.counts[WORK] + most_work
    while solver.counts[WORK] < end:
        solver.counts[WORK] += 100 + _aim(state, repair, strength)
        row = next_below(repair, rows)
        values, pinned = now.values[row >> 6], state.pinned[row >> 6]
        force(repair, state.wanted)
        alive = imposed(repair, values, pinned, rows_before(rows, row >> 6))
        alive = repaired(repair, values, pinned, alive)
        if not alive:
            undo(repair, values)
            alive = solved(repair, values, pinned, state.wanted, row)
        size = 0
        if alive:
            # Of two rows, the one that changes less.
            one, other = any_bit(alive, next_bits(repair)), any_bit(alive, next_bits(repair))
            size = flips_in(repair, values, one, state.move)
            row = row & -64 | (one if size < flips_in(repair, values, other, state.move) else other)
            size = flips_in(repair, values, row, state.move)
        undo(repair, values)
        backtrack(solver, 0)
        for block in range(len(now.by_row)):
            store(state.row, block, load(now.by_row[block], row))
        change = 0
        for at in range(2 * size):
            is_gained = at >= size
            code = signed(state.move[at % size]) ^ (not is_gained)
            for place in range(state.starts[code], state.starts[code + 1]):
                if not is_gained:
                    toggle(state.row, signed(place))
                alone, work = _held_alone(state, code, row, strength)
                change += alone if is_gained else -alone
                solver.counts[WORK] += work
                if is_gained:
                    toggle(state.row, signed(place))
        if change < 0:
            state.typical_loss[0] *= 1.02 if -change > state.typical_loss[0] else 0.94
        if change >= heat * state.typical_loss[0] * np.log(1 - fraction(next_bits(repair))):
            for block in range(len(now.by_row)):
                store(now.by_row[block], row, load(state.row, block))
            for code in state.move[:size]:
                values[code] ^= bit(row)
                values[code ^ 1] ^= bit(row)
            counts[_GAINED] += change
            if counts[_GAINED] > counts[_MOST_GAINED]:
                counts[_MOST_GAINED] = counts[_GAINED]
                for word in range(len(now.values)):
                    for code in range(len(values)):
                        state.best[word, code] = now.values[word, code]
