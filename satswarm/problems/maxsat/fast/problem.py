"""The fast mode's problem, whose points and moves the engines make."""

from collections.abc import Callable

import numpy as np

from satswarm.problems.maxsat.fast.moves import Moves
from satswarm.problems.maxsat.landscape import Landscape, rounded
from satswarm.support.arrays import Bytes, Floats


class Refined(Landscape):
    """A fresh point is a local search's best. A move is a crossover, and a search from its child.

    `poll` is called whenever the incumbent of `moves` may have changed. `sampled` and `moved` are
    set when the swarm asks for either.
    """

    has_own_moves = True

    def __init__(self, moves: Moves, poll: Callable[[], object]) -> None:
        super().__init__(moves.best.formula, self._offer)
        self.sampled = self.moved = False
        self._moves, self._poll = moves, poll

    def sample(self, rng: np.random.Generator, count: int) -> Floats:
        self.sampled = True
        points = np.ones((count, self.dimensions))
        for point in points:
            if not self._moves.should_stop():
                self._take(self._moves.fresh(count), point)
        return points

    def toward(self, points: Floats, targets: Floats, shares: Floats, strays: Floats) -> Floats:
        self.moved = True
        moved = np.array(points, np.float64)
        for point, *move in zip(
            moved, rounded(points), rounded(targets), shares, strays, strict=True
        ):
            if not self._moves.should_stop():
                self._take(self._moves.toward(*move), point)
        return moved

    def _offer(self, values: Bytes) -> None:
        self._moves.best.consider(values, "refiner")
        self._poll()

    def _take(self, values: Bytes, point: Floats) -> None:
        self._poll()
        point[:] = 2.0 * values - 1
