"""A nearly greedy walk that starts with every variable false, or every variable true.

Some formulas have sparse models, such as schemes for multiplying matrices. From a random start no
walk gets near those, as the variables that are true for no reason hold each other in place.
"""

import numpy as np

from satswarm.cnf.packed import count_false
from satswarm.engines.clauses import Clauses, Kind
from satswarm.engines.engine import Method, as_points
from satswarm.engines.walk import Walk
from satswarm.engines.walker import exponential_chances
from satswarm.support.arrays import Floats

_CLAIM = 5
# Each clause broken makes a flip this much less likely. More noise would fill the assignment up.
_BASE = 80.0


def methods(clauses: Clauses) -> list[Method]:
    return [Method("corner walk", CornerWalk, _CLAIM * (clauses.kind is Kind.STRUCTURED))]


class CornerWalk(Walk):
    def __init__(self, clauses: Clauses, seed: int) -> None:
        super().__init__(clauses, seed, exponential_chances(_BASE))
        corners = np.repeat(np.array([[0], [1]], np.uint8), clauses.packed.num_variables, axis=1)
        self._corner = min(corners, key=lambda values: count_false(*clauses.packed[:2], values))

    def restart(self, points: Floats) -> None:
        super().restart(as_points(self._corner))
