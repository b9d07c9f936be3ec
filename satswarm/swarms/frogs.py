"""Shuffled frog leaping, and its form with a cognition term (Ranjkesh, Meybodi and Masoumi)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.errors import SettingsError
from satswarm.support.arrays import Floats, Longs
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.steering import Records, Steering
from satswarm.swarms.swarm import Swarm, approach, mirror_one, rescore_own_bests


@dataclass(frozen=True)
class FrogParameters(Parameters):
    population: int = head_count(200, "frogs", tune=(2, 200))
    memeplexes: int = head_count(20, "groups that the frogs are dealt into", low=1, tune=(1, 30))
    leaps: int = parameter(10, "leaps in each memeplex between shuffles", low=1, tune=(1, 20))
    max_step: float = parameter(0.5, "longest leap, as a share of the range", low=0, high=1)
    draw: str = parameter(
        "coordinate",
        "draw a leap's random shares by coordinate, or one for all",
        choices=("coordinate", "scalar"),
    )
    acceleration: float = parameter(
        1.0, "factor on a leap before it is capped", low=0, high=100, tune=(0.5, 16)
    )
    censorship: str = parameter(
        "redraw",
        "redraw a stuck frog, or put it at its memeplex's best with one coordinate mirrored",
        choices=("redraw", "mirror"),
    )

    def __post_init__(self) -> None:
        if self.population < 2 * self.memeplexes:
            raise SettingsError(
                f"population ({self.population}) must be at least twice "
                f"memeplexes ({self.memeplexes})"
            )


@dataclass(frozen=True)
class MemeplexRules:
    leapers: int = parameter(4, "worst frogs of a memeplex that leap in a step", low=0, high=32)
    stride: float = parameter(0.5, "least share of the way that a frog leaps", low=0, high=1)


class Memeplexes(Steering):
    """The searches are frogs in eight memeplexes, which are shuffled after `leaps` steps.

    A leap is judged after the sweeps that follow it, by whether the frog is among the worst again.
    """

    Params = MemeplexRules

    def start(self) -> None:
        self.steps = 0
        self.failures = np.zeros(len(self.searches.costs), np.int64)

    def step(self) -> None:
        costs = self.searches.costs
        if self.steps % self.params.leaps == 0:
            self.memeplexes = deal(costs, len(self.searches.groups))
        self.steps += 1
        places = costs[self.memeplexes].argsort(kind="stable")
        ranked = np.take_along_axis(self.memeplexes, places, axis=1)
        worst, best = ranked[:, ::-1][:, : self.params.leapers], ranked[:, : self.params.leapers]
        failures = self.failures[worst]
        self.leap(worst, np.where(failures == 0, best, costs.argmin()))
        self.searches.scatter(worst[failures == 2])  # Censorship.
        self.failures[:] = 0
        self.failures[worst] = (failures + 1) % 3

    def leap(self, frogs: Longs, targets: Longs) -> None:
        self.searches.blend(frogs, targets, self.rng.uniform(self.params.stride, 1, frogs.shape))


class MemeplexesWithCognition(Memeplexes):
    """A frog first goes a random share of the way back to the best place that it has had."""

    def start(self) -> None:
        super().start()
        self.own_bests = Records(len(self.searches.costs))

    def step(self) -> None:
        self.searches.remember(self.own_bests.note(self.searches.costs).nonzero()[0])
        super().step()

    def leap(self, frogs: Longs, targets: Longs) -> None:
        self.searches.recall(frogs, self.rng.random(frogs.shape))
        super().leap(frogs, targets)


class Sfl(Swarm):
    """Shuffled frog leaping."""

    Params = FrogParameters
    steering = Memeplexes
    # Few frogs, as all are scored again, and leaps that land on their target's corner.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {
        "population": 60,
        "memeplexes": 20,
        "leaps": 4,
        "max_step": 1.0,
        "acceleration": 4.0,
        "censorship": "mirror",
    }

    def first_positions(self) -> Floats:
        return self.problem.snap(super().first_positions())

    def step(self) -> None:
        """One shuffle. The memeplexes leap side by side."""
        memeplexes = deal(self.costs, self.params.memeplexes)
        rows = np.arange(len(memeplexes))
        for _ in range(self.params.leaps):
            costs = self.costs[memeplexes]
            worst = memeplexes[rows, costs.argmax(axis=1)]
            best = memeplexes[rows, costs.argmin(axis=1)]
            stuck = self.leap(worst, self.positions[best])
            if len(stuck):
                stuck = self.leap(stuck, self.positions[self.costs.argmin()])
            if len(stuck):
                leaders = best[(worst == stuck[:, None]).argmax(axis=1)]
                self.move(stuck, self.problem.snap(self.replacements(leaders)))
            self.remember(worst)

    def replacements(self, leaders: Longs) -> Floats:
        """A new frog for each of the memeplexes that `leaders` lead."""
        if self.params.censorship == "mirror":
            return mirror_one(self.problem, self.rng, self.positions[leaders])
        return self.problem.sample(self.rng, len(leaders))

    def leap(self, frogs: Longs, targets: Floats) -> Longs:
        """Leap toward `targets` where that is better. Returns the frogs that stayed."""
        points = self.problem.snap(self.landings(frogs, targets))
        costs = self.problem.evaluate(points)
        better = costs < self.costs[frogs]
        self.positions[frogs[better]], self.costs[frogs[better]] = points[better], costs[better]
        return frogs[~better]

    def landings(self, frogs: Longs, targets: Floats) -> Floats:
        if self.problem.has_own_moves:
            starts = self.footholds(frogs)
            return approach(self.problem, starts, targets, self.rng.random(len(frogs)))
        longest = self.params.max_step * self.problem.span
        steps = self.params.acceleration * self.steps(frogs, targets)
        steps = np.minimum(np.maximum(steps, -longest), longest)
        landings: Floats = self.positions[frogs] + steps
        return landings

    def footholds(self, frogs: Longs) -> Floats:
        """Where a leap starts when the problem makes the move."""
        return self.positions[frogs]

    def steps(self, frogs: Longs, targets: Floats) -> Floats:
        return self.part_of(targets - self.positions[frogs])

    def part_of(self, gaps: Floats) -> Floats:
        """The paper's `Rand() * gap`."""
        return (
            self.rng.random((len(gaps), 1) if self.params.draw == "scalar" else gaps.shape) * gaps
        )

    def remember(self, frogs: Longs) -> None:
        """Plain frogs have no memory."""


