"""512 Markov chains on the models of a formula, each in one bit of a vector.

A sweep visits the variables in order. A chain takes the value that the variable's bucket forces, or
else flips it by chance. A chain whose bucket forces both values keeps its old model.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.problems.sat.sampling.buckets import MORE, Buckets, learn, new_buckets
from satswarm.support.arrays import Bools, Bytes, Floats, Indices, Longs, Rows, Words
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import (
    LANES,
    count_bits,
    lane_array,
    load,
    lowest_bit,
    next_noise,
    nonzero_lanes,
    spread,
    store,
    sum_words,
    transpose_bits,
    where,
)

CHAINS = 64 * LANES

_FEWEST_SURVIVORS, _MOST_SURVIVORS = 0.08 * CHAINS, 0.2 * CHAINS
# A flip's chance is 2 to the minus its variable's `rarity`, which is from 1 to this.
_RAREST = 12
# What is known of a variable's risk fades by this at each lesson, and is never taken to be less.
_MEMORY, _LEAST_RISK = 0.95, 0.02
_CONFLICTS_PER_SWEEP, _LEARNING_SHARE = 4, 0.4
_WORK_PER_RECORD, _WORK_PER_VARIABLE, _WORK_PER_SWEEP = 3, 10, 500
# The rows of `_State.own`, and the places in `_State.counts`.
_NOISE, _MOVED, _SCRATCH = range(3)
_SWEEPS, _CREDIT = range(2)


class _State(NamedTuple):
    """`models` and `drafts` have a row for each variable. The others go by place in the order.

    `survivals` has, for each variable, the chains that survived its flips, and how many would have
    anyway. `daring[0]` is the share of the chains that one variable's flips may kill.
    """

    models: Rows[Words]
    drafts: Rows[Words]
    flips: Rows[Words]
    flipped_at: Indices
    conflicts: Rows[Indices]
    rarity: Bytes
    survivals: Rows[Floats]
    daring: Floats
    own: Rows[Words]
    counts: Longs


class Chains:
    """They start from the `seeds`. Unless they `share`, they learn no clauses and no risks."""

    def __init__(
        self, packed: Packed, order: Indices, seeds: Bools, rng: np.random.Generator, share: bool
    ) -> None:
        self._buckets, self._rng, self._share = new_buckets(packed, order), rng, share
        count, size = packed.num_variables, len(order)
        models, drafts = lane_array(2, count // 64 * 64 + 64, dtype=np.uint64)
        word = np.packbits(seeds[np.arange(64) % len(seeds)].T, axis=1)
        models[:count] = drafts[:count] = np.ascontiguousarray(word).view(np.uint64)
        self._state = _State(
            models,
            drafts,
            lane_array(size + 1, dtype=np.uint64),
            np.empty(size, np.uint32),
            np.empty((CHAINS, 2), np.uint32),
            np.ones(size, np.uint8),
            np.zeros((size, 2)),
            np.array([0.25]),
            lane_array(3, dtype=np.uint64),
            np.zeros(2, np.int64),
        )
        self._state.own[_NOISE] = rng.integers(1, 1 << 63, LANES)
        self._square = lane_array(64, dtype=np.uint64)

    @property
    def sweeps(self) -> int:
        return self._state.counts.item(_SWEEPS)

    def adopt(self, model: Bools) -> None:
        """A few chains go on from there."""
        lane, shift = self._rng.integers([LANES, 16]).tolist()
        mask, column = np.uint64(15 << 4 * shift), self._state.models[: len(model), lane]
        column[:] = column & ~mask | model * mask

    def advance(self, least_sweeps: int, most_work: int) -> int:
        """Sweep until half of the chains have moved, within those limits. Returns the work."""
        return _advance(self._buckets, self._state, least_sweeps, most_work, self._share)

    def collect(self, rows: Words) -> int:
        """Write the models of the chains that have moved, a bit to a variable, and count them."""
        moved = np.unpackbits(self._state.own[_MOVED].view(np.uint8), bitorder="little")
        chains = self._rng.permutation(np.flatnonzero(moved))
        _transpose(self._state.models, chains % 64 * LANES + chains // 64, self._square, rows)
        self._state.own[_MOVED] = 0
        return len(chains)


@helper
def _count(mask: Any) -> int:
    return signed(sum_words(count_bits(mask)))


@helper
def _falsified(drafts: Words, code: np.uint32) -> Any:
    return load(drafts, code >> 1) ^ spread(drafts, signed(code & 1) - 1)


@helper
def _sweep(buckets: Buckets, state: _State) -> tuple[Any, int, int]:
    """Gives the chains that survive, and the entries made in `flips` and in `conflicts`."""
    records, drafts, own = buckets.records, state.drafts, state.own
    nobody, everybody = spread(own, 0), spread(own, -1)
    alive, noise, flips, conflicts = everybody, load(own, _NOISE), 0, 0
    for place in range(len(buckets.order)):
        up, down, forcing = nobody, nobody, everybody
        for at in range(buckets.starts[place], buckets.starts[place + 1]):
            forcing = (
                forcing & _falsified(drafts, records[at, 0]) & _falsified(drafts, records[at, 1])
            )
            if records[at, 2] != MORE:
                raised = forcing & spread(own, -signed(records[at, 2]))
                up, down, forcing = up | raised, down | (forcing ^ raised), everybody
        variable, value = buckets.order[place], up
        if nonzero_lanes(alive & (up ^ down ^ everybody)):
            clash = alive & up & down
            if nonzero_lanes(clash):
                store(own, _SCRATCH, clash)
                lane = lowest_bit(nonzero_lanes(clash))
                state.conflicts[conflicts, 0] = signed(lane) * 64 + signed(
                    lowest_bit(own[_SCRATCH, lane])
                )
                state.conflicts[conflicts, 1], conflicts = place, conflicts + 1
                alive = alive ^ clash
            flipped = free = (up | down) ^ everybody
            if nonzero_lanes(free & alive):
                for _ in range(state.rarity[place]):
                    noise = next_noise(noise, own)
                    flipped = flipped & noise
                store(state.flips, flips, flipped)
                state.flipped_at[flips], flips = place, flips + 1
                value = up | (free & load(state.models, variable)) ^ flipped
        store(drafts, variable, value)
    store(own, _NOISE, noise)
    return alive, flips, conflicts


@helper
def _adapt(state: _State, alive: Any, flips: int, share: bool) -> None:
    """Each variable's automaton sets the chance of its flips by the chains that they kill."""
    survivors, daring = _count(alive), state.daring[0]
    if survivors < _FEWEST_SURVIVORS:
        daring *= 0.7 if survivors else 0.3
    elif survivors > _MOST_SURVIVORS:
        daring *= 1.3
    daring = state.daring[0] = min(max(daring, _LEAST_RISK / 2**_RAREST), 0.5)
    for entry in range(flips):
        place, risk = state.flipped_at[entry], 1.0
        if share:
            made, survived = (
                _count(load(state.flips, entry)),
                _count(load(state.flips, entry) & alive),
            )
            expected = made * (survivors - survived) / (CHAINS - made + 1)
            known = state.survivals[place]
            known[0], known[1] = _MEMORY * known[0] + survived, _MEMORY * known[1] + expected
            risk = max(1 - (known[0] + 1) / (known[1] + 2), _LEAST_RISK)
        rarity, chance = 1, 0.35
        while chance * risk > daring and rarity < _RAREST:
            rarity, chance = rarity + 1, chance / 2
        state.rarity[place] = rarity


