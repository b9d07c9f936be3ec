"""What every walk keeps: its assignment, its random state, and its best assignment so far."""

from typing import NamedTuple

import numpy as np

from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine
from satswarm.support.arrays import Bytes, Floats, Indices, Longs, Words
from satswarm.support.jit import helper

MAX_FLIPS_PER_RUN = 1 << 17
_MOST_BREAKS = 255
# So that the chances of a clause never all round to 0.
_LEAST_CHANCE = 1e-300

# Balint and Schöning's bases for the exponential rule, by clause length.
BASES = {4: 2.85, 5: 3.7, 6: 5.1, 7: 5.4}
# For the polynomial rule. They give 2.38; a little more noise does better on large formulas.
_EXPONENT = 2.3


class WalkState(NamedTuple):
    """`log` lists one run's flips, so that a new best costs nothing until the run ends."""

    values: Bytes
    best: Bytes
    log: Indices
    fewest: Longs
    random: Words


class Walker(Engine):
    def __init__(self, clauses: Clauses, seed: int) -> None:
        self.clauses = clauses
        values, best = np.zeros((2, clauses.packed.num_variables), np.uint8)
        log = np.empty(MAX_FLIPS_PER_RUN, np.uint32)
        self.track = WalkState(
            values, best, log, np.zeros(1, np.int64), np.array([seed], np.uint64)
        )

    def restart(self, points: Floats) -> None:
        self.track.values[:] = points[0] > 0

    def forget_best(self) -> None:
        self.track.fewest[0] = self.clauses.packed.num_clauses + 1

    @property
    def fewest(self) -> int:
        return int(self.track.fewest[0])

    def best_values(self) -> Bytes:
        return self.track.best

    def _track_for(self, flips: int) -> WalkState:
        """A kernel stops when its log is full."""
        return self.track._replace(log=self.track.log[:flips])


def break_chances(clauses: Clauses) -> Floats:
    """The probSAT rule: a flip's weight, by the number of clauses that it would make false."""
    length = min(round(len(clauses.packed.codes) / clauses.packed.num_clauses), max(BASES))
    if length not in BASES:
        return polynomial_chances(_EXPONENT)
    return exponential_chances(BASES[length])


def exponential_chances(base: float) -> Floats:
    return np.maximum(base ** -np.arange(_MOST_BREAKS + 1.0), _LEAST_CHANCE)


def polynomial_chances(exponent: float, offset: float = 1) -> Floats:
    return (offset + np.arange(_MOST_BREAKS + 1.0)) ** -exponent


@helper
def chance_of(chances: Floats, breaks: np.int32) -> float:
    return float(chances[np.uint64(min(int(breaks), _MOST_BREAKS))])


@helper
def pick_weighted(sums: Floats, count: int, draw: float) -> np.uint64:
    """Roulette over `count` running sums, without a branch that the CPU could mispredict."""
    target = sums[count - 1] * draw
    place = np.uint64(0)
    for total in sums[: count - 1]:
        place += np.uint64(total <= target)
    return place


@helper
def keep_best(track: WalkState, fewest: int, best_at: int, flips: int) -> None:
    """End a run of `flips` flips that had `fewest` false clauses after the first `best_at`."""
    if fewest < track.fewest[0]:
        track.fewest[0] = fewest
        for variable in range(len(track.values)):
            track.best[variable] = track.values[variable]
        for variable in track.log[best_at:flips]:
            track.best[variable] ^= 1
