"""The methods a refiner can use, and the share of the work that each starts with."""

from collections.abc import Callable
from functools import partial

from satswarm.cnf.threshold import threshold_ratio
from satswarm.relaxation import flow
from satswarm.relaxation.dense_walk import focused_walk
from satswarm.relaxation.engine import Clauses, Engine
from satswarm.relaxation.weighted_walk import WeightedWalk

METHODS: dict[str, Callable[[Clauses, int], Engine]] = {
    "flow bold": partial(flow.Flow, setting=flow.BOLD),
    "flow gliding": partial(flow.Flow, setting=flow.GLIDING),
    "flow careful": partial(flow.Flow, setting=flow.CAREFUL),
    "walk": focused_walk,
    "weighted 4": partial(WeightedWalk, period=4),
    "weighted 9": partial(WeightedWalk, period=9),
    "weighted 70": partial(WeightedWalk, period=70),
    "weighted 1000": partial(WeightedWalk, period=1000),
}


def first_shares(clauses: Clauses, mode: str) -> dict[str, float]:
    """Shares that sum to 1, largest first, for the methods whose names start with `mode`."""
    shares = _by_structure(clauses)
    if mode != "auto":
        own = [name for name in METHODS if name.startswith(mode)]
        shares = {name: shares.get(name, 0) + 0.02 for name in own}
    total = sum(shares.values())
    return {name: shares[name] / total for name in sorted(shares, key=lambda name: -shares[name])}


def _by_structure(clauses: Clauses) -> dict[str, float]:
    packed, lengths = clauses.packed, clauses.lengths
    length = int(lengths[len(lengths) // 2])
    nearly_all_alike = lengths[len(lengths) // 50] == lengths[-1 - len(lengths) // 50]
    if not nearly_all_alike or length < 3:
        return {
            "weighted 9": 30,
            "walk": 25,
            "weighted 1000": 15,
            "weighted 4": 15,
            "weighted 70": 5,
            "flow gliding": 4,
            "flow bold": 3,
            "flow careful": 3,
        }
    if packed.num_clauses > 1.1 * threshold_ratio(length) * packed.num_variables:
        # Satisfiable this far past the threshold means a hidden model, which the flow feels.
        return {"flow bold": 70, "walk": 15, "flow gliding": 5, "weighted 70": 10}
    if length > 3:
        return {"walk": 94, "flow bold": 3, "weighted 4": 3}
    # The weighted walk scans the false clauses at each flip, and they grow with the formula.
    weighted = 85 / (1 + (packed.num_variables / 1500) ** 2)
    return {"weighted 9": weighted, "walk": 95 - weighted, "flow bold": 5}
