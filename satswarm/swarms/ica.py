"""The imperialist competitive algorithm (Atashpaz-Gargari and Lucas, 2007)."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, ClassVar

import numpy as np

from satswarm.errors import SettingsError
from satswarm.support.arrays import Floats, Longs, Rows
from satswarm.support.jit import kernel
from satswarm.swarms.ica_steering import Empires
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.steering import Steering
from satswarm.swarms.swarm import Swarm, approach, mirror_one, roulette


@dataclass(frozen=True)
class EmpireParameters(Parameters):
    population: int = head_count(30, "countries")
    imperialists: int = head_count(5, "empires at the start", low=1)
    revolution_rate: float = parameter(0.3, "share of colonies redrawn each decade", low=0, high=1)
    beta: float = parameter(
        2.0, "longest move, in distances to the imperialist", low=0, high=100, tune=(0.5, 16)
    )
    gamma: float = parameter(
        math.pi / 4, "largest deviation, in radians", low=0, high=math.pi, tune=(0.01, 1.5)
    )
    zeta: float = parameter(0.02, "weight of the colonies in an empire's cost", low=0, high=1)
    revolution: str = parameter(
        "redraw",
        "redraw a rebel, or let it assimilate and then mirror one coordinate",
        choices=("redraw", "mirror"),
    )
    assimilation: str = parameter(
        "angle",
        "deviate by an angle, or draw the share moved for each coordinate",
        choices=("angle", "coordinate"),
    )

    def __post_init__(self) -> None:
        if self.imperialists >= self.population:
            raise SettingsError(
                f"imperialists ({self.imperialists}) must be below population ({self.population})"
            )


class Ica(Swarm):
    """Imperialist competition."""

    Params: ClassVar[type[Parameters]] = EmpireParameters
    steering: ClassVar[type[Steering] | None] = Empires
    # Every colony lands near its ruler's corner and tries one flip there.
    # ICALA shares these, so that the two differ in the automata alone.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {
        "revolution": "mirror",
        "revolution_rate": 1.0,
        "beta": 8.0,
        "gamma": 0.25,
    }

    def start(self) -> None:
        """The best countries rule. `empire[country]` names a country's empire."""
        ranked = np.argsort(self.costs, kind="stable")
        count = self.params.imperialists
        self.rulers: Longs = ranked[:count].copy()
        self.alive = list(range(count))
        colonies = self.rng.permutation(ranked[count:])
        self.empire = np.empty(len(ranked), np.int64)
        self.empire[self.rulers] = self.alive
        self.empire[colonies] = deal_colonies(self.costs[self.rulers], len(colonies))

    def step(self) -> None:
        colonies = self.rng.permutation(self.colonies())
        rebels = round(self.params.revolution_rate * len(colonies))
        if self.params.revolution == "mirror":
            points = self.assimilate(colonies)
            mirror_one(self.problem, self.rng, points[:rebels])
        else:  # A rebel is redrawn wherever it has moved, so it need not assimilate first.
            redrawn = self.problem.sample(self.rng, rebels)
            points = np.concatenate([redrawn, self.assimilate(colonies[rebels:])])
        self.move(colonies, points)
        self.crown_better_colonies()
        self.compete()

    def colonies(self) -> Longs:
        colonies: Longs = (self.rulers[self.empire] != np.arange(len(self.empire))).nonzero()[0]
        return colonies

    def assimilate(self, colonies: Longs) -> Floats:
        """Where each colony lands on its way to its imperialist."""
        here = self.positions[colonies]
        line = self.positions[self.rulers[self.empire[colonies]]]
        if self.problem.has_own_moves:
            # The longest move, at the paper's beta of 2, goes all the way.
            shares = self.params.beta / 2 * self.radii_for(colonies)
            strays = np.abs(self.angles_for(colonies)) / math.pi
            return approach(self.problem, here, line, shares, strays)
        line -= here
        if self.params.assimilation == "coordinate":
            here += self.reach_for(colonies) * self.rng.random(line.shape) * line
        else:
            reach = self.params.beta * self.radii_for(colonies)
            here += turned(self.rng, line, self.angles_for(colonies), reach)
        return here

    def reach_for(self, colonies: Longs) -> Floats | float:
        """The most gaps that a coordinate can travel when each draws its own share."""
        return float(self.params.beta)

    def rescore(self) -> None:
        """Colonies move in every decade anyway, so theirs just follow their ruler's cost."""
        rulers = self.rulers[self.alive]
        costs, rises = self.problem.evaluate(self.positions[rulers]), np.zeros(len(self.rulers))
        rises[self.alive] = costs - self.costs[rulers]
        self.costs += rises[self.empire]
        self.costs[rulers] = costs

    def radii_for(self, colonies: Longs) -> Floats:
        """The share of `beta * distance` that each colony travels."""
        return self.rng.random(len(colonies))

    def angles_for(self, colonies: Longs) -> Floats:
        return self.rng.uniform(-self.params.gamma, self.params.gamma, len(colonies))

    def crown_better_colonies(self) -> None:
        for country in (self.costs < self.costs[self.rulers[self.empire]]).nonzero()[0]:
            empire = self.empire[country]
            if self.costs[country] < self.costs[self.rulers[empire]]:
                self.rulers[empire] = country

    def total_costs(self) -> Floats:
        """For each empire, fallen ones included: its ruler's cost + zeta * its colonies' mean."""
        totals = np.zeros((2, len(self.rulers)))
        _total_costs(self.costs, self.empire, self.rulers, self.params.zeta, totals)
        first: Floats = totals[0]
        return first

    def compete(self) -> None:
        """The weakest empire loses its weakest colony. One left without colonies collapses."""
        if len(self.alive) == 1:
            return
        totals = self.total_costs()[self.alive]
        place = int(totals.argmax())
        rivals = self.alive.copy()
        loser = rivals.pop(place)
        power = totals[place] - np.delete(totals, place)
        winner = rivals[roulette(self.rng, power, 1)[0]]
        colonies = self.colonies()
        owned = colonies[self.empire[colonies] == loser]
        if len(owned):
            self.empire[owned[self.costs[owned].argmax()]] = winner
        sizes = np.bincount(self.empire, minlength=len(self.rulers))
        for empire in [other for other in self.alive if other != winner and sizes[other] == 1]:
            self.empire[self.rulers[empire]] = winner
            self.alive.remove(empire)


