"""Paired tests, in which the instance, not the run, is the unit."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import stats

from satswarm.support.arrays import Floats

LEVEL = 0.05

# Up to here p is exact. With tied ranks SciPy would take seconds, or turn to the normal curve,
# whose tail is so heavy that a clean sweep of 14 instances counts for less than one of 13.
_MOST_EXACT = 50


def paired_test(differences: Floats) -> tuple[float, int]:
    """Wilcoxon's two-sided p, and the sign on which the larger rank sum lies."""
    differences = differences[differences != 0]
    if not len(differences):
        return 1.0, 0
    ranks = stats.rankdata(np.abs(differences))
    lean = float((np.sign(differences) * ranks).sum())
    if len(ranks) > _MOST_EXACT:
        return float(stats.wilcoxon(differences).pvalue), int(np.sign(lean))
    # The chance of each sum of signed ranks, in steps of 1: a rank is whole or a half.
    chances = np.ones(1)
    for steps in np.rint(2 * ranks).astype(int):
        chances = (np.pad(chances, (0, steps)) + np.pad(chances, (steps, 0))) / 2
    leans = np.arange(len(chances)) - ranks.sum()
    return min(1.0, float(chances[np.abs(leans) >= abs(lean)].sum())), int(np.sign(lean))


def instances_needed(entrants: int) -> int:
    """The fewest with which a test among so many can stand: at best, p is 2 / 2**instances."""
    return math.floor(math.log2(2 * max(1, math.comb(entrants, 2)) / LEVEL)) + 1


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down adjustment, in the order given."""
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty(len(order))
    scaled = np.asarray(p_values)[order] * np.arange(len(order), 0, -1)
    adjusted[order] = np.minimum(np.maximum.accumulate(scaled), 1)
    return list(adjusted.tolist())


def p_text(p: float, fewest: int = 3) -> str:
    """The `fewest` digits, or as many more as show on which side of the level it lies."""
    texts = (f"{p:.{digits}g}" for digits in range(fewest, 18))
    return next(text for text in texts if np.sign(float(text) - LEVEL) == np.sign(p - LEVEL))
