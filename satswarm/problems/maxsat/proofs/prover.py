"""Run PySAT beside the swarm: CaDiCaL on the hard clauses, and then RC2 for the optimum."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.problems.maxsat.proofs import rc2
from satswarm.problems.maxsat.proofs.throttle import Throttle
from satswarm.problems.maxsat.simplification import Simplified
from satswarm.problems.sat import cadical
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bytes
from satswarm.support.child import Child

# RC2 takes about a kilobyte for each soft clause, and has little hope with so many.
_MOST_SOFT_CLAUSES = 250_000


class Finding(NamedTuple):
    """A model of the formula as it was read, a lower bound, both, or with neither a refutation."""

    finder: str
    model: Bytes | None = None
    lower_bound: int | None = None


def findings(
    hard: Formula,
    simple: Simplified,
    best: MaxsatIncumbent,
    throttle: Throttle,
    clock: Clock,
    child: Child,
) -> Iterator[Finding]:
    """The prover's job. It only reads `best`, and stops `clock` when it has a proof."""
    child.call(cadical.prepare, timeout=None)
    throttle.child = child
    if hard.num_clauses and best.cost is None:
        phases = np.zeros(hard.num_variables, bool)
        model = child.call(cadical.decide, hard, phases, None, timeout=None).model
        yield Finding("cadical", None if model is None else model.view(np.uint8))
        if model is None:
            clock.stop("answer")
            return
    (formula, floor, reduction), values, told = simple, None, 0
    if len(formula.weights) - formula.num_hard > _MOST_SOFT_CLAUSES:
        return
    child.call(rc2.start, formula, timeout=None)
    while values is None and best.cost != floor + told:
        bound, values = child.call(rc2.report, timeout=None)
        if values is not None or bound > told:
            told, optimum = bound, None if values is None else reduction.restore(values)
            throttle.note_bound(floor + bound)
            yield Finding("rc2", optimum, floor + bound)
    clock.stop("answer")
