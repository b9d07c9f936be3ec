"""The interface that every swarm shares."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from satswarm.support.arrays import Floats, Longs
from satswarm.swarms.parameters import Parameters
from satswarm.swarms.problem import Problem
from satswarm.swarms.steering import Steering


class Algorithm(ABC):  # noqa: B024 (each kind has abstract methods of its own)
    """Whatever `--solver` can name, set and tune: a swarm, or a baseline such as WalkSAT."""

    Params: ClassVar[type[Parameters]] = Parameters
    # What replaces the defaults of `Params` under reweighing; `pace` and `fade` may stand here too.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {}
    # The rule by which it steers the fast mode's 512 searches, if it does.
    steering: ClassVar[type[Steering] | None] = None
    # A baseline runs in no mode.
    is_baseline: ClassVar[bool] = False


class Swarm(Algorithm):
    """Holds `positions` (a row for each individual) and their `costs`, and has a `step`.

    Budgets, stopping, history, rounding and refinement all live outside. When a run is over,
    `problem.evaluate` raises, so a swarm needs no checks of its own and must not catch that.
    """

    def __init__(self, problem: Problem, params: Any, rng: np.random.Generator) -> None:
        self.problem = problem
        self.params = params
        self.rng = rng
        self.positions = self.first_positions()
        self.costs = problem.evaluate(self.positions)
        self.start()

    def first_positions(self) -> Floats:
        return self.problem.sample(self.rng, self.params.population)

    def start(self) -> None:
        """Set up any further state, once the first positions have their costs."""

    @abstractmethod
    def step(self) -> None:
        """Advance one generation."""

    def move(self, individuals: Longs | slice, points: Floats) -> None:
        """Put `individuals` at `points`, clipped to the box, and evaluate them there."""
        points = self.problem.clip(points)
        self.costs[individuals] = self.problem.evaluate(points)
        self.positions[individuals] = points

    def adopt(self, individual: int, position: Floats, cost: float) -> None:
        """Take a point that the refiner found in place of one individual."""
        self.positions[individual] = position
        self.costs[individual] = cost

    def rescore(self) -> None:
        """The landscape has moved. Extend this to score again, or drop, any remembered costs."""
        self.costs[:] = self.problem.evaluate(self.positions)

    def probabilities(self) -> dict[str, float]:
        """Any learned probabilities, by name, for the run's history."""
        return {}


def approach(
    problem: Problem, points: Floats, targets: Floats, shares: ArrayLike, strays: ArrayLike = 0.0
) -> Floats:
    """`problem.toward`, where one target, share or stray may stand for all."""
    if not len(points):
        return points
    amounts = (np.broadcast_to(each, len(points)).clip(0.0, 1.0) for each in (shares, strays))
    return problem.toward(points, np.broadcast_to(targets, points.shape).copy(), *amounts)


def mirror_one(problem: Problem, rng: np.random.Generator, points: Floats) -> Floats:
    """In place, take one random coordinate of each row to its opposite across the box's centre."""
    rows = np.arange(len(points))
    columns = (rng.random(len(points)) * problem.dimensions).astype(np.intp)
    points[rows, columns] = (problem.lower + problem.upper)[columns] - points[rows, columns]
    return points


def aimed_flip(rng: np.random.Generator, make: Floats, broken: Floats, greed: float) -> int:
    """A variable of a false clause. The greater the `greed`, the less it is likely to break."""
    return int(roulette(rng, make * (1 + broken) ** -greed, 1)[0])


def rescore_own_bests(swarm: Swarm, points: Floats, costs: Floats) -> None:
    """Bring each individual's best point up to date, once `swarm.costs` is."""
    apart = (points != swarm.positions).any(axis=1)
    costs[apart] = swarm.problem.evaluate(points[apart])
    overtaken = ~apart | (swarm.costs < costs)
    points[overtaken], costs[overtaken] = swarm.positions[overtaken], swarm.costs[overtaken]


def roulette(rng: np.random.Generator, weights: Floats, count: int) -> Longs:
    """Draw `count` indices in proportion to `weights`, or evenly when all are zero."""
    edges = weights.cumsum()
    if edges[-1] <= 0:
        return rng.integers(len(weights), size=count)
    drawn: Longs = edges[:-1].searchsorted(rng.random(count) * edges[-1], "right")
    return drawn
