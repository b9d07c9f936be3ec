"""The steps of the weighting walk, after SPB-MaxSAT (Zheng, Chen, Li and He, 2024).

Flip a variable that lowers the weight of the false clauses. Where there is none, the false hard
clauses grow heavier, all soft ones do if the cost is no better than the best, and a variable of
one false clause flips. With no hard clauses, the false soft ones grow heavier instead, and fade.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.problems.maxsat.engines.spb_scores import (
    FALSE_HARD,
    FALSE_SOFT,
    FEWEST_HARD,
    GOOD,
    FlipScores,
    add_weight,
    flip,
    is_cheaper,
)
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Floats, Longs, Words
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# What a soft clause of mean weight weighs at first. Weights are whole, so that gains stay exact.
UNIT = 1024
# The weights of all the soft clauses stay below this.
_MOST_WEIGHT = 2.0**60
# Fading takes a pass over the clauses, so it waits until this much is due.
_FADE_AT_ONCE = 0.05
_VISITS_PER_STEP = 8
_SOFT_FACTOR, _FADE_DUE, _VISITS_UNPAID = range(3)


class WalkParameters(NamedTuple):
    """What happens at each local minimum, with steps in units, and how many variables are tried."""

    hard_step: int
    soft_step: float
    soft_growth: float
    fade: float
    noise: float
    samples: int


class Weighting(NamedTuple):
    """A soft clause weighs its `shares` times the soft factor, which is one of the `levels`."""

    shares: Floats
    levels: Floats
    draws: Words


def first_weights(formula: PackedWcnf, shares: Floats, params: WalkParameters) -> Longs:
    weights = (UNIT * shares).astype(np.int64) + 1
    weights[: formula.num_hard] = UNIT * params.hard_step
    return weights


def new_weighting(shares: Floats, seed: int) -> Weighting:
    return Weighting(shares, np.array([UNIT, 0.0, 0.0]), np.array([seed], np.uint64))


@kernel
def walk(
    formula: PackedWcnf,
    occurs: Occurrences,
    scores: FlipScores,
    weighting: Weighting,
    params: WalkParameters,
    work: int,
) -> int:
    """Returns the visits made, which fall short of `work` only if the walk cannot go on."""
    counts, visits, most = scores.counts, 0, _MOST_WEIGHT / len(scores.words)
    while visits < work and counts[FALSE_HARD] + counts[FALSE_SOFT]:
        spent = _VISITS_PER_STEP + min(counts[GOOD], params.samples)
        variable = _pick_good(scores, weighting, params.samples)
        if variable < 0:
            if weighting.levels[_SOFT_FACTOR] > most:
                break
            if formula.num_hard:
                visits += _weigh_hard_and_soft(formula, scores, weighting, params)
            else:
                visits += _weigh_false(formula, scores, weighting, params)
            variable = _pick_from_false(formula, scores, weighting, params.noise)
        spent += flip(formula, occurs, scores, np.uint32(variable))
        visits += spent
        weighting.levels[_VISITS_UNPAID] += spent
    return visits


@helper
def _draw(weighting: Weighting) -> np.uint64:
    weighting.draws[0] += STRIDE
    return scramble(weighting.draws[0])


@helper
def _better(scores: FlipScores, one: int, other: int) -> int:
    """Of two variables, the one that gains more, or else has waited longer."""
    gains, ages = scores.gains, scores.ages
    a, b = np.uint64(one), np.uint64(other)
    wins = (gains[b] > gains[a]) | ((gains[b] == gains[a]) & (ages[b] < ages[a]))
    return other if wins else one


@helper
def _pick_good(scores: FlipScores, weighting: Weighting, samples: int) -> int:
    """The best of a sample of the variables with a gain, or -1 if there is none."""
    size, best, place, drawn = scores.counts[GOOD], -1, 0, 0
    looks_at_all = size <= samples
    while (place < size) if looks_at_all else (drawn < samples and size > 0):
        if not looks_at_all:
            place = signed(below(_draw(weighting), size))
        variable = signed(scores.good[np.uint64(place)])
        if scores.gains[np.uint64(variable)] > 0:
            best = variable if best < 0 else _better(scores, best, variable)
            place, drawn = place + 1, drawn + 1
        else:
            size -= 1
            scores.good[np.uint64(place)] = scores.good[np.uint64(size)]
            scores.is_listed[np.uint64(variable)] = 0
    scores.counts[GOOD] = size
    return best


@helper
def _pick_from_false(
    formula: PackedWcnf, scores: FlipScores, weighting: Weighting, noise: float
) -> int:
    bits, starts = _draw(weighting), formula.packed.starts
    if scores.counts[FALSE_HARD]:
        clause = scores.false[below(bits, scores.counts[FALSE_HARD])]
    else:
        clause = scores.false[np.uint64(formula.num_hard) + below(bits, scores.counts[FALSE_SOFT])]
    members = formula.packed.codes[starts[clause] : starts[clause + 1]]
    if fraction(bits) < noise:
        return signed(members[below(_draw(weighting), len(members))] >> 1)
    best = signed(members[0] >> 1)
    for code in members:
        best = _better(scores, best, signed(code >> 1))
    return best


@helper
def _weigh_hard_and_soft(
    formula: PackedWcnf, scores: FlipScores, weighting: Weighting, params: WalkParameters
) -> int:
    levels, visits = weighting.levels, 0
    for false in scores.false[: scores.counts[FALSE_HARD]]:
        visits += add_weight(formula, scores, false, UNIT * params.hard_step)
    if scores.counts[FEWEST_HARD] == 0 and not is_cheaper(scores):
        levels[_SOFT_FACTOR] = (levels[_SOFT_FACTOR] + UNIT * params.soft_step) * params.soft_growth
        # A pass over all the soft clauses waits until as much other work has been done.
        if levels[_VISITS_UNPAID] >= len(scores.words) - formula.num_hard:
            levels[_VISITS_UNPAID] = 0
            for clause in range(formula.num_hard, len(scores.words)):
                rise = (
                    signed(levels[_SOFT_FACTOR] * weighting.shares[clause])
                    + 1
                    - scores.weights[clause]
                )
                visits += add_weight(formula, scores, np.uint32(clause), rise)
    return visits


@helper
def _weigh_false(
    formula: PackedWcnf, scores: FlipScores, weighting: Weighting, params: WalkParameters
) -> int:
    levels, visits = weighting.levels, 0
    for false in scores.false[: scores.counts[FALSE_SOFT]]:
        rise = signed(UNIT * params.soft_step * weighting.shares[false]) + 1
        visits += add_weight(formula, scores, false, rise)
    levels[_FADE_DUE] += params.fade
    if levels[_FADE_DUE] > _FADE_AT_ONCE:
        for clause in range(len(scores.words)):
            risen = scores.weights[clause] - signed(UNIT * weighting.shares[clause]) - 1
            if risen > 0:
                fall = signed(risen * levels[_FADE_DUE]) + 1
                visits += add_weight(formula, scores, np.uint32(clause), -fall)
        visits += len(scores.words) >> 1
        levels[_FADE_DUE] = 0
    return visits
