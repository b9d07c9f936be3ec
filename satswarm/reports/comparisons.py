"""The paired tests between entrants."""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.reports.measures import Row
from satswarm.reports.samples import Budget, Samples, Scope
from satswarm.reports.statistics import LEVEL, holm, instances_needed, paired_test
from satswarm.support.arrays import Floats

_EFFORT_MEASURES = {"seconds": "PAR-2", "evaluations": "evaluations"}


def comparison_rows(samples: Samples, family: str, scope: Scope) -> list[Row]:
    """Holm's correction is over the tests of one family."""
    tests = list(_tests(samples, scope))
    adjusted = holm([row["p"] for row, _ in tests])
    return [
        {"family": family} | row | {"p_holm": p, "better": ahead if p < LEVEL else None}
        for (row, ahead), p in zip(tests, adjusted, strict=True)
    ]


def _tests(samples: Samples, scope: Scope) -> Iterator[tuple[Row, str]]:
    """Each pair's row, and who is ahead."""

    @functools.cache
    def means(entrant: Entrant, of: str | Budget) -> dict[int, float]:
        sample = scope[entrant]
        return sample.by_instance(
            sample.column(of) if isinstance(of, str) else of.penalized(sample)
        )

    needed = instances_needed(len(scope))
    for one, other in itertools.combinations(scope, 2):
        if samples.maxsat:
            measure, pairs = "score", _paired(means(one, "gap"), means(other, "gap"))
        else:
            budget = samples.budget_for([one, other])
            measure = _EFFORT_MEASURES[budget.unit]
            pairs = _paired(means(one, budget), means(other, budget))
            counted = _paired(means(one, "false"), means(other, "false"))
            answered = int((~np.isclose(pairs, 2.0 * budget.limit)).any(axis=1).sum())
            # Otherwise one lucky run would leave a swarm level with those far behind it.
            if len(counted) and (not answered or answered < needed <= len(counted)):
                measure, pairs = "false clauses", counted
        if len(pairs):
            p, lean, ratio = _test(measure, pairs)
            row = {"first": one.label, "second": other.label, "measure": measure}
            row_end = {"pairs": len(pairs), "ratio": ratio, "p": p}
            yield row | row_end, (one if lean < 0 else other).label


def _test(measure: str, pairs: Floats) -> tuple[float, int, float | None]:
    """The ratio is on the test's own scale, so that one slow run cannot turn it the other way."""
    if measure in _EFFORT_MEASURES.values():  # By ratio, so that no family outweighs another.
        logs = np.log(pairs)
        differences, means = np.round(logs[:, 0] - logs[:, 1], 12), np.exp(logs.mean(axis=0))
    elif measure == "score":
        differences, means = pairs[:, 0] - pairs[:, 1], 1 - pairs.mean(axis=0)
        differences[np.isclose(pairs[:, 0], pairs[:, 1], rtol=1e-12, atol=0)] = 0
    else:
        differences, means = np.round(pairs[:, 0] - pairs[:, 1], 12), pairs.mean(axis=0)
    return *paired_test(differences), float(means[0] / means[1]) if means[1] else None


def _paired(first: dict[int, float], second: dict[int, float]) -> Floats:
    pairs = np.array([(first[key], second[key]) for key in first if key in second]).reshape(-1, 2)
    whole: Floats = pairs[np.isfinite(pairs).all(axis=1)]
    return whole
