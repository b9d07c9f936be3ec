"""Run PySAT beside the swarm: CaDiCaL on the hard clauses, and then RC2 for the optimum."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from satswarm.cdcl import rc2
from satswarm.cdcl.asking import ask_cadical, flat, values_in
from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import unpack
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.problems.maxsat.proofs.throttle import Throttle
from satswarm.problems.maxsat.simplification import Simplified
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
    child.is_ready.wait()  # By then the search may have a model.
    if hard.num_clauses and best.cost is None:
        model = ask_cadical(child, hard, range(-hard.num_variables, 0)).model
        yield Finding("cadical", None if model is None else model.view(np.uint8))
        if model is None:
            clock.stop("answer")
            return
    (formula, floor, reduction), literals, told = simple, None, 0
    count, weights = formula.packed.num_variables, formula.weights[formula.num_hard :]
    if len(weights) > _MOST_SOFT_CLAUSES:
        return
    clauses = flat(unpack(formula.packed))
    child.call(rc2.start, clauses, count, formula.num_hard, weights.tolist(), timeout=None)
    while literals is None and best.cost != floor + told:
        bound, literals = child.call(rc2.report, timeout=None)
        if literals is not None or bound > told:
            throttle.note_bound(floor + (told := bound))
            values = None if literals is None else values_in(literals, count).view(np.uint8)
            yield Finding(
                "rc2", None if values is None else reduction.restore(values), floor + bound
            )
    clock.stop("answer")
