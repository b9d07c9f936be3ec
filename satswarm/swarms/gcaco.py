"""Gradient-based ant colony optimisation for continuous spaces (Eftekhari, Daei and Katebi).

Radii and directions are in shares of each coordinate's range.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.support.arrays import Floats
from satswarm.support.draws import stream_of
from satswarm.swarms.gcaco_move import NO_SLOT, TRIES, Rules, propose_move
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.steering import Steering
from satswarm.swarms.swarm import Swarm, roulette

_FIRST_PHEROMONE = 2.0
_REWARD_PHEROMONE = 4.0
_PHI = 0.05
_GAIN_POWER = 0.4
# When it steers, a colony's noise falls from this factor to its inverse.
_WIDEST_NOISE = 1.2


@dataclass(frozen=True)
class GcacoParameters(Parameters):
    population: int = head_count(50, "ants in a colony", low=1)
    colonies: int = parameter(50, "colonies until the radius starts over", low=1, tune=(1, 100))
    q0: float = parameter(0.7, "chance of a random move; 1 uses no memory", low=0, high=1)
    decay: float = parameter(
        0.8, "an ant's radius factor after each move (DF)", low=0, high=0.999, tune=(0.3, 0.95)
    )
    death_radius: float = parameter(
        0.1, "share of the colony's radius at which an ant dies", low=1e-12, high=1, tune=(0.02, 1)
    )
    memory: int = head_count(4, "remembered directions", low=1)
    evaporation: float = parameter(0.9, "pheromone kept after a colony without gain", low=0, high=1)
    direction: str = parameter(
        "gradient", "remember the gradient, or only its signs", choices=("gradient", "sign")
    )
    choice: str = parameter(
        "roulette", "how a remembered direction is picked", choices=("roulette", "greedy")
    )
    heading: str = parameter(
        "any", "a random move goes in any direction, or along one axis", choices=("any", "axis")
    )


class DirectionMemory:
    """Unit directions, each with a pheromone (tau) and the largest fall it has brought (eta)."""

    def __init__(self, directions: Floats) -> None:
        self.directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
        self.pheromones = np.full(len(directions), _FIRST_PHEROMONE)
        self.forget_gains()

    def forget_gains(self) -> None:
        self.gains = np.zeros(len(self.directions))
        # Kept beside the gains, since every move reads them and few change them.
        self.strengths, self.top_gain = self.gains.copy(), 0.0

    def appeal(self) -> Floats:
        appeal: Floats = self.pheromones * self.strengths
        return appeal

    def record_use(self, slot: int, fall: float) -> None:
        self._deposit(slot, _FIRST_PHEROMONE)
        if fall > self.gains.item(slot):
            self._set_gain(slot, fall)

    def replace_worst(self, direction: Floats, fall: float) -> None:
        slot = int(self.appeal().argmin())
        self.directions[slot] = direction / np.linalg.norm(direction)
        self._deposit(slot, _FIRST_PHEROMONE)
        self._set_gain(slot, fall)

    def reward_best(self) -> None:
        self._deposit(int(self.gains.argmax()), _REWARD_PHEROMONE)

    def _deposit(self, slot: int, level: float) -> None:
        before = self.pheromones.item(slot)
        self.pheromones[slot] = before + _PHI * (level - before)

    def _set_gain(self, slot: int, fall: float) -> None:
        self.gains[slot] = fall
        self.strengths, self.top_gain = self.gains**_GAIN_POWER, float(self.gains.max())


@dataclass(frozen=True)
class NestRules:
    lifetime: int = parameter(30, "steps for which a colony searches", low=1, tune=(1, 100))


class Nests(Steering):
    """Each group is a line of colonies. One nests where the best ant of the last one stands.

    The radius is the ants' noise. Directions do not carry over, as a flip has only one.
    """

    Params = NestRules

    def start(self) -> None:
        self.steps = 0

    def step(self) -> None:
        self.steps += 1
        colony, age = divmod(self.steps, self.params.lifetime)
        if age == 0:
            self.searches.pull(1.0)
            if colony % self.params.colonies == 0:  # The radius starts over.
                self.searches.scatter(self.searches.groups)
        self.searches.set_noise(_WIDEST_NOISE ** (1 - 2 * age / self.params.lifetime))


class Gcaco(Swarm):
    """Gradient-based continuous ant colony."""

    Params = GcacoParameters
    steering = Nests
    # Short paths along the axes, at a radius that always reaches across the box.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {
        "population": 20,
        "colonies": 1,
        "death_radius": 0.7,
        "heading": "axis",
    }

    def start(self) -> None:
        shape = (self.params.memory, self.problem.dimensions)
        self.memory = DirectionMemory(self.rng.standard_normal(shape))
        self.colony = 0
        self.radius = 1.0
        problem, params = self.problem, self.params
        self._box = np.array([problem.lower, problem.upper, problem.span], np.float64)
        self._rules = Rules(params.q0, params.choice == "greedy", params.heading == "axis")
        self._stream = stream_of(self.rng)

    def step(self) -> None:
        """One colony. Each ant's row ends up as the best point on its path, nest included."""
        best = self.costs.argmin()
        nest, nest_cost = self.positions[best].copy(), float(self.costs[best])
        for ant in range(len(self.costs)):
            self.positions[ant], self.costs[ant] = self.run_ant(nest, nest_cost)
        if self.costs.min() >= nest_cost:
            self.memory.pheromones *= self.params.evaporation
        self.colony += 1
        self.radius *= math.exp(-self.colony / self.params.colonies)
        if self.colony == self.params.colonies:
            self.colony, self.radius = 0, 1.0

    def rescore(self) -> None:
        """Only the nest is scored again, as every ant sets out from it. Old falls mean nothing."""
        nest = self.positions[self.costs.argmin()].copy()
        self.positions[:], self.costs[:] = nest, self.problem.cost_of(nest)
        self.memory.forget_gains()

    def run_ant(self, here: Floats, cost: float) -> tuple[Floats, float]:
        best = here, cost
        share = 1.0
        while share >= self.params.death_radius:
            slot, there = self.propose(here, share * self.radius)
            new_cost = self.problem.cost_of(there)
            fall = cost - new_cost
            if slot is not None:
                self.memory.record_use(slot, fall)
            elif fall > self.memory.top_gain and (there != here).any():
                self.memory.replace_worst(self.downhill(there - here), fall)
            here, cost = there, new_cost
            if cost < best[1]:
                best = here, cost
            share *= self.params.decay
        self.memory.reward_best()
        return best

    def propose(self, here: Floats, radius: float) -> tuple[int | None, Floats]:
        """The memory slot used, if any, and the point moved to."""
        memory, there = self.memory, np.empty(len(here))
        known = memory.directions, memory.pheromones, memory.strengths
        slot, tries = NO_SLOT, TRIES
        while tries:
            slot, tries = propose_move(
                self._stream, self._rules, self._box, *known, here, radius, slot, tries, there
            )
            if tries:
                slot = int(roulette(self.rng, memory.appeal(), 1)[0])
        return (None if slot == NO_SLOT else slot), there

    def downhill(self, move: Floats) -> Floats:
        """The descent direction that one falling move suggests, not yet of unit length."""
        if self.params.direction == "sign":
            return np.sign(move)
        moved = move != 0
        shares = move[moved] / self.problem.span[moved]
        slopes = np.zeros(len(move))
        # Each partial derivative is the fall over that coordinate's move; scale drops out.
        slopes[moved] = np.abs(shares).min() / shares
        return slopes
