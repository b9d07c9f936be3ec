"""What a swarm searches: a cost over a box. Everything minimises."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from satswarm.errors import SettingsError
from satswarm.support.arrays import Bools, Floats, Longs

# Swarms see costs within ±WORST_COST, so that their sums and differences stay finite.
WORST_COST = 1e300


class NoFormula(SettingsError):
    """A swarm has asked for clauses, on a problem that is not SAT."""

    def __init__(self, message: str = "this swarm looks at clauses, so it solves only SAT") -> None:
        super().__init__(message)


class Problem(ABC):
    """A cost for each point between `lower` and `upper`. `integers` marks whole coordinates."""

    # Set where coordinates cannot be blended, as with colours. Swarms then move through `toward`.
    has_own_moves = False

    def __init__(self, lower: Floats, upper: Floats, integers: Bools | None = None) -> None:
        self.lower = lower
        self.upper = upper
        self.span = upper - lower
        self.integers = integers
        self.dimensions = len(lower)

    @abstractmethod
    def evaluate(self, points: Floats) -> Floats:
        """The cost of each row of `points`."""

    def cost_of(self, point: Floats) -> float:
        """The cost of one point, for swarms that must know it before they choose the next."""
        return float(self.evaluate(point[None])[0])

    def trial(self, point: Floats, cost: float, coordinate: int, value: float) -> float:
        """What `point`, which costs `cost`, would cost with one coordinate set to `value`."""
        moved = point.copy()
        moved[coordinate] = value
        return self.cost_of(moved)

    def toward(self, points: Floats, targets: Floats, shares: Floats, strays: Floats) -> Floats:
        """Each row of `points`, moved its share of the way to its row of `targets`.

        `strays` says how far each should leave the straight way. Both lie in [0, 1].
        """
        moved: Floats = points + shares[:, None] * (targets - points)
        return moved

    def searched_formula(self) -> Any:
        """On SAT, what a swarm sees as `problem.formula`."""
        raise NoFormula

    def unsatisfied(self, point: Floats) -> Longs:
        """On SAT, the indices in `formula` of the clauses that the rounded point leaves false."""
        raise NoFormula

    def scores(self, point: Floats) -> tuple[Floats, Floats]:
        """On SAT, the weight of the clauses that each flip would make true, and false."""
        raise NoFormula

    def gradient(self, points: Floats) -> Floats:
        """On SAT, the gradient of the cost at one point, or at each row."""
        raise NoFormula

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        """`count` uniform random points."""
        points = rng.random((count, self.dimensions))
        points *= self.span
        points += self.lower
        return points

    def clip(self, points: Floats) -> Floats:
        """The nearest points inside the box."""
        clipped: Floats = np.maximum(points, self.lower)
        return np.minimum(clipped, self.upper, out=clipped)

    def snap(self, points: Floats) -> Floats:
        """Like `clip`, and whole coordinates are rounded."""
        points = self.clip(points)
        if self.integers is None:
            return points
        whole = np.clip(np.rint(points), np.ceil(self.lower), np.floor(self.upper))
        return np.where(self.integers, whole, points)
