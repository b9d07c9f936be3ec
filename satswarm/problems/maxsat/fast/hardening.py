"""Make hard the soft clauses that each outweigh all the lighter ones together.

Files often write hard clauses that way. If they can all hold, some optimum satisfies them all.
"""

from collections.abc import Callable

import numpy as np

from satswarm.cnf.simplify import clean, refuted
from satswarm.problems.maxsat.engines.neighbourhoods import Neighbourhoods
from satswarm.problems.maxsat.engines.turn import SLICE, Turn
from satswarm.problems.maxsat.packed import PackedWcnf, joined
from satswarm.problems.maxsat.simplification import Simplified, simplified
from satswarm.support.arrays import Bools, Bytes

_WORK_PER_LITERAL = 100


def harden(
    formula: PackedWcnf, rng: np.random.Generator, should_stop: Callable[[], bool]
) -> tuple[Simplified, Bytes] | None:
    """The hardened formula simplified, and the model of `formula` that shows it to be sound."""
    if (is_heavy := _heaviest_level(formula)) is None:
        return None
    is_hard = is_heavy | formula.is_hard
    hard, soft = formula.packed.select(is_hard), formula.packed.select(~is_hard)
    if refuted(clean(hard)):
        return None
    hardened = simplified(joined(hard, soft, formula.weights[~is_hard]), True, should_stop)
    reduced = hardened.formula
    values = np.zeros(reduced.packed.num_variables, np.uint8)
    if reduced.score(values).false_hard:
        run = Turn(SLICE + _WORK_PER_LITERAL * len(reduced.packed.codes), rng, should_stop)
        values = Neighbourhoods(reduced, rng).first_model(values, run)
    false_hard, cost = formula.score(model := hardened.reduction.restore(values))
    is_sound = not false_hard and cost <= int(formula.weights[is_heavy].min())
    return (hardened, model) if is_sound and not reduced.score(values).false_hard else None


def _heaviest_level(formula: PackedWcnf) -> Bools | None:
    weights, counts = np.unique(formula.weights[formula.weights > 0], return_counts=True)
    lighter = np.cumsum(weights * counts.astype(np.float64))[:-1]
    levels = weights[1:][weights[1:] >= lighter]
    return formula.weights >= levels[-1] if len(levels) else None