class Isfl(Sfl):
    """Shuffled frog leaping; each frog is also drawn to its own best position."""

    steering = MemeplexesWithCognition

    def start(self) -> None:
        self.own_best, self.own_best_costs = self.positions.copy(), self.costs.copy()

    def steps(self, frogs: Longs, targets: Floats) -> Floats:
        cognition = self.part_of(self.own_best[frogs] - self.positions[frogs])
        return cognition + super().steps(frogs, targets)

    def footholds(self, frogs: Longs) -> Floats:
        here, astray = self.positions[frogs], self.own_best_costs[frogs] < self.costs[frogs]
        shares = self.rng.random(np.count_nonzero(astray))
        here[astray] = approach(self.problem, here[astray], self.own_best[frogs[astray]], shares)
        return here

    def remember(self, frogs: Longs) -> None:
        better = frogs[self.costs[frogs] < self.own_best_costs[frogs]]
        self.own_best[better] = self.positions[better]
        self.own_best_costs[better] = self.costs[better]

    def adopt(self, individual: int, position: Floats, cost: float) -> None:
        super().adopt(individual, position, cost)
        self.remember(np.array([individual]))

    def rescore(self) -> None:
        super().rescore()
        rescore_own_bests(self, self.own_best, self.own_best_costs)


def deal(costs: Floats, count: int) -> Longs:
    """Sort the frogs and deal them round-robin, a row to each memeplex.

    A row that comes up short is filled with its first frog, which changes neither best nor worst.
    """
    ranked = np.argsort(costs, kind="stable")
    filler = ranked[len(ranked) % count or count : count]
    return np.concatenate([ranked, filler]).reshape(-1, count).T
