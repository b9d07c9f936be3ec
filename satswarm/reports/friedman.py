"""Friedman's test of all the entrants at once, as Demšar (2006) applies it to algorithms."""

import functools
import math

import numpy as np
from scipy import stats

from satswarm.reports.levelling import Scope, levelled
from satswarm.reports.samples import Samples
from satswarm.reports.statistics import LEVEL, p_text
from satswarm.scoring.base import Row
from satswarm.support.arrays import Floats
from satswarm.support.wording import counted

_BITS_COMPARED = 40


def friedman_rows(samples: Samples, family: str, scope: Scope) -> list[Row]:
    """Each entrant's mean rank, best first, over the instances that all of them ran."""
    standings = [
        [sample.by_instance(key) for key in samples.scoring.standing(sample, samples.budget)]
        for sample in levelled(scope, samples.budget.unit).values()
    ]
    if len(scope) < 2 or not (common := set.intersection(*(set(own[0]) for own in standings))):
        return []
    keys = np.array([[[key[place] for place in common] for key in own] for own in standings])
    ranks = _ranks(keys.transpose(1, 2, 0))
    statistic, p = friedman_test(ranks)
    whole = {"instances": len(ranks), "statistic": statistic, "p": p}
    whole["critical_difference"] = critical_difference(len(scope), len(ranks))
    rows = [
        {"family": family, "entrant": entrant.label, "mean_rank": float(mean)} | whole
        for entrant, mean in zip(scope, ranks.mean(axis=0), strict=True)
    ]
    return sorted(rows, key=lambda row: row["mean_rank"])


def friedman_test(ranks: Floats) -> tuple[float, float]:
    """The statistic, corrected for ties, and its p. SciPy's own refuses two entrants."""
    entrants = ranks.shape[1]
    centred = ranks - (entrants + 1) / 2
    if not centred.any():
        return 0.0, 1.0
    statistic = float((entrants - 1) * (centred.sum(axis=0) ** 2).sum() / (centred**2).sum())
    return statistic, float(stats.chi2.sf(statistic, entrants - 1))


def critical_difference(entrants: int, instances: int) -> float:
    """Nemenyi's: two mean ranks differ significantly when they lie this far apart."""
    return _studentized_range(entrants) * math.sqrt(entrants * (entrants + 1) / (12 * instances))


def alike(rows: list[Row]) -> list[tuple[int, int]]:
    """The first and last row of each longest stretch within which no two entrants differ."""
    reach = rows[0]["critical_difference"] if rows[0]["p"] < LEVEL else math.inf
    means = np.array([row["mean_rank"] for row in rows])
    lasts, firsts = np.unique(means.searchsorted(means + reach) - 1, return_index=True)
    return [(int(a), int(b)) for a, b in zip(firsts, lasts, strict=True) if a < b]


def summary(row: Row) -> str:
    count = counted(row["instances"], "instance")
    difference = f"critical difference {row['critical_difference']:.2f}"
    return f"Friedman's p = {p_text(row['p'], 2)} on {count}; {difference}"


def _ranks(keys: Floats) -> Floats:
    """`keys[key, instance, entrant]`. A later key breaks a tie only if all in the tie have it."""
    fractions, exponents = np.frexp(keys)  # Equal runs, summed in another order, must still tie.
    keys = np.ldexp(np.rint(fractions * 2**_BITS_COMPARED), exponents - _BITS_COMPARED)
    ranks = np.zeros(keys.shape[1:])
    for key in keys:
        lacking = ((ranks[:, :, None] == ranks[:, None]) & np.isnan(key)[:, None]).any(axis=2)
        within = stats.rankdata(np.where(lacking, 0, key), axis=1)
        ranks = stats.rankdata(ranks * 2 * ranks.shape[1] + within, axis=1)
    return ranks


@functools.cache
def _studentized_range(entrants: int) -> float:
    return float(stats.studentized_range.ppf(1 - LEVEL, entrants, np.inf))
