"""Three-strategy intelligent ants (Liu, 2009), turned from maximising to minimising."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.support.arrays import Floats, Longs
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.steering import Steering
from satswarm.swarms.swarm import Swarm, approach

REBEL, LEARNER, FOLLOWER = range(3)


@dataclass(frozen=True)
class TsiaParameters(Parameters):
    population: int = head_count(50, "ants")
    moves: int = parameter(80, "moves until the schedule starts over (G)", low=1, tune=(10, 1000))
    rebel_share: float = parameter(0.3, "first chance to rebel (panli)", low=0, high=1)
    rebel_cap: float = parameter(0.7, "highest chance to rebel", low=0, high=1)
    learner_share: float = parameter(0.3, "first threshold to self-learn (P0)", low=0, high=1)
    learner_cap: float = parameter(0.9, "highest threshold to self-learn", low=0, high=1)
    probe: float = parameter(0.0, "first probing step, in ranges; 0 is 1 / ants", low=0, high=1)
    k: float = parameter(1.0, "how fast the probing step shrinks", low=0, high=1e6, tune=(0, 2))
    c_rebel: float = parameter(
        0.99, "below 1, a rebel accepts a little worse", low=0, high=1, tune=(0.9, 1)
    )
    c_follower: float = parameter(
        0.98, "below 1, a follower accepts a little worse", low=0, high=1, tune=(0.9, 1)
    )
    draw: str = parameter(
        "coordinate",
        "draw a random point by coordinate, or on the diagonal as the paper does",
        choices=("coordinate", "scalar"),
    )


def scheduled(first: float, cap: float, progress: float) -> float:
    return first if progress < first else min(progress, cap)


def classify(costs: Floats, move: int, params: TsiaParameters, rng: np.random.Generator) -> Longs:
    progress = move / params.moves
    # Pheromone is exp(fitness); relative to the best ant's it lies in [0, 1].
    pheromone = np.exp(costs.min() - costs)
    lag = (1 - pheromone) / ((1 - pheromone.min()) or 1)
    learns = lag < scheduled(params.learner_share, params.learner_cap, progress)
    rebels = rng.random(len(lag)) < scheduled(params.rebel_share, params.rebel_cap, progress)
    return np.where(rebels, REBEL, np.where(learns, LEARNER, FOLLOWER))


@dataclass(frozen=True)
class StrategyRules:
    movers: int = parameter(4, "worst ants of a group that may rebel or follow", low=0, high=63)


class Strategies(Steering):
    """A self-learner sweeps on, a rebel starts anew, and a follower joins its group's best."""

    Params = StrategyRules

    def start(self) -> None:
        self.move = 0

    def step(self) -> None:
        self.move = self.move % self.params.moves + 1
        ranked, costs = self.searches.ranked(), self.searches.costs
        movers = ranked[:, ::-1][:, : self.params.movers]
        classes = classify(costs, self.move, self.params, self.rng)[movers]
        leaders = np.broadcast_to(ranked[:, :1], movers.shape)
        self.searches.copy(movers[classes == FOLLOWER], leaders[classes == FOLLOWER])
        self.searches.scatter(movers[classes == REBEL])


class Tsia(Swarm):
    """Ants in three classes: rebels, self-learners and followers."""

    Params = TsiaParameters
    steering = Strategies
    # A probe that always crosses the box, and few ants, as each learner makes a whole pass.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {
        "population": 2,
        "probe": 1.0,
        "k": 0.0,
        "rebel_cap": 0.3,
        "c_follower": 1.0,
        "fade": 0.03,
    }

    def first_positions(self) -> Floats:
        return self.random_points(self.params.population)

    def start(self) -> None:
        self.moves_made = 0
        span, share = self.problem.span, self.params.probe
        self.probe_steps = share * span if share else span / self.params.population

    def step(self) -> None:
        self.moves_made += 1
        classes = classify(self.costs, self.moves_made, self.params, self.rng)
        best = self.positions[self.costs.argmin()].copy()

        rebels = np.flatnonzero(classes == REBEL)
        self.offer(rebels, self.random_points(len(rebels)), self.params.c_rebel)
        self.learn(np.flatnonzero(classes == LEARNER))
        followers = np.flatnonzero(classes == FOLLOWER)
        shares = self.rng.random(len(followers))
        followed = approach(self.problem, self.positions[followers], best, shares)
        self.offer(followers, followed, self.params.c_follower)

        self.probe_steps = self.probe_steps / math.log10(self.params.k * self.moves_made + 10)
        if self.moves_made == self.params.moves:
            self.start()

    def random_points(self, count: int) -> Floats:
        if self.params.draw == "scalar":
            return self.problem.lower + self.rng.random((count, 1)) * self.problem.span
        return self.problem.sample(self.rng, count)

    def offer(self, ants: Longs, points: Floats, c: float) -> None:
        """Keep each move that is better, or worse by less than the share `1 - c`."""
        points = self.problem.clip(points)
        costs, old = self.problem.evaluate(points), self.costs[ants]
        kept = costs < old + (1 - c) * np.abs(old)
        self.positions[ants[kept]], self.costs[ants[kept]] = points[kept], costs[kept]

    def learn(self, ants: Longs) -> None:
        if self.problem.has_own_moves:  # The ant stays, and strays by one probing step.
            here, stray = self.positions[ants], 1 / self.params.population
            self.offer(ants, approach(self.problem, here, here, 0.0, stray), 1.0)
        else:
            for ant in ants.tolist():
                self.probe(ant)

    def probe(self, ant: int) -> None:
        """Try each coordinate one step up, then one step down, keeping each gain."""
        point, cost = self.positions[ant], self.costs.item(ant)
        ups = self.problem.clip(point + self.probe_steps).tolist()
        downs = self.problem.clip(point - self.probe_steps).tolist()
        for coordinate, values in enumerate(zip(ups, downs, strict=True)):
            for value in values:
                trial_cost = self.problem.trial(point, cost, coordinate, value)
                if trial_cost < cost:
                    point[coordinate], cost = value, trial_cost
                    break
        self.costs[ant] = cost
