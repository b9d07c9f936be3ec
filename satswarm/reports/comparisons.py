"""The paired tests between entrants."""

import itertools
from collections.abc import Iterator

from satswarm.reports.levelling import Scope, levelled
from satswarm.reports.samples import Samples
from satswarm.reports.statistics import LEVEL, holm, instances_needed, paired_test
from satswarm.scoring.base import Row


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
    needed = instances_needed(len(scope))
    for one, other in itertools.combinations(scope, 2):
        budget = samples.budget_for([one, other])
        first, second = levelled({one: scope[one], other: scope[other]}, budget.unit).values()
        if found := samples.scoring.pair(first, second, budget, needed):
            p, lean = paired_test(found.differences)
            row = {"first": one.label, "second": other.label, "measure": found.measure}
            row_end = {"pairs": len(found.differences), "ratio": found.ratio, "p": p}
            yield row | row_end, (one if lean < 0 else other).label
