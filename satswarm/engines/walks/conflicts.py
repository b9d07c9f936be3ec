"""A walk for binary constraint problems, after Rosin's ULSA (2014).

Take two choices whose options conflict. Move the one that has stood still for longer, if that costs
nothing or the other has only just moved. Otherwise make the better move of either.
One vector counts the conflicts of all the options of a choice.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.exactly_one import Choices
from satswarm.cnf.packed import count_false
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine
from satswarm.support.arrays import Bytes, Floats, Indices, Longs, Rows, Words
from satswarm.support.blocks import (
    BLOCK,
    bits_of,
    block_of,
    equal_mask,
    least_byte,
    mask_of,
    sum_bytes,
)
from satswarm.support.draws import STRIDE, below, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel
from satswarm.support.lanes import lowest_bit

_WORK_PER_MOVE = 40
_WORK_PER_LINK = 2
_SIZE, _FEWEST, _MOVES = range(3)


class _Network(NamedTuple):
    """Choice `c` has the links `starts[c]:starts[c + 1]`, each to one of the `others`.

    `forbidden[link, option]` has a bit for each of its own options that conflicts with that one of
    the other's. The same constraint is the other's link `mirrors[link]`.
    """

    starts: Indices
    others: Indices
    mirrors: Indices
    forbidden: Rows[Indices]
    absent: Indices


class _State(NamedTuple):
    """`barred[link]` is its entry of `forbidden` for the option that the other holds now.

    `violated[:counts[_SIZE]]` lists a link of each violated constraint, and `places` says where.
    """

    held: Bytes
    best: Bytes
    barred: Indices
    moved_at: Longs
    violated: Indices
    places: Indices
    counts: Longs
    random: Words


class ConflictWalk(Engine):
    """The formula must be a binary constraint problem, by `Clauses.is_binary_csp`."""

    # It has no memory, so a restart would gain nothing.
    own_schedule = True

    def __init__(self, clauses: Clauses, seed: int) -> None:
        assert clauses.choices
        self._packed, self._options = clauses.packed, clauses.choices.options
        self._network = _network_of(clauses.choices)
        count, links = self._options.num_clauses, len(self._network.others)
        held, best = np.zeros((2, count), np.uint8)
        barred, violated, places = np.zeros((3, links), np.uint32)
        counters = np.zeros(3, np.int64), np.array([seed], np.uint64)
        moved_at = np.zeros(count, np.int64)
        self._state = _State(held, best, barred, moved_at, violated, places, *counters)

    def restart(self, points: Floats) -> None:
        """Each choice takes the option that is nearest to true."""
        (codes, starts, _), network, state = self._options, self._network, self._state
        owners = np.repeat(np.arange(len(state.held)), self._options.lengths)
        distances = points[0, codes >> 1] * (2.0 * (codes & 1) - 1)
        state.held[:] = state.best[:] = np.lexsort((distances, owners))[starts[:-1]] - starts[:-1]
        links = np.arange(len(network.others))
        state.barred[:] = network.forbidden[links, state.held[network.others]]
        is_violated = state.barred >> state.held[network.others[network.mirrors]] & 1 > 0
        violated = links[is_violated & (links < network.mirrors)]
        state.violated[: len(violated)], state.places[violated] = violated, range(len(violated))
        state.counts[[_SIZE, _FEWEST]] = len(violated)

    def run(self, work: int) -> int:
        return 2 * _walk(self._network, self._state, work)

    def forget_best(self) -> None:
        self._state.best[:] = self._state.held
        self._state.counts[_FEWEST] = self._state.counts[_SIZE]

    @property
    def has_model(self) -> bool:
        return not self._state.counts[_FEWEST]

    @property
    def fewest(self) -> int:
        return count_false(*self._packed[:2], self.best_values())

    def best_values(self) -> Bytes:
        codes, starts, count = self._options
        values, held = np.zeros(count, np.uint8), codes[starts[:-1] + self._state.best]
        values[codes >> 1] = codes & 1
        values[held >> 1] = ~held & 1
        return values


def _network_of(choices: Choices) -> _Network:
    (codes, starts, variables), sizes = choices.options, choices.options.lengths
    owners = np.repeat(np.arange(len(sizes)), sizes)
    absent = ~((1 << sizes) - 1) & 0xFFFFFFFF
    # For each literal, its choice, and the options under which it is false.
    choice_of, false_under = np.zeros((2, 2 * variables), np.int64)
    choice_of[codes] = choice_of[codes ^ 1] = owners
    false_under[codes ^ 1] = bits = 1 << (np.arange(len(codes)) - starts[owners])
    false_under[codes] = ~(bits | absent[owners]) & 0xFFFFFFFF
    pairs = choices.rest.codes.reshape(-1, 2)
    own, other = pairs.ravel(), pairs[:, ::-1].ravel()
    keys, links = np.unique(choice_of[own] * len(sizes) + choice_of[other], return_inverse=True)
    ends, others = np.divmod(keys, len(sizes))
    forbidden = np.zeros((len(keys), BLOCK), np.uint32)
    ours, theirs = false_under[own].astype(np.uint32), false_under[other]
    for option in range(sizes.max()):
        concerned = theirs >> option & 1 > 0
        np.bitwise_or.at(forbidden[:, option], links[concerned], ours[concerned])
    firsts = ends.searchsorted(np.arange(len(sizes) + 1))
    mirrors = keys.searchsorted(others * len(sizes) + ends)
    tables = firsts, others, mirrors, forbidden, absent
    return _Network(*(table.astype(np.uint32) for table in tables))


@helper
def _best_moves(network: _Network, state: _State, choice: np.uint32) -> tuple[int, np.uint64]:
    """The least change in conflicts that another option would bring, and the options that do."""
    conflicts = block_of(0)
    for link in range(network.starts[choice], network.starts[choice + np.uint32(1)]):
        conflicts = conflicts - mask_of(state.barred[link])
    held = np.uint32(1 << state.held[choice])
    offered = conflicts | mask_of(np.uint32(held | network.absent[choice]))
    least = least_byte(offered)
    change = least - sum_bytes(conflicts & mask_of(held))
    return change, bits_of(equal_mask(offered, block_of(least)))


@helper
def _any_of(options: np.uint64, bits: np.uint64) -> int:
    """The first set bit from a random place on, round a word of 64."""
    turn = bits & np.uint64(63)
    turned = (options >> turn) | (options << (np.uint64(64) - turn & np.uint64(63)))
    return signed(lowest_bit(turned)) + signed(turn) & 63


@kernel
def _walk(network: _Network, state: _State, work: int) -> int:
    starts, others, mirrors = network.starts, network.others, network.mirrors
    size, moves, random = state.counts[_SIZE], state.counts[_MOVES], state.random[0]
    while size and work > 0:
        random += STRIDE
        bits = scramble(random)
        link = state.violated[below(bits, size)]
        older, newer = others[link], others[mirrors[link]]
        if state.moved_at[older] > state.moved_at[newer]:
            older, newer = newer, older
        change, options = _best_moves(network, state, older)
        if change > 0 and state.moved_at[newer] != moves:
            rival, its_options = _best_moves(network, state, newer)
            options = options * np.uint64(change <= rival)
            options |= (its_options << np.uint64(BLOCK)) * np.uint64(rival <= change)
        picked = _any_of(options, bits)
        choice, option = (newer if picked >= BLOCK else older), np.uint32(picked & BLOCK - 1)
        both = np.uint32(1 << state.held[choice] | 1 << option)
        moves += 1
        state.held[choice], state.moved_at[choice] = option, moves
        first, end = starts[choice], starts[choice + np.uint32(1)]
        for link in range(first, end):
            mirror = mirrors[link]
            state.barred[mirror] = network.forbidden[mirror, option]
            touched = state.barred[link] & both
            if (touched != 0) & (touched != both):
                listed = np.uint32(min(link, mirror))
                if touched >> option & 1:
                    state.violated[np.uint64(size)], state.places[listed] = listed, size
                    size += 1
                else:
                    size -= 1
                    last, place = state.violated[np.uint64(size)], state.places[listed]
                    state.violated[place], state.places[last] = last, place
        work -= _WORK_PER_MOVE + _WORK_PER_LINK * (signed(end) - signed(first))
        if size < state.counts[_FEWEST]:
            state.counts[_FEWEST] = size
            for each in range(len(state.held)):
                state.best[each] = state.held[each]
    made = moves - state.counts[_MOVES]
    state.counts[_SIZE], state.counts[_MOVES], state.random[0] = size, moves, random
    return int(made)
