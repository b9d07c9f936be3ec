"""The methods a refiner can use, and the share of the work that each starts with."""

import functools
from collections.abc import Callable

from satswarm.cnf.threshold import threshold_ratio
from satswarm.relaxation import flow
from satswarm.relaxation.choice_walk import ChoiceWalk
from satswarm.relaxation.dense_walk import focused_walk
from satswarm.relaxation.engine import Clauses, Engine
from satswarm.relaxation.weighted_walk import WeightedWalk

METHODS: dict[str, Callable[[Clauses, int], Engine]] = {
    "flow bold": functools.partial(flow.Flow, setting=flow.BOLD),
    "flow gliding": functools.partial(flow.Flow, setting=flow.GLIDING),
    "flow careful": functools.partial(flow.Flow, setting=flow.CAREFUL),
    "walk": focused_walk,
    **{f"weighted {n}": functools.partial(WeightedWalk, period=n) for n in (4, 9, 70, 1000)},
    **{f"choice {n}": functools.partial(ChoiceWalk, greed=n) for n in (2.8, 4.5, 7)},
}

_FEW_OPTIONS = {"choice 2.8": 80, "weighted 9": 10, "choice 4.5": 7, "flow gliding": 3}
_MANY_OPTIONS = {
    "choice 4.5": 30,
    "weighted 9": 30,
    "choice 7": 25,
    "weighted 1000": 7,
    "choice 2.8": 5,
    "flow gliding": 3,
}
_MIXED_LENGTHS = {
    "weighted 9": 27,
    "weighted 1000": 22,
    "weighted 4": 25,
    "walk": 12,
    "weighted 70": 5,
    "flow gliding": 3,
    "flow bold": 3,
    "flow careful": 3,
}
# To be satisfiable far past the threshold, a formula needs a hidden model, which the flow feels.
_OVERCONSTRAINED = {"flow bold": 70, "walk": 15, "weighted 70": 10, "flow gliding": 5}
_LONG_CLAUSES = {"walk": 94, "flow bold": 3, "weighted 4": 3}


def first_shares(clauses: Clauses, mode: str) -> dict[str, float]:
    """Shares that sum to 1, largest first: of any method, or of those whose name starts `mode`."""
    shares = _by_structure(clauses)
    if mode != "auto":
        shares = {name: shares.get(name, 0) + 10 for name in METHODS if name.startswith(mode)}
    total = sum(shares.values())
    return {name: shares[name] / total for name in sorted(shares, key=lambda name: -shares[name])}


def _by_structure(clauses: Clauses) -> dict[str, int]:
    packed, lengths = clauses.packed, clauses.lengths
    if clauses.choices:
        return _FEW_OPTIONS if clauses.choices.options.lengths.mean() < 3.5 else _MANY_OPTIONS
    length, outliers = int(lengths[len(lengths) // 2]), len(lengths) // 50
    if length < 3 or lengths[outliers] != lengths[-1 - outliers]:
        return _MIXED_LENGTHS
    if packed.num_clauses > 1.1 * threshold_ratio(length) * packed.num_variables:
        return _OVERCONSTRAINED
    if length > 3:
        return _LONG_CLAUSES
    # The weighted walk scans the false clauses at each flip, and they grow with the formula.
    weighted = 1 + round(84 / (1 + (packed.num_variables / 1500) ** 2))
    return {"weighted 9": weighted, "walk": 95 - weighted, "flow bold": 5}
