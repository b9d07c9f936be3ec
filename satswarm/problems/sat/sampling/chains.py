"""512 Markov chains on the models of a formula, each in one bit of a vector.

A sweep visits the variables in order. A chain takes the value that the variable's bucket forces, or
else flips it by chance. A chain whose bucket forces both values keeps its old model.
"""

from typing import Any, NamedTuple

import numpy as np

from satswarm.problems.sat.sampling.buckets import MORE, Buckets, learn
from satswarm.support.arrays import Bytes, Floats, Indices, Longs, Rows, Words
from satswarm.support.draws import STRIDE, below, scramble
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
_RAREST, _CLOSE_RARITY = 20, 5
_TIMID, _CHAINS_PER_SEED = 1 / 200, 2
# What is known of a variable's risk fades by this at each lesson, and is never taken to be less.
_MEMORY, _LEAST_RISK = 0.95, 0.02
_CONFLICTS_PER_SWEEP, _LEARNING_SHARE = 4, 0.4
_WORK_PER_RECORD, _WORK_PER_VARIABLE, _WORK_PER_SWEEP = 3, 10, 500
# The rows of `_State.own`, and the places in `_State.counts`.
_NOISE, _MOVED, _SCRATCH = range(3)
_SWEEPS, _CREDIT, _LEAST_RARITY = range(3)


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
    """They `start` from `planes_of` the seeds. Unless they `share`, they learn nothing."""

    def __init__(
        self, buckets: Buckets, start: Words, rng: np.random.Generator, share: bool
    ) -> None:
        self._buckets, self._rng, self._share = buckets, rng, share
        size = len(buckets.order)
        models, drafts = lane_array(2, len(start), dtype=np.uint64)
        models[:] = drafts[:] = start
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
            np.array([0, 0, 1]),
        )
        self._state.own[_NOISE] = rng.integers(1, 1 << 63, LANES)
        self._square = lane_array(64, dtype=np.uint64)

    @property
    def sweeps(self) -> int:
        return self._state.counts.item(_SWEEPS)

    @property
    def are_timid(self) -> bool:
        """Whether they survive only by flipping very few variables."""
        return self._state.daring.item(0) < _TIMID

    def keep_close(self, is_wanted: bool) -> None:
        """Whether even a flip that kills no chain is rare."""
        self._state.counts[_LEAST_RARITY] = _CLOSE_RARITY if is_wanted else 1

    def share_changed(self, start: Words, variables: Longs) -> float:
        """Of the values of those variables in the first 64 chains."""
        changed = self._state.models[variables, 0] ^ start[variables, 0]
        return int(np.bitwise_count(changed).sum()) / (64 * len(variables) or 1)

    def adopt(self, seeds: Words, chains: Longs | None = None) -> None:
        """Those `chains` go on from the seeds, or else a few from each."""
        if chains is None:
            chains = self._rng.permutation(CHAINS)[: _CHAINS_PER_SEED * len(seeds)]
        _adopt(seeds, chains, self._state.models, self._state.drafts, self._square)

    def advance(self, least_sweeps: int, most_work: int) -> int:
        """Sweep until half of the chains have moved, within those limits. Returns the work."""
        return _advance(self._buckets, self._state, least_sweeps, most_work, self._share)

    def collect(self, rows: Words) -> Longs:
        """Write the models of the chains that have moved, a bit to a variable. Returns which."""
        chains = np.empty(CHAINS, np.int64)
        return chains[: _collect(self._state.models, self._state.own, self._square, chains, rows)]


def planes_of(seeds: Words, rng: np.random.Generator) -> Words:
    """A row for each variable, in which each chain has the value of one of the seeds."""
    planes, square = (lane_array(size, dtype=np.uint64) for size in (64 * seeds.shape[1], 64))
    _adopt(rng.permutation(seeds), np.arange(CHAINS), planes, planes, square)
    return planes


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
        state.rarity[place] = max(rarity, state.counts[_LEAST_RARITY])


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
def _adopt(
    seeds: Rows[Words], chains: Longs, models: Rows[Words], drafts: Rows[Words], square: Rows[Words]
) -> None:
    """The `chains` take the seeds in turn, 64 variables at a time."""
    store(square, 0, spread(square, 0))
    for chain in chains:
        square[0, chain >> 6] |= np.uint64(1) << np.uint64(chain & 63)
    mask = load(square, 0)
    for word in range(seeds.shape[1]):
        seed = 0
        for chain in chains:
            square[np.uint64(chain & 63), np.uint64(chain >> 6)] = seeds[seed, word]
            seed = seed + 1 if seed + 1 < len(seeds) else 0
        transpose_bits(square, 0)
        for at in range(64):
            values = where(mask, load(square, at), load(models, 64 * word + at))
            store(models, 64 * word + at, values)
            store(drafts, 64 * word + at, values)


@kernel
def _collect(
    models: Rows[Words], own: Rows[Words], square: Rows[Words], chains: Longs, rows: Rows[Words]
) -> int:
    """The chains that have moved are listed in a random order, and counted."""
    count, random = 0, own[_NOISE, 0]
    for lane in range(LANES):
        moved, own[_MOVED, lane] = own[_MOVED, lane], 0
        while moved:
            random += STRIDE
            place = below(scramble(random), count + 1)
            chains[count] = chains[place]
            chains[place], count = 64 * lane + signed(lowest_bit(moved)), count + 1
            moved &= moved - np.uint64(1)
    for word in range(rows.shape[1]):
        for at in range(64):
            store(square, at, load(models, 64 * word + at))
        transpose_bits(square, 0)
        for row in range(count):
            chain = np.uint64(chains[row])
            rows[row, word] = square[chain & np.uint64(63), chain >> np.uint64(6)]
    return count
