"""The methods a refiner can use, and the share of the work that each starts with."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from satswarm.cnf.threshold import threshold_ratio
from satswarm.engines import flow
from satswarm.engines.choice_walk import ChoiceWalk
from satswarm.engines.dense_walk import focused_walk
from satswarm.engines.engine import Clauses, Engine
from satswarm.engines.weighted_walk import WeightedWalk
from satswarm.support.lanes import LANES


class Method(NamedTuple):
    """`make` takes the clauses and a seed. The engine's `restart` takes `points` points."""

    make: Callable[[Clauses, int], Engine]
    points: int = 1


METHODS = {
    "flow bold": Method(partial(flow.Flow, setting=flow.BOLD), LANES),
    "flow gliding": Method(partial(flow.Flow, setting=flow.GLIDING), LANES),
    "flow careful": Method(partial(flow.Flow, setting=flow.CAREFUL), LANES),
    "walk": Method(focused_walk),
    **{f"weighted {n}": Method(partial(WeightedWalk, period=n)) for n in (5, 9, 10, 70, 1000)},
    **{f"choice {n}": Method(partial(ChoiceWalk, greed=n)) for n in (3, 5, 8)},
}

_FEW_OPTIONS = {"choice 3": 80, "weighted 9": 10, "choice 5": 7, "flow gliding": 3}
_MANY_OPTIONS = {
    "choice 5": 30,
    "weighted 9": 30,
    "choice 8": 25,
    "weighted 1000": 7,
    "choice 3": 5,
    "flow gliding": 3,
}
_MIXED_LENGTHS = {
    "weighted 9": 22,
    "weighted 1000": 22,
    "weighted 5": 32,
    "walk": 10,
    "weighted 70": 5,
    "flow gliding": 3,
    "flow bold": 3,
    "flow careful": 3,
}
# To be satisfiable far past the threshold, a formula needs a hidden model, which the flow feels.
_OVERCONSTRAINED = {"flow bold": 70, "walk": 15, "weighted 70": 10, "flow gliding": 5}
_LONG_CLAUSES = {"walk": 94, "flow bold": 3, "weighted 5": 3}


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
    # So does the period that suits it.
    weighted = round(88 / (1 + (packed.num_variables / 1400) ** 2))
    brisk = round(weighted / (1 + (packed.num_variables / 900) ** 2))
    shares = {"weighted 9": brisk, "weighted 10": weighted - brisk, "walk": 97 - weighted}
    return {name: share for name, share in shares.items() if share} | {"flow bold": 3}
