"""The artificial bee colony (Karaboga, 2005)."""

from dataclasses import dataclass

import numpy as np

from satswarm.support.arrays import Floats, Longs
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.steering import Records, Steering
from satswarm.swarms.swarm import Swarm, approach, roulette


@dataclass(frozen=True)
class BeeParameters(Parameters):
    population: int = head_count(30, "bees: half employed, one to a source, half onlookers", low=4)
    limit: int = parameter(
        0, "failed trials before a scout; 0 is sources * dimensions", low=0, tune=(0, 5000)
    )


@dataclass(frozen=True)
class HiveRules:
    onlookers: int = parameter(14, "bees of a hive that leave their sources", low=0, high=63)
    patience: int = parameter(
        50, "steps without a gain before a hive's bees scout", low=1, tune=(10, 200)
    )


class Hives(Steering):
    """Each group is a hive, each search a source, and its sweeps the work of an employed bee."""

    Params = HiveRules

    def start(self) -> None:
        self.records = Records(len(self.searches.groups))

    def step(self) -> None:
        self.look_on()
        self.scout()

    def look_on(self) -> None:
        """The bees of the poorest sources choose among the others, by a roulette on fitness."""
        ranked, count = self.searches.ranked(), self.params.onlookers
        kept, left = np.split(ranked, [ranked.shape[1] - count], axis=1)
        costs = self.searches.costs[kept]
        odds = fitness(costs - costs[:, :1])
        chosen = [
            own[roulette(self.rng, each, count)] for own, each in zip(kept, odds, strict=True)
        ]
        self.searches.copy(left, chosen)

    def scout(self) -> None:
        """A hive's sources are all near each other, so they are spent together."""
        self.records.note(self.searches.costs[self.searches.groups].sum(axis=1))
        spent = self.records.idle >= self.params.patience
        self.searches.scatter(self.searches.groups[spent])
        self.records.forget(spent)


class BeeColony(Swarm):
    """Artificial bee colony."""

    Params = BeeParameters
    steering = Hives

    def first_positions(self) -> Floats:
        return self.problem.sample(self.rng, self.params.population // 2)

    def start(self) -> None:
        self.failures = [0] * len(self.costs)
        self.limit = self.params.limit or self.positions.size

    def step(self) -> None:
        sources = len(self.costs)
        self.forage(np.arange(sources))
        self.forage(roulette(self.rng, fitness(self.costs), sources))
        self.scout()

    def forage(self, sources: Longs) -> None:
        """In turn, each bee changes one coordinate of its source and keeps the better point."""
        count, problem = len(sources), self.problem
        draws = self.rng.random((3, count))
        partners = (sources + 1 + (draws[0] * (len(self.costs) - 1)).astype(int)) % len(self.costs)
        if problem.has_own_moves:
            self.forage_whole(sources, partners, draws[2])
            return
        coordinates = (draws[1] * problem.dimensions).astype(int)
        columns = (sources, partners, coordinates, 2 * draws[2] - 1)
        limits = (problem.lower[coordinates], problem.upper[coordinates])
        for source, partner, k, phi, low, high in zip(
            *(column.tolist() for column in (*columns, *limits)), strict=True
        ):
            own, old_cost = self.positions.item(source, k), self.costs.item(source)
            value = min(max(own + phi * (own - self.positions.item(partner, k)), low), high)
            cost = problem.trial(self.positions[source], old_cost, k, value)
            if cost < old_cost:
                self.positions[source, k], self.costs[source] = value, cost
                self.failures[source] = 0
            else:
                self.failures[source] += 1

    def forage_whole(self, sources: Longs, partners: Longs, shares: Floats) -> None:
        """Where one coordinate means nothing, each bee goes part of the way to its partner."""
        for source, partner, share in zip(sources, partners, shares, strict=True):
            here = self.positions[source][None]
            (point,) = approach(self.problem, here, self.positions[partner], share)
            if (cost := self.problem.cost_of(point)) < self.costs[source]:
                self.adopt(source, point, cost)
            else:
                self.failures[source] += 1

    def scout(self) -> None:
        spent = [source for source, failed in enumerate(self.failures) if failed >= self.limit]
        if spent:
            self.move(np.array(spent), self.problem.sample(self.rng, len(spent)))
            for source in spent:
                self.failures[source] = 0

    def adopt(self, individual: int, position: Floats, cost: float) -> None:
        super().adopt(individual, position, cost)
        self.failures[individual] = 0


def fitness(costs: Floats) -> Floats:
    magnitude = 1 + np.abs(costs)
    return np.where(costs < 0, magnitude, 1 / magnitude)
