"""Weight transfer, after DDFW and TaSSAT (Chowdhury, Codel and Heule, 2024).

Flip the variable that lowers the weight of false clauses most. Where none does, each false clause
takes weight from its heaviest true neighbour. The total never changes, so nothing needs smoothing.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import Walker, WalkState, keep_best
from satswarm.engines.walks.scores import (
    ONE_TRUE,
    Scores,
    add_break,
    drop_false,
    new_scores,
    recount_losses,
)
from satswarm.support.arrays import Bytes, Floats, Indices, Ints, Longs
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import helper, kernel


class Rule(NamedTuple):
    """What a donor gives: `first` while it still has its first weight, then `share` of its weight
    plus `fixed`. With chance `random_donor` it is any clause, which spreads weight out.
    """

    first: int
    share: float
    fixed: int
    random_donor: float


_FIRST_WEIGHT = 1000
# TaSSAT's rule, and a gentler one for formulas that it shakes apart, such as quasigroups.
_RULES = {"bold": Rule(1000, 0.075, 175, 0.1), "gentle": Rule(250, 0.05, 150, 0.01)}
# DDFW's own figure.
_SIDEWAYS_CHANCE = 0.15
# Looking at every candidate would make the first descent of a large formula quadratic.
_MOST_SCANNED = 64
_MOST_DONORS_DRAWN = 30
# A clause that can never be made true stops here, so that sums of weights fit 32 bits.
_HEAVIEST = 1 << 24
_WORK_PER_VISIT = 4
_VISITS_PER_STEP = 15


class _Weighting(NamedTuple):
    """`candidates[:listed[0]]` holds each variable whose flip gains, and others that once did."""

    weights: Ints
    candidates: Indices
    is_listed: Bytes
    listed: Longs


class Transfer(Walker):
    """Here `scores.breaks[v]` is the weighted break count of `v`, less its weighted make count."""

    def __init__(self, clauses: Clauses, seed: int, rule: str) -> None:
        super().__init__(clauses, seed)
        self._rule = _RULES[rule]
        self._scores = new_scores(clauses.packed)
        variables = clauses.packed.num_variables
        self._weighting = _Weighting(
            np.empty(clauses.packed.num_clauses, np.int32),
            np.empty(variables + 1, np.uint32),
            np.empty(variables, np.uint8),
            np.zeros(1, np.int64),
        )

    def restart(self, points: Floats) -> None:
        super().restart(points)
        weighting, losses = self._weighting, self._scores.breaks
        recount_losses(self.clauses.packed, self.track.values, self._scores)
        losses *= _FIRST_WEIGHT
        weighting.weights[:] = _FIRST_WEIGHT
        weighting.is_listed[:] = losses[: len(weighting.is_listed)] < 0
        weighting.listed[0] = len(gaining := np.flatnonzero(weighting.is_listed))
        weighting.candidates[: len(gaining)] = gaining

    def run(self, work: int) -> int:
        state = self.clauses.packed, self.clauses.occurs, self.track, self._scores, self._weighting
        return _walk(*state, self._rule, work // _WORK_PER_VISIT + 1)


@helper
def _lower(
    weighting: _Weighting, losses: Ints, variable: int | np.uint32, amount: int, count: int
) -> int:
    """Returns the new length of the candidates list."""
    losses[variable] -= amount
    joins = (losses[variable] < 0) & (weighting.is_listed[variable] == 0)
    weighting.candidates[np.uint64(count)] = variable
    weighting.is_listed[variable] |= joins
    return int(count + joins)


@helper
def _best_candidate(
    weighting: _Weighting, losses: Ints, count: int, salt: np.uint64
) -> tuple[int, int]:
    """The variable that gains most, or -1, and the list's length without the stale ones met."""
    best, lowest, place, scanned = -1, np.int64(0), count, 0
    while place and scanned < _MOST_SCANNED:
        place -= 1
        variable = weighting.candidates[np.uint64(place)]
        if losses[variable] >= 0:
            count -= 1
            weighting.candidates[np.uint64(place)] = weighting.candidates[np.uint64(count)]
            weighting.is_listed[variable] = 0
        else:
            # A key is the loss, then a fresh hash of the variable that breaks ties.
            key = (np.int64(losses[variable]) << 32) + np.uint32(np.uint64(variable + 1) * salt)
            best = int(variable) if key < lowest else best
            lowest = min(key, lowest)
            scanned += 1
    return best, count


