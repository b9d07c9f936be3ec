"""UniSAT (Gu, 1992): a formula as a continuous cost."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from satswarm.cnf.dimacs import FormulaLike, as_formula
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.cnf.packed import Occurrences, Packed, occurrences, pack, unpack
from satswarm.errors import InputError
from satswarm.problems.sat import unisat_kernels as kernels
from satswarm.support.arrays import Floats, Longs
from satswarm.support.lanes import lane_array
from satswarm.swarms.problem import WORST_COST, Problem


class UniSAT(Problem):
    """The sum over clauses of the product of `|y - 1|`, or `|y + 1|` for a negated literal.

    >>> cost = UniSAT([[1, -2], [-1, 2, 3]])
    >>> cost([0, 0, 0]), cost([1, 1, -1]), cost([-1, 1, 1])
    (2.0, 0.0, 4.0)

    With `normalized` each factor is halved, so that a false clause costs 1 and not `2**length`.
    Costs saturate at 1e300. One instance must not be called from two threads at once.
    """

    def __init__(self, formula: FormulaLike | Packed, *, normalized: bool = False) -> None:
        self._packed = formula if isinstance(formula, Packed) else pack(as_formula(formula))
        self._unit = 0.5 if normalized else 1.0
        count = self._packed.num_variables
        super().__init__(np.full(count, -1.0), np.full(count, 1.0))
        # Changed in place by the modes that weigh clauses.
        self.weights = np.ones(self._packed.num_clauses)
        self._clauses = *self._packed[:2], self.weights
        rows = lane_array(2 + 2 * count, dtype=np.float64)
        self._sums, self._scratch = rows[:2], (rows[2:], np.empty(2 * count, np.uint8))
        self._flat_scratch = self._scratch[0].ravel(), self._scratch[1]

    @property
    def bounds(self) -> list[tuple[float, float]]:
        """The box, as SciPy's optimisers take it."""
        return [(-1.0, 1.0)] * self.dimensions

    def __call__(self, y: ArrayLike) -> Any:
        """The cost of one point as a float, or of each row of a matrix as an array."""
        costs = self.evaluate(self._rows(y))
        return float(costs[0]) if np.ndim(y) == 1 else costs

    def gradient(self, y: ArrayLike) -> Floats:
        """The gradient at one point, or at each row of a matrix."""
        points = self._rows(y)
        gradients = np.zeros_like(points)
        kernels.add_gradients(*self._clauses, self._unit, points, gradients)
        return gradients.reshape(np.shape(y))

    @functools.cached_property
    def formula(self) -> Formula:
        return unpack(self._packed)

    def unsatisfied(self, point: ArrayLike) -> Longs:
        """The indices of the clauses that are false once the point is rounded."""
        return self._look(point)[0]

    def scores(self, point: ArrayLike) -> tuple[Floats, Floats]:
        """Each variable's make and break at the rounded point, in clause weights."""
        return self._look(point)[1]

    def round(self, y: ArrayLike) -> list[int]:
        """The assignment of one point, as signed integers: true where `y > 0`."""
        (point,) = self._rows(y)
        return signed_literals(point > 0)

    def false_clauses(self, y: ArrayLike) -> Any:
        """How many clauses are false once a point, or each row of a matrix, is rounded."""
        counts = self.score(self._rows(y))[1]
        return int(counts[0]) if np.ndim(y) == 1 else counts

    def evaluate(self, points: Floats) -> Floats:
        return self.score(points)[0]

    def cost_of(self, point: Floats) -> float:
        return self.score_one(point)[0]

    def trial(self, point: Floats, cost: float, coordinate: int, value: float) -> float:
        return self.score_trial(point, cost, coordinate, value)[0]

    def score(self, points: Floats) -> tuple[Floats, Longs]:
        """Each row's cost and its false clauses, in one pass."""
        points = self._rows(points)
        costs, false = np.empty(len(points)), np.empty(len(points), np.int64)
        table, (distance, marks) = kernels.BITS_AS_LANES, self._scratch
        kernels.score_points(
            *self._clauses, self._unit, points, table, distance, marks, self._sums, costs, false
        )
        return costs, false

    def score_one(self, point: Floats) -> tuple[float, int]:
        """`score` for one point, without the cost of making arrays."""
        if point.shape != self.lower.shape:
            raise InputError(f"a point has {self.dimensions} coordinates; got shape {point.shape}")
        point = np.ascontiguousarray(point, np.float64)
        return kernels.score_point(*self._clauses, self._unit, point, *self._flat_scratch)

    def score_trial(
        self, point: Floats, cost: float, coordinate: int, value: float
    ) -> tuple[float, int]:
        """`trial`, and the change in false clauses, from that variable's clauses alone."""
        if point.shape != self.lower.shape or not 0 <= coordinate < self.dimensions:
            raise InputError(f"a trial needs {self.dimensions} coordinates, and the index of one")
        point = np.ascontiguousarray(point, np.float64)
        before, after, change = kernels.score_change(
            *self._clauses, *self._occurs, self._unit, point, int(coordinate), float(value)
        )
        updated = cost - before + after
        # When nearly all of the cost cancels, what remains is mostly rounding error.
        if cost >= WORST_COST or updated < 1e-3 * cost:
            updated = super().trial(point, cost, coordinate, value)
        return min(updated, WORST_COST), change

    def _look(self, point: ArrayLike) -> tuple[Longs, tuple[Floats, Floats]]:
        if np.ndim(point) != 1:
            raise InputError(f"expected one point; got shape {np.shape(point)}")
        false, (make, broken) = (
            np.empty(len(self.weights), np.int64),
            np.zeros((2, self.dimensions)),
        )
        stamps = np.zeros(self.dimensions, np.int64)
        count = kernels.look(*self._clauses, self._rows(point)[0], stamps, false, make, broken)
        return false[:count], (make, broken)

    @functools.cached_property
    def _occurs(self) -> Occurrences:
        return occurrences(self._packed._replace(codes=self._packed.codes & ~np.uint32(1)))

    def _rows(self, y: ArrayLike) -> Floats:
        points = np.ascontiguousarray(y, np.float64)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dimensions:
            raise InputError(f"a point has {self.dimensions} coordinates; got shape {points.shape}")
        return points if points.ndim == 2 else points[None]