@kernel
def _advance(
    buckets: Buckets, state: _State, least_sweeps: int, most_work: int, share: bool
) -> int:
    own, counts, work = state.own, state.counts, 0
    while work < most_work and (least_sweeps > 0 or 2 * _count(load(own, _MOVED)) < CHAINS):
        alive, flips, conflicts = _sweep(buckets, state)
        moved = load(own, _MOVED)
        for variable in buckets.order:
            old = load(state.models, variable)
            new = where(alive, load(state.drafts, variable), old)
            store(state.models, variable, new)
            moved = moved | (old ^ new)
        store(own, _MOVED, moved)
        if counts[_SWEEPS] < 64 or not counts[_SWEEPS] & 3:
            _adapt(state, alive, flips, share)
        spent = _WORK_PER_RECORD * signed(buckets.starts[-1]) + _WORK_PER_VARIABLE * len(
            buckets.order
        )
        counts[_CREDIT] = min(counts[_CREDIT], 0) + int(
            spent * _LEARNING_SHARE / (1 - _LEARNING_SHARE)
        )
        for lesson in range(min(conflicts, _CONFLICTS_PER_SWEEP) * share):
            if counts[_CREDIT] > 0 and buckets.starts[-1] + 1 < len(buckets.records):
                # Whichever is drawn, the next ones are others.
                drawn = (signed(own[_NOISE, 0] >> np.uint64(40)) + lesson) % conflicts
                chain, place = state.conflicts[drawn]
                steps = learn(buckets, state.drafts, signed(chain), signed(place))
                counts[_CREDIT], spent = counts[_CREDIT] - steps, spent + steps
        counts[_SWEEPS] += 1
        work, least_sweeps = work + spent + _WORK_PER_SWEEP, least_sweeps - 1
    return work


@kernel
def _transpose(models: Rows[Words], sources: Longs, square: Rows[Words], rows: Rows[Words]) -> None:
    """64 variables at a time. `sources` index `square`."""
    for word in range(rows.shape[1]):
        for at in range(64):
            store(square, at, load(models, 64 * word + at))
        transpose_bits(square, 0)
        for row in range(len(sources)):
            source = np.uint64(sources[row])
            rows[row, word] = square[source >> np.uint64(3), source & np.uint64(7)]