@helper
def _sideways_flip(packed: Packed, scores: Scores, size: int, bits: np.uint64) -> int:
    """A variable of a false clause whose flip changes nothing, or -1."""
    first = np.int64(below(bits, size))
    for turn in range(first, first + min(size, _MOST_SCANNED)):
        clause = scores.false[np.uint64(turn if turn < size else turn - size)]
        for code in packed.codes[packed.starts[clause] : packed.starts[clause + 1]]:
            if scores.breaks[code >> 1] == 0:
                return int(code >> 1)
    return -1


@helper
def _donor(
    members: Indices,
    occurs: Occurrences,
    scores: Scores,
    weights: Ints,
    at_random: bool,
    bits: np.uint64,
) -> tuple[int, int]:
    """A true clause, or -1, and the clauses visited."""
    heaviest, visited = np.int64(-1), 0
    for code in members[: 0 if at_random else len(members)]:
        neighbours = occurs.clauses[occurs.starts[code] : occurs.starts[code + 1]]
        visited += len(neighbours) >> 1
        for other in neighbours:
            key = (np.int64(weights[other]) << 32) + other if scores.words[other] else np.int64(-1)
            heaviest = max(heaviest, key)
    if heaviest >> 32 > 0:
        return int(heaviest & 0xFFFFFFFF), visited
    for draw in range(_MOST_DONORS_DRAWN):
        other = below(scramble(bits + np.uint64(draw)), len(weights))
        if scores.words[other] and weights[other] >= _FIRST_WEIGHT:
            return int(np.int64(other)), visited + 3 * draw
    return -1, visited + 3 * _MOST_DONORS_DRAWN


@kernel
def _walk(
    packed: Packed,
    occurs: Occurrences,
    track: WalkState,
    scores: Scores,
    weighting: _Weighting,
    rule: Rule,
    visits: int,
) -> int:
    codes, starts, words, losses = packed.codes, packed.starts, scores.words, scores.breaks
    weights, count, random = weighting.weights, weighting.listed[0], track.random[0]
    size = fewest = scores.size[0]
    flips = best_at = 0
    while size and visits > 0 and flips < len(track.log):
        random += STRIDE
        bits = scramble(random)
        chosen, count = _best_candidate(
            weighting, losses, count, bits >> np.uint64(32) | np.uint64(1)
        )
        visits -= _VISITS_PER_STEP + min(count, _MOST_SCANNED)
        if chosen < 0 and fraction(bits) < _SIDEWAYS_CHANCE:
            chosen = _sideways_flip(packed, scores, size, bits)
        if chosen < 0:
            for clause in scores.false[:size]:
                random += STRIDE
                bits = scramble(random)
                members = codes[starts[clause] : starts[clause + 1]]
                at_random = fraction(bits) < rule.random_donor
                donor, visited = _donor(members, occurs, scores, weights, at_random, bits)
                visits -= _VISITS_PER_STEP + visited
                if donor < 0 or weights[clause] > _HEAVIEST:
                    continue
                held = weights[donor]
                amount = (
                    rule.first if held == _FIRST_WEIGHT else int(rule.share * held) + rule.fixed
                )
                amount = min(amount, held)
                weights[donor] -= amount
                weights[clause] += amount
                if words[donor] >> np.uint64(32) == 1:
                    count = _lower(weighting, losses, np.uint32(words[donor]), amount, count)
                for code in members:
                    count = _lower(weighting, losses, code >> 1, amount, count)
            continue

        variable = np.uint64(chosen)
        code, loss = np.uint32(2 * chosen + track.values[variable]), losses[variable]
        track.values[variable] ^= 1
        track.log[flips] = variable
        flips += 1
        gaining = occurs.clauses[occurs.starts[code] : occurs.starts[code + 1]]
        for clause in gaining:
            word = words[clause]
            words[clause] = (word + ONE_TRUE) ^ variable
            if word == 0:
                size = drop_false(scores, clause, size)
                for member in codes[starts[clause] : starts[clause + 1]]:
                    losses[member >> 1] += weights[clause]
            elif word >> np.uint64(32) == 1:
                count = _lower(weighting, losses, np.uint32(word), weights[clause], count)
        losing = occurs.clauses[occurs.starts[code ^ 1] : occurs.starts[(code ^ 1) + 1]]
        for clause in losing:
            word = words[clause] = (words[clause] - ONE_TRUE) ^ variable
            if word == 0:
                scores.false[np.uint64(size)], scores.place[clause] = clause, size
                size += 1
                for member in codes[starts[clause] : starts[clause + 1]]:
                    count = _lower(weighting, losses, member >> 1, weights[clause], count)
            else:
                add_break(losses, word, weights[clause])
        losses[variable] = -loss
        visits -= len(gaining) + len(losing)
        if size < fewest:
            fewest, best_at = size, flips
    scores.size[0], track.random[0], weighting.listed[0] = size, random, count
    keep_best(track, fewest, best_at, flips)
    return flips