@kernel
def _total_costs(
    costs: Floats, empires: Longs, rulers: Longs, zeta: float, totals: Rows[Floats]
) -> None:
    """`totals` has two rows of zeros. The first takes the answer, and the second is scratch."""
    for country in range(len(costs)):
        if country != rulers[empires[country]]:
            totals[0, empires[country]] += costs[country]
            totals[1, empires[country]] += 1
    for empire in range(len(rulers)):
        colonial = zeta * totals[0, empire] / max(totals[1, empire], 1)
        totals[0, empire] = costs[rulers[empire]] + colonial


def deal_colonies(ruler_costs: Floats, count: int) -> Longs:
    """An empire for each of `count` colonies: one each, and the rest in proportion to power."""
    costs = ruler_costs.tolist()
    worst, spare = max(costs), max(count - len(costs), 0)
    edges = list(accumulate(worst - cost for cost in costs))
    if not edges[-1]:
        edges = list(range(1, len(costs) + 1))
    dealt: list[int] = []
    for empire, edge in enumerate(edges):
        dealt += [empire] * (empire + 1 + round(edge / edges[-1] * spare) - len(dealt))
    return np.array(dealt[:count])


def turned(rng: np.random.Generator, lines: Floats, angles: Floats, scales: Floats) -> Floats:
    """Each row of `lines`, scaled, and turned toward a random direction orthogonal to it."""
    if lines.shape[1] == 1:
        return lines * scales[:, None]
    noise = rng.standard_normal(lines.shape)
    squared = np.maximum(np.vecdot(lines, lines), 1e-300)
    overlap = np.vecdot(noise, lines)
    along = overlap / squared
    # The orthogonal direction is noise - along * line; folding that in saves passes over memory.
    orthogonal_squared = np.maximum(np.vecdot(noise, noise) - along * overlap, 1e-12)
    sideways = scales * np.sin(angles) * np.sqrt(squared / orthogonal_squared)
    noise *= sideways[:, None]
    noise += lines * (scales * np.cos(angles) - sideways * along)[:, None]
    return noise
