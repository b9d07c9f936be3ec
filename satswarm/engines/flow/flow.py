"""The flow: eight individuals follow the gradient of clause-weighted UniSAT."""

from typing import Any

import numpy as np

from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine
from satswarm.engines.flow.descent import FlowSetting, run_flow
from satswarm.support.arrays import Bytes, Floats, Singles
from satswarm.support.lanes import LANES, lane_array

# The gentler settings lose to the walks everywhere, but carry `--refine flow` on structure.
SETTINGS = {
    "bold": FlowSetting(step=0.75, momentum=0.85, growth=0.29, decay=0.014),
    "gliding": FlowSetting(step=0.22, momentum=0.98, growth=0.1, decay=0.0025),
    "careful": FlowSetting(step=0.05, momentum=0.95, growth=1.0, decay=0.0005),
}
_WORK_PER_LITERAL = 2
# The product over a longer clause, and its gradient, all but vanish away from the corners.
_LONGEST_FOR_INNER_START = 8


class Flow(Engine):
    step_name = "flow_steps"

    def __init__(self, clauses: Clauses, seed: int, pace: str) -> None:
        """The flow draws no random numbers, so `seed` goes unused."""
        packed = clauses.packed
        variables, longest = packed.num_variables, int(clauses.lengths[-1])
        self.distance = _singles(2 * variables)
        self.velocity = _singles(variables)
        self.weights = _singles(packed.num_clauses)
        self._best_distance = _singles(variables)
        self._fewest = _singles(1)
        self._started = False
        self._from_corners = longest > _LONGEST_FOR_INNER_START
        self._step_work = _WORK_PER_LITERAL * len(packed.codes) + 50
        self._arguments: tuple[Any, ...] = (
            packed.codes,
            packed.starts,
            *clauses.lengths.searchsorted([2, 3, 4]).tolist(),
            SETTINGS[pace],
            self.distance,
            self.velocity,
            self.weights,
            _singles(2 * variables),
            _singles(longest),
            self._best_distance,
            self._fewest,
        )

    def restart(self, points: Floats) -> None:
        """After the first time only the weakest quarter moves, which keeps the lanes diverse."""
        lanes = np.argsort(self._fewest[0], kind="stable")
        if self._started:
            lanes = lanes[-LANES // 4 :]
        self._started = True
        points = points[: len(lanes)].T
        distance = points <= 0 if self._from_corners else (1 - points) / 2
        self.distance[0::2, lanes] = distance
        self.distance[1::2] = 1 - self.distance[0::2]
        self.velocity[:, lanes] = 0
        self.weights[:, lanes] = 1

    def run(self, work: int) -> int:
        return self.advance(max(1, work // self._step_work))

    def advance(self, steps: int) -> int:
        return run_flow(steps, *self._arguments)

    def forget_best(self) -> None:
        self._fewest[:] = np.inf

    @property
    def fewest(self) -> int:
        return int(self._fewest.min())

    def best_values(self) -> Bytes:
        values: Bytes = (self._best_distance[:, self._fewest.argmin()] < 0.5).view(np.uint8)
        return values


def _singles(rows: int) -> Singles:
    return lane_array(rows, dtype=np.float32)
