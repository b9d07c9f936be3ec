"""A control: hill climbing, which is what is left of a swarm when nothing interacts."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.support.arrays import Floats
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.swarm import Swarm, aimed_flip, approach

# A step's factors after a gain and after a loss, as in Rosenbrock's method.
_GROWTH, _REVERSAL = 2.0, -0.5
_LINEARITY_PROBES = 8
# A cost that is updated in place may miss a tie by this share.
_ROUNDING = 1e-12


@dataclass(frozen=True)
class ClimbParameters(Parameters):
    population: int = head_count(1, "climbers, which never meet", low=1, tune=(1, 1))
    move: str = parameter(
        "auto",
        "flip, step by an adaptive length, or aim at false clauses; auto flips on a linear cost",
        choices=("auto", "flip", "step", "aim"),
        tune=(),
    )
    order: str = parameter(
        "fixed", "draw the coordinates' order once, or for each pass", choices=("fixed", "shuffled")
    )
    sweep: float = parameter(
        1.0, "share of the coordinates tried in a generation", low=0, high=1, tune=(0.1, 1)
    )
    sideways: float = parameter(1.0, "chance to keep a move that changes nothing", low=0, high=1)
    greed: float = parameter(
        2.3, "under aim, how strongly breaks are shunned", low=0, high=100, tune=(1, 6)
    )
    stray: float = parameter(
        0.1, "longest kick, where the problem makes the moves", low=0, high=1, tune=(0, 0.5)
    )


class Climb(Swarm):
    """Control: one point changes one coordinate at a time, and keeps what is no worse."""

    Params = ClimbParameters
    # The weights move after every generation.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {"move": "flip", "pace": 1, "fade": 0.03}

    def start(self) -> None:
        problem, move = self.problem, self.params.move
        self._ends = list(zip(problem.lower.tolist(), problem.upper.tolist(), strict=True))
        self._order, self._tried = self.rng.permutation(problem.dimensions).tolist(), 0
        self._steps = problem.span * self.rng.uniform(-0.5, 0.5, self.positions.shape)
        self._flips = not problem.has_own_moves and (
            move in ("flip", "aim") or (move == "auto" and self._is_multilinear())
        )
        if self._flips:
            upper_half = self.positions > problem.lower + problem.span / 2
            self.move(slice(None), np.where(upper_half, problem.upper, problem.lower))

    def step(self) -> None:
        if self.params.move == "aim":
            self._aim()
            return
        if self.problem.has_own_moves:
            self._kick()
            return
        coordinates = self._next_coordinates()
        for climber in range(len(self.costs)):
            point, cost = self.positions[climber], self.costs.item(climber)
            keeps_ties = (self.rng.random(len(coordinates)) < self.params.sideways).tolist()
            for coordinate, keeps_tie in zip(coordinates, keeps_ties, strict=True):
                value = self._proposal(point, self._steps[climber], coordinate)
                new_cost = self.problem.trial(point, cost, coordinate, value)
                gain = cost - new_cost
                tie = abs(gain) <= _ROUNDING * abs(cost)
                if keeps_tie if tie else gain > 0:
                    point[coordinate], cost = value, new_cost
                if not self._flips:
                    self._adapt_step(self._steps[climber], coordinate, 0 if tie else gain)
            self.costs[climber] = cost

    def _aim(self) -> None:
        """The control for swarms that see clauses. It keeps every flip, so it needs no costs."""
        for point in self.positions:
            for _ in range(max(1, round(self.params.sweep * self.problem.dimensions))):
                point[aimed_flip(self.rng, *self.problem.scores(point), self.params.greed)] *= -1
        self.rescore()

    def _next_coordinates(self) -> list[int]:
        """A pass tries each coordinate once, and may span several generations."""
        dimensions = self.problem.dimensions
        count = max(1, round(self.params.sweep * dimensions))
        taken: list[int] = self._order[self._tried : self._tried + count]
        self._tried += count
        if self._tried >= dimensions:
            self._tried -= dimensions
            if self.params.order == "shuffled":
                self._order = self.rng.permutation(dimensions).tolist()
            taken += self._order[: self._tried]
        return taken

    def _proposal(self, point: Floats, steps: Floats, coordinate: int) -> float:
        (low, high), value = self._ends[coordinate], point.item(coordinate)
        if self._flips:
            return float(low if 2 * value > low + high else high)
        if value == (high if steps[coordinate] > 0 else low):
            steps[coordinate] *= -1
        return float(min(max(value + steps.item(coordinate), low), high))

    def _adapt_step(self, steps: Floats, coordinate: int, gain: float) -> None:
        """A step that is too short to matter starts over, which also leaves local minima."""
        span = self.problem.span.item(coordinate)
        if gain:
            step = steps.item(coordinate) * (_GROWTH if gain > 0 else _REVERSAL)
            steps[coordinate] = min(max(step, -span), span)
        else:
            steps[coordinate] = span * self.rng.uniform(-1, 1)

    def _is_multilinear(self) -> bool:
        """Whether the cost is linear along a few coordinates. Then its minima are at corners."""
        point, cost, sloped = self.positions[0], self.costs.item(0), False
        for coordinate in self._order[:_LINEARITY_PROBES]:
            low, high = self._ends[coordinate]
            if low < high:
                first, last = (self.problem.trial(point, cost, coordinate, v) for v in (low, high))
                on_line = first + (last - first) * (point.item(coordinate) - low) / (high - low)
                if not math.isclose(cost, on_line, abs_tol=1e-9 * abs(last - first), rel_tol=1e-14):
                    return False
                sloped |= first != last
        return sloped

    def _kick(self) -> None:
        """Iterated local search: the problem disturbs each point, and improves it again."""
        strays = self.params.stray * self.rng.random(len(self.costs))
        points = approach(self.problem, self.positions.copy(), self.positions, 0.0, strays)
        costs = self.problem.evaluate(points)
        keeps_ties = self.rng.random(len(costs)) < self.params.sideways
        kept = np.where(costs == self.costs, keeps_ties, costs < self.costs)
        self.positions[kept], self.costs[kept] = points[kept], costs[kept]
