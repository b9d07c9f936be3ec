"""The steps of the weighting walk, after SPB-MaxSAT (Zheng, Chen, Li and He, 2024).

Flip a variable that lowers the weight of the false clauses. Where there is none, the false hard
clauses grow heavier, all soft ones do if the cost is no better than the best, and a variable of
one false clause flips. With no hard clauses, the false soft ones grow heavier instead, and fade.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.optimum.costed import Costed, signed
from satswarm.optimum.engines.tally import (
    FALSE_HARD,
    FALSE_SOFT,
    FEWEST_HARD,
    GOOD,
    Tally,
    add_weight,
    flip,
    is_cheaper,
)
from satswarm.support.arrays import Floats, Longs, Words
from satswarm.support.draws import STRIDE, below, fraction, scramble
from satswarm.support.jit import helper, kernel

# What a soft clause of mean weight weighs at first. Weights are whole, so that gains stay exact.
UNIT = 1024
# The weights of all the soft clauses stay below this.
_MOST_WEIGHT = 2.0**60
# Fading takes a pass over the clauses, so it waits until this much is due.
_FADE_AT_ONCE = 0.05
_VISITS_PER_STEP = 8
_PRESSURE, _FADE_DUE, _VISITS_UNPAID = range(3)


class Tuning(NamedTuple):
    """What happens at each local minimum, with steps in units, and how many variables are tried."""

    hard_step: int
    soft_step: float
    soft_growth: float
    fade: float
    noise: float
    samples: int


class Drive(NamedTuple):
    """A soft clause weighs its `shares` of the pressure, which is one of the `levels`."""

    shares: Floats
    levels: Floats
    draws: Words


def first_weights(formula: Costed, shares: Floats, tuning: Tuning) -> Longs:
    weights = (UNIT * shares).astype(np.int64) + 1
    weights[: formula.num_hard] = UNIT * tuning.hard_step
    return weights


def new_drive(shares: Floats, seed: int) -> Drive:
    return Drive(shares, np.array([UNIT, 0.0, 0.0]), np.array([seed], np.uint64))


@kernel
def walk(
    formula: Costed, holders: Occurrences, tally: Tally, drive: Drive, tuning: Tuning, work: int
) -> int:
    """Returns the visits made, which fall short of `work` only if the walk cannot go on."""
    counts, visits, most = tally.counts, 0, _MOST_WEIGHT / len(tally.words)
    while visits < work and counts[FALSE_HARD] + counts[FALSE_SOFT]:
        spent = _VISITS_PER_STEP + min(counts[GOOD], tuning.samples)
        variable = _pick_good(tally, drive, tuning.samples)
        if variable < 0:
            if drive.levels[_PRESSURE] > most:
                break
            if formula.num_hard:
                visits += _weigh_hard_and_soft(formula, tally, drive, tuning)
            else:
                visits += _weigh_false(formula, tally, drive, tuning)
            variable = _pick_from_false(formula, tally, drive, tuning.noise)
        spent += flip(formula, holders, tally, np.uint32(variable))
        visits += spent
        drive.levels[_VISITS_UNPAID] += spent
    return visits


@helper
def _draw(drive: Drive) -> np.uint64:
    drive.draws[0] += STRIDE
    return scramble(drive.draws[0])


@helper
def _better(tally: Tally, one: int, other: int) -> int:
    """Of two variables, the one that gains more, or else has waited longer."""
    gains, ages = tally.gains, tally.ages
    a, b = np.uint64(one), np.uint64(other)
    wins = (gains[b] > gains[a]) | ((gains[b] == gains[a]) & (ages[b] < ages[a]))
    return other if wins else one


@helper
def _pick_good(tally: Tally, drive: Drive, samples: int) -> int:
    """The best of a sample of the variables with a gain, or -1 if there is none."""
    size, best, place, drawn = tally.counts[GOOD], -1, 0, 0
    looks_at_all = size <= samples
    while (place < size) if looks_at_all else (drawn < samples and size > 0):
        if not looks_at_all:
            place = signed(below(_draw(drive), size))
        variable = signed(tally.good[np.uint64(place)])
        if tally.gains[np.uint64(variable)] > 0:
            best = variable if best < 0 else _better(tally, best, variable)
            place, drawn = place + 1, drawn + 1
        else:
            size -= 1
            tally.good[np.uint64(place)] = tally.good[np.uint64(size)]
            tally.is_listed[np.uint64(variable)] = 0
    tally.counts[GOOD] = size
    return best


@helper
def _pick_from_false(formula: Costed, tally: Tally, drive: Drive, noise: float) -> int:
    bits, starts = _draw(drive), formula.packed.starts
    if tally.counts[FALSE_HARD]:
        clause = tally.false[below(bits, tally.counts[FALSE_HARD])]
    else:
        clause = tally.false[np.uint64(formula.num_hard) + below(bits, tally.counts[FALSE_SOFT])]
    members = formula.packed.codes[starts[clause] : starts[clause + 1]]
    if fraction(bits) < noise:
        return signed(members[below(_draw(drive), len(members))] >> 1)
    best = signed(members[0] >> 1)
    for code in members:
        best = _better(tally, best, signed(code >> 1))
    return best


@helper
def _weigh_hard_and_soft(formula: Costed, tally: Tally, drive: Drive, tuning: Tuning) -> int:
    levels, visits = drive.levels, 0
    for false in tally.false[: tally.counts[FALSE_HARD]]:
        visits += add_weight(formula, tally, false, UNIT * tuning.hard_step)
    if tally.counts[FEWEST_HARD] == 0 and not is_cheaper(tally):
        levels[_PRESSURE] = (levels[_PRESSURE] + UNIT * tuning.soft_step) * tuning.soft_growth
        # A pass over all the soft clauses waits until as much other work has been done.
        if levels[_VISITS_UNPAID] >= len(tally.words) - formula.num_hard:
            levels[_VISITS_UNPAID] = 0
            for clause in range(formula.num_hard, len(tally.words)):
                rise = signed(levels[_PRESSURE] * drive.shares[clause]) + 1 - tally.weights[clause]
                visits += add_weight(formula, tally, np.uint32(clause), rise)
    return visits


@helper
def _weigh_false(formula: Costed, tally: Tally, drive: Drive, tuning: Tuning) -> int:
    levels, visits = drive.levels, 0
    for false in tally.false[: tally.counts[FALSE_SOFT]]:
        rise = signed(UNIT * tuning.soft_step * drive.shares[false]) + 1
        visits += add_weight(formula, tally, false, rise)
    levels[_FADE_DUE] += tuning.fade
    if levels[_FADE_DUE] > _FADE_AT_ONCE:
        for clause in range(len(tally.words)):
            risen = tally.weights[clause] - signed(UNIT * drive.shares[clause]) - 1
            if risen > 0:
                fall = signed(risen * levels[_FADE_DUE]) + 1
                visits += add_weight(formula, tally, np.uint32(clause), -fall)
        visits += len(tally.words) >> 1
        levels[_FADE_DUE] = 0
    return visits
