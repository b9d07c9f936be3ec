"""Efforts that say nothing about a solver, and so must not rank it.

A run is *idle* if its answer came before the swarm had moved, and *brief* if its time is mostly
set-up and noise. What sets such runs apart is the size of a population, not the search.
"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.scoring.sample import Sample
from satswarm.store import Record
from satswarm.support.arrays import Bools

Scope = dict[Entrant, Sample]

IDLE, BRIEF = "idle", "brief"
REASONS = {
    IDLE: "most answers came before the swarms had moved",
    BRIEF: "the times are mostly set-up",
}

_BRIEF_SECONDS, _BRIEF_SECONDS_PER_CLAUSE = 0.01, 2e-6
# A run that takes so many times longer is no chance outlier among brief ones.
_SHORT, _TIMES_AS_LONG = "short", 10


def marks_of(record: Record, is_answered: bool) -> dict[str, bool]:
    set_up = _BRIEF_SECONDS + _BRIEF_SECONDS_PER_CLAUSE * (record.get("clauses") or 0)
    return {
        IDLE: is_answered and bool(record["refine"]) and not _has_moved(record),
        BRIEF: is_answered and record["seconds"] < set_up,
        _SHORT: is_answered and record["seconds"] < _TIMES_AS_LONG * set_up,
    }


def spread_marks(sample: Sample) -> None:
    """A mark that most of a family's runs have goes to its other short runs too."""
    for mark in REASONS:
        if _is_mostly(sample, mark):
            sample.replace(mark, np.maximum(sample.column(mark), sample.column(_SHORT)))


def levelled(scope: Scope, unit: str) -> Scope:
    """Copies, in which the marked runs of several entrants on an instance take one effort."""
    copies = {entrant: Sample.pooled([sample]) for entrant, sample in scope.items()}
    for mark, group in _groups(scope, unit):
        _level([(copies[each], scope[each].column(mark) > 0) for each in group], unit)
    return copies


def reasons_of(scope: Scope, unit: str) -> dict[Entrant, str]:
    """Why an entrant's effort is, for the most part, levelled with another's."""
    reasons: dict[Entrant, str] = {}
    for mark, group in _groups(scope, unit):
        if len(marked := [each for each in group if _is_mostly(scope[each], mark)]) > 1:
            reasons |= dict.fromkeys(marked, REASONS[mark])
    return reasons


def _has_moved(record: Record) -> bool:
    first_population = record["curve"][0][1] if record["curve"] else 0
    return bool(record.get("steering_steps") or (record["evaluations"] or 0) > first_population)


def _groups(scope: Scope, unit: str) -> Iterator[tuple[str, list[Entrant]]]:
    """Idle swarms are alike only if the same engines did their work."""
    if unit == "seconds":
        yield BRIEF, list(scope)
    by_engines = defaultdict(list)
    for entrant in scope:
        by_engines[entrant.refine, entrant.has_cdcl].append(entrant)
    yield from ((IDLE, group) for group in by_engines.values())


def _level(members: list[tuple[Sample, Bools]], unit: str) -> None:
    logarithms: defaultdict[int, list[float]] = defaultdict(list)
    for sample, is_marked in members:
        totals = sample.by_instance(np.log(np.where(is_marked, sample.column(unit), 1).clip(1e-9)))
        for place, share in sample.by_instance(is_marked.astype(np.float64)).items():
            if share:
                logarithms[place].append(totals[place] / share)
    means = {place: np.exp(np.mean(own)) for place, own in logarithms.items() if len(own) > 1}
    for sample, is_marked in members:
        shared = np.array([means.get(int(place), np.nan) for place in sample.column("instance")])
        sample.replace(unit, np.where(is_marked & ~np.isnan(shared), shared, sample.column(unit)))


def _is_mostly(sample: Sample, mark: str) -> bool:
    return bool(2 * sample.column(mark).sum() > sample.statuses.total())
