"""The one search loop, and the meter through which a swarm sees its problem."""

import math
from collections.abc import Callable
from typing import Any, NoReturn

import numpy as np

from satswarm.errors import SettingsError
from satswarm.support.arrays import Floats, Longs
from satswarm.swarms.problem import Problem
from satswarm.swarms.registry import SwarmChoice
from satswarm.swarms.swarm import Swarm

_MOST_IDLE_GENERATIONS = 10_000


class _SearchOver(BaseException):
    """Unwinds a swarm's step. Not an Exception, so that a swarm cannot catch it by accident."""


class Meter(Problem):
    """Counts evaluations, keeps the best point, and ends the search when a limit is met.

    `stop_reason` is asked after each batch of at most `batch` points, and names why to stop.
    """

    def __init__(
        self,
        problem: Problem,
        stop_reason: Callable[[], str | None],
        max_evaluations: int | None = None,
        batch: int = 1 << 30,
    ) -> None:
        super().__init__(problem.lower, problem.upper, problem.integers)
        self.has_own_moves = problem.has_own_moves
        self.evaluations = 0
        self.generation = 0
        self.best_cost = math.inf
        self.best_point: Floats | None = None
        self.stopped_by = ""
        self._problem = problem
        self._stop_reason = stop_reason
        self._most = max_evaluations or 1 << 62
        self._batch = batch

    def evaluate(self, points: Floats) -> Floats:
        points = np.asarray(points, np.float64)
        if points.ndim != 2 or points.shape[1] != self.dimensions:
            raise SettingsError(
                f"evaluate takes shape (count, {self.dimensions}), not {points.shape}"
            )
        if 0 < len(points) <= min(self._batch, self._most - self.evaluations):
            return self._scored(points)
        costs = np.empty(len(points))
        for first in range(0, len(points), self._batch):
            part = points[first : first + min(self._batch, self._most - self.evaluations)]
            costs[first : first + len(part)] = self._scored(part)
        return costs

    def cost_of(self, point: Floats) -> float:
        cost = self._problem.cost_of(point)
        if cost < self.best_cost:
            self.best_cost, self.best_point = cost, point.copy()
        self._count(1)
        return cost

    def trial(self, point: Floats, cost: float, coordinate: int, value: float) -> float:
        new_cost = self._problem.trial(point, cost, coordinate, value)
        if new_cost < self.best_cost:
            self.best_cost, self.best_point = new_cost, point.copy()
            self.best_point[coordinate] = value
        self._count(1)
        return new_cost

    @property
    def formula(self) -> Any:
        """On SAT, the `Formula` that is searched. Its variable `v` is coordinate `v - 1`."""
        return self._problem.searched_formula()

    def unsatisfied(self, point: Floats) -> Longs:
        false = self._problem.unsatisfied(point)
        self._count(1)
        return false

    def scores(self, point: Floats) -> tuple[Floats, Floats]:
        scores = self._problem.scores(point)
        self._count(1)
        return scores

    def gradient(self, points: Floats) -> Floats:
        """Like the two above, it is a pass over the clauses, and so an evaluation a point."""
        slopes = self._problem.gradient(points)
        self._count(min(len(slopes) if slopes.ndim == 2 else 1, self._most - self.evaluations))
        return slopes

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        return self._problem.sample(rng, count)

    def toward(self, points: Floats, targets: Floats, shares: Floats, strays: Floats) -> Floats:
        return self._problem.toward(points, targets, shares, strays)

    def check(self) -> None:
        if reason := self._stop_reason():
            self.stop(reason)

    def stop(self, reason: str) -> NoReturn:
        self.stopped_by = reason
        raise _SearchOver

    def _scored(self, points: Floats) -> Floats:
        costs = self._problem.evaluate(points)
        best = costs.argmin()
        if costs.item(best) < self.best_cost:
            self.best_cost, self.best_point = costs.item(best), points[best].copy()
        self._count(len(points))
        return costs

    def _count(self, evaluations: int) -> None:
        self.evaluations += evaluations
        if reason := self._stop_reason() or (self.evaluations >= self._most and "evaluations"):
            self.stop(reason)


def search(
    choice: SwarmChoice,
    meter: Meter,
    rng: np.random.Generator,
    max_generations: int | None,
    after_generation: Callable[[Swarm], object],
) -> None:
    """Run until `meter` stops or `after_generation` returns True; `meter.stopped_by` says why.

    Generation 0 is the first population.
    """
    assert issubclass(choice.kind, Swarm)
    try:
        swarm = choice.kind(meter, choice.params, rng)
        idle = 0
        while True:
            wish = after_generation(swarm)
            meter.check()
            if isinstance(wish, bool | np.bool_) and wish:
                meter.stop("callback")
            if meter.generation == max_generations:
                meter.stop("generations")
            meter.generation += 1
            before = meter.evaluations
            swarm.step()
            idle = 0 if meter.evaluations > before else idle + 1
            if idle == _MOST_IDLE_GENERATIONS:
                raise SettingsError(f"{choice.name} has stopped evaluating points")
    except _SearchOver:
        return
