"""One entrant's runs on one family: a few numbers for each run, and its mean curves."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple, Self, SupportsFloat

import numpy as np

from satswarm.support.arrays import Floats

# For each kind of effort: its place in a curve's points, the least that counts, the least drawn.
_EFFORTS = {"seconds": (0, 1e-9, 1e-4), "evaluations": (1, 1, 1), "flips": (4, 1, 1)}
_GRID_POINTS = 160


class MeanCurve:
    """The mean of step functions, on a grid."""

    def __init__(self, grid: Floats) -> None:
        self._grid = grid
        self._sum = np.zeros(len(grid))
        self._count = 0
        self._first = math.inf

    def add(self, steps: Sequence[float], values: Sequence[SupportsFloat], before: float) -> None:
        """`before` holds until the first step. Where it is NaN, so is the mean."""
        reached = np.searchsorted(steps, self._grid, "right")
        reached[-1] = len(steps)  # An answer may come just after the limit.
        self._sum += np.array([before, *values], float)[reached]
        self._count += 1
        self._first = min([self._first, *steps[:1]])

    def points(self, until: float = math.inf) -> tuple[Floats, Floats] | None:
        if self._first == math.inf:
            return None
        first, last = self._grid.searchsorted([self._first, until]).tolist()
        shown = slice(max(first - 1, 0), last + 1)
        return self._grid[shown], self._sum[shown] / self._count


class Sample:
    """A value that a run lacks is NaN. An effort that led to no answer is infinite."""

    def __init__(self, grid: Floats) -> None:
        self.statuses: Counter[str] = Counter()
        self.curves: defaultdict[str, MeanCurve] = defaultdict(lambda: MeanCurve(grid))
        self._columns: defaultdict[str, array[float]] = defaultdict(lambda: array("d"))

    @classmethod
    def pooled(cls, parts: Iterable[Self]) -> Self:
        """The runs of all the parts, without their curves."""
        whole = cls(np.zeros(0))
        for part in parts:
            whole.statuses += part.statuses
            for name, values in part._columns.items():
                whole._columns[name] += values
        return whole

    def add(self, status: str, values: Mapping[str, float | None]) -> None:
        self.statuses[status] += 1
        for name, value in values.items():
            self._columns[name].append(math.nan if value is None else value)

    def replace(self, name: str, values: Floats) -> None:
        self._columns[name] = array("d", values.tolist())

    @property
    def was_capped(self) -> bool:
        """Whether a limit on generations or evaluations ended some run that had time left."""
        return bool(self.column("capped").any())

    def column(self, name: str) -> Floats:
        return np.array(self._columns[name])

    def by_instance(self, values: Floats) -> dict[int, float]:
        """The mean of `values`, one for each run, over each instance's runs."""
        instances, places = np.unique(self.column("instance").astype(int), return_inverse=True)
        means = np.bincount(places, values) / np.bincount(places)
        return dict(zip(instances.tolist(), means.tolist(), strict=True))


class Budget(NamedTuple):
    """Of seconds, evaluations or flips. Unless all had it `in_full`, efforts rank nobody."""

    unit: str
    limit: float
    in_full: bool = True

    def given_to(self, sample: Sample) -> float:
        """The limit; or the longest run's time, where a count ended runs before the clock did."""
        if self.unit != "seconds" or not sample.was_capped:
            return self.limit
        return min(self.limit, float(np.nanmax(sample.column("spent seconds"))))

    def penalized(self, sample: Sample) -> Floats:
        """Each run's effort, one without an answer counting twice the limit."""
        spent, least = sample.column(self.unit), _EFFORTS[self.unit][1]
        return np.where(np.isfinite(spent), np.maximum(spent, least), 2 * self.limit)

    def steps(self, curve: list[list[float]]) -> list[float]:
        return [point[_EFFORTS[self.unit][0]] for point in curve]

    def grid(self) -> Floats:
        least = min(_EFFORTS[self.unit][2], self.limit / 10)
        return np.geomspace(least, float(self.limit), _GRID_POINTS)
