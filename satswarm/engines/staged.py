"""An engine that goes through stages, written as a generator so that it can pause anywhere."""

from abc import abstractmethod
from collections.abc import Iterator

import numpy as np

from satswarm.cnf.packed import count_false
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import Engine
from satswarm.support.arrays import Bytes, Floats


class Staged(Engine):
    """`stages` keeps `values` and `false` up to date, and adds to `flips`."""

    own_schedule = True

    def __init__(self, clauses: Clauses, seed: int) -> None:
        self.clauses = clauses
        self.rng = np.random.default_rng(seed)
        self._credit = 0

    @abstractmethod
    def stages(self) -> Iterator[int]:
        """Search without end, and yield the work of each small piece."""

    def note(self, values: Bytes) -> None:
        self.values, self.false = values, count_false(*self.clauses.packed[:2], values)

    def restart(self, points: Floats) -> None:
        self.note((points[0] > 0).view(np.uint8))
        self._stages = self.stages()

    def run(self, work: int) -> int:
        self._credit += work
        self.flips = 0
        while self._credit > 0 and self.false:
            self._credit -= next(self._stages)
        return self.flips

    @property
    def fewest(self) -> int:
        return self.false

    def best_values(self) -> Bytes:
        return self.values
