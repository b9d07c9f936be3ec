"""Each entrant's rates and means."""

import math
from typing import Any

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.reports.sample import Sample
from satswarm.reports.samples import Samples
from satswarm.reports.statistics import rate_interval
from satswarm.support.arrays import Floats

Row = dict[str, Any]


def rate_rows(samples: Samples) -> list[Row]:
    return [
        {"family": family, "solver": entrant.name, "refine": entrant.refine}
        | measures(samples, entrant, sample)
        for family, entrants in samples.of.items()
        for entrant, sample in entrants.items()
        if sample.statuses
    ]


def measures(samples: Samples, entrant: Entrant, sample: Sample) -> Row:
    sat, counts = sample.column("sat"), sample.statuses
    places = np.unique(sample.column("instance"), return_inverse=True)[1]
    runs = np.bincount(places).astype(np.float64)
    low, high = rate_interval(np.bincount(places, sat).astype(np.float64), runs)
    rates = {
        "instances": len(runs),
        "runs": len(sat),
        "sat": int(sat.sum()),
        **{status: counts[status] for status in ("unsat", "unknown", "wrong", "error")},
        "rate": float(sat.mean()),
        "rate_low": low,
        "rate_high": high,
    }
    return rates | (_scores(sample) if samples.maxsat else _efforts(samples, entrant, sample))


def _efforts(samples: Samples, entrant: Entrant, sample: Sample) -> Row:
    median = float(np.median(sample.column("seconds")))
    # A baseline that gives up has no assignment, and a mean of the rest would flatter it.
    searched = sample.statuses["sat"] + sample.statuses["unknown"]
    budget = samples.budget_for([entrant])
    counted = budget.unit == "evaluations"
    return {
        "clauses_satisfied": _mean(sample.column("satisfied"), searched),
        "median_seconds": median if math.isfinite(median) else None,
        "par2": float(samples.time.penalized(sample).mean()),
        "mean_cost": _mean(sample.column("cost"), 1),
        "mean_evaluations": _mean(sample.column("evaluations")[sample.column("sat") > 0], 1),
        "par2_evaluations": float(budget.penalized(sample).mean()) if counted else None,
    }


def _scores(sample: Sample) -> Row:
    gaps = sample.column("gap")
    return {
        "score": 1 - float(gaps.mean()),
        "best": int((gaps == 0).sum()),
        "optimum": sample.statuses["optimum"],
        "mean_cost": _mean(sample.column("cost"), len(gaps)),
        "mean_seconds_to_best": _mean(sample.column("found"), 1),
    }


def _mean(values: Floats, least_count: int) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) >= max(1, least_count) else None
