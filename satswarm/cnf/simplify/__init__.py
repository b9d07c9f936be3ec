"""Simplification before search."""

from collections.abc import Callable

import numpy as np

from satswarm.cnf.exactly_one import find_choices
from satswarm.cnf.packed import Packed, length_range, literal_counts
from satswarm.cnf.simplify.cleaning import clean
from satswarm.cnf.simplify.elimination import eliminate
from satswarm.cnf.simplify.propagation import propagate
from satswarm.cnf.simplify.reduction import Reduction, definitions
from satswarm.cnf.simplify.subsumption import subsume

__all__ = ["Reduction", "clean", "eliminate", "propagate", "refuted", "simplify", "subsume"]

_MAX_ROUNDS = 30
_MAX_PAIRS = 100
_MAX_LITERALS_FOR_RESOLUTION = 2_000_000
_VISITS_PER_LITERAL = 30
_MAX_VISITS = 10_000_000
# Removing so few pure literals would take longer than it saves the search.
_FEW_PURE, _VARIABLES_PER_PURE = 5, 50


def refuted(packed: Packed) -> bool:
    """Whether there is an empty clause or a unit-propagation conflict. `packed` must be clean."""
    return length_range(packed)[0] < 2 and propagate(packed) is None


def simplify(packed: Packed, should_stop: Callable[[], bool] = bool) -> Reduction:
    """Shrink a clean formula that is not `refuted`, keeping a way to rebuild its models.

    A contradiction met here goes unreported, and the formula is left as it was: an unsatisfiable
    answer needs a proof that others can check, and the search can still minimise false clauses.
    """
    original = packed
    removed: list[Packed] = []
    for _ in range(_MAX_ROUNDS):
        size = len(packed.codes)
        if not size or should_stop():
            break
        # Without short clauses there is next to nothing to probe or resolve.
        has_short = length_range(packed)[0] <= 2
        few_pure = min(_FEW_PURE, packed.num_variables // _VARIABLES_PER_PURE)
        if not has_short and _pure_count(packed) <= few_pure:
            break
        resolve = has_short and size <= _MAX_LITERALS_FOR_RESOLUTION
        budget = min(_VISITS_PER_LITERAL * size, _MAX_VISITS) if resolve else 0
        if has_short:
            replacements = propagate(packed, budget)
            if replacements is None:
                return Reduction(original, [])
            removed.append(definitions(replacements))
            packed = clean(packed, replacements)
        if should_stop():
            break
        # Resolution would blur the choices, and a walk over those gains far more.
        resolve = resolve and find_choices(packed) is None
        if resolve:
            packed = subsume(packed, budget)
        packed, eliminated = eliminate(packed, _MAX_PAIRS if resolve else 0)
        removed.append(eliminated)
        if len(packed.codes) > 0.99 * size:
            break
    if packed.num_clauses and not length_range(packed)[0]:
        return Reduction(original, [])
    return Reduction(packed, removed)


def _pure_count(packed: Packed) -> int:
    occurs = literal_counts(packed) > 0
    return int(np.count_nonzero(occurs[0::2] != occurs[1::2]))
