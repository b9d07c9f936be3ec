"""The rows of a report: each entrant's rates, and the paired tests between entrants."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from satswarm.reports.samples import Entrant, Sample, Samples
from satswarm.reports.statistics import holm, paired_test, rate_interval
from satswarm.support.arrays import Floats

Row = dict[str, Any]

ALL_FAMILIES = "(all)"

_LEVEL = 0.05
_TINIEST_TIME = 1e-9


def rate_rows(samples: Samples) -> list[Row]:
    return [
        {"family": family, "solver": entrant.name, "refine": entrant.refine}
        | _rates(sample, samples.limit)
        for family, entrants in samples.of.items()
        for entrant, sample in entrants.items()
        if sample.statuses
    ]


def comparison_rows(samples: Samples) -> list[Row]:
    """Holm's correction is over the tests of one family."""
    scopes = [(family, [entrants]) for family, entrants in samples.of.items()]
    if len(scopes) > 1:
        scopes.append((ALL_FAMILIES, list(samples.of.values())))
    rows = []
    for family, groups in scopes:
        tests = list(_tests(groups, samples.entrants, samples.limit))
        for (row, ahead), adjusted in zip(tests, holm([row["p"] for row, _ in tests]), strict=True):
            verdict = {"p_holm": adjusted, "better": ahead if adjusted < _LEVEL else None}
            rows.append({"family": family} | row | verdict)
    return rows


def _rates(sample: Sample, limit: float) -> Row:
    sat, counts = sample.column("sat"), sample.statuses
    places = np.unique(sample.column("instance"), return_inverse=True)[1]
    runs = np.bincount(places).astype(np.float64)
    low, high = rate_interval(np.bincount(places, sat).astype(np.float64), runs)
    median = float(np.median(sample.column("seconds")))
    # A baseline that gives up has no assignment, and a mean of the rest would flatter it.
    searched = counts["sat"] + counts["unknown"]
    return {
        "instances": len(runs),
        "runs": len(sat),
        **{status: counts[status] for status in ("sat", "unsat", "unknown", "wrong", "error")},
        "rate": float(sat.mean()),
        "rate_low": low,
        "rate_high": high,
        "clauses_satisfied": _mean(sample.column("satisfied"), searched),
        "median_seconds": median if math.isfinite(median) else None,
        "par2": float(_penalized(sample, limit).mean()),
        "mean_cost": _mean(sample.column("cost"), 1),
    }


def _mean(values: Floats, least_count: int) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) >= max(1, least_count) else None


def _penalized(sample: Sample, limit: float) -> Floats:
    seconds = sample.column("seconds")
    return np.where(np.isfinite(seconds), np.maximum(seconds, _TINIEST_TIME), 2 * limit)


def _tests(
    groups: list[dict[Entrant, Sample]], entrants: list[Entrant], limit: float
) -> Iterator[tuple[Row, str]]:
    """Each pair's row, and who is ahead. Times go by ratio, so that no family outweighs another."""
    times: dict[Entrant, dict[int, float]] = {entrant: {} for entrant in entrants}
    false: dict[Entrant, dict[int, float]] = {entrant: {} for entrant in entrants}
    for entrant, sample in (item for group in groups for item in group.items()):
        if sample.statuses:
            times[entrant] |= sample.by_instance(_penalized(sample, limit))
            false[entrant] |= sample.by_instance(sample.column("false"))
    for one, other in itertools.combinations(entrants, 2):
        measure, pairs = "PAR-2", _paired(times[one], times[other])
        if np.allclose(pairs, 2 * limit) and len(counted := _paired(false[one], false[other])):
            measure, pairs = "false clauses", counted
        if not len(pairs):
            continue
        scale = np.log(pairs) if measure == "PAR-2" else pairs
        p, lean = paired_test(np.round(scale[:, 0] - scale[:, 1], 12))
        # On the test's own scale, so that one slow run cannot turn the ratio against the verdict.
        means = np.exp(scale.mean(axis=0)) if measure == "PAR-2" else pairs.mean(axis=0)
        row = {"first": one.label, "second": other.label, "measure": measure, "pairs": len(pairs)}
        row |= {"ratio": float(means[0] / means[1]) if means[1] else None, "p": p}
        yield row, (one if lean < 0 else other).label


def _paired(first: dict[int, float], second: dict[int, float]) -> Floats:
    pairs = np.array([(first[key], second[key]) for key in first if key in second]).reshape(-1, 2)
    whole: Floats = pairs[np.isfinite(pairs).all(axis=1)]
    return whole
