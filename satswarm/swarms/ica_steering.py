"""Imperialist competition among the fast mode's searches, and ICALA's automata for it.

Each group of 64 searches is an empire, and its cheapest country is the imperialist.
"""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from satswarm.support.arrays import Bools, Floats, Longs
from satswarm.support.automaton import Automaton
from satswarm.swarms.parameters import parameter
from satswarm.swarms.steering import Records, Steering

KEEP_GOING, FOLLOW_THE_BEST = 0, 1

# A rebel draws this share of its variables afresh.
_REBELLION = 0.01
# How far the automata can scale an empire's noise and its pressure, up or down, and in what steps.
_WIDEST = {"angle": 1.1, "radius": 1.5}
_NUDGE = 0.2
# One step is too short to judge an action by.
_STEPS_PER_ACTION = 4


@dataclass(frozen=True)
class EmpireRules:
    pull: float = parameter(
        0.0, "share of its imperialist's values that a colony takes", low=0, high=1, tune=(0, 0.1)
    )
    conquests: int = parameter(
        6, "weakest countries of an empire that its strongest take over", low=0, high=20
    )
    rebels: int = parameter(1, "colonies of an empire that revolt", low=0, high=63, tune=(0, 16))
    patience: int = parameter(
        15, "steps without a gain before an empire falls; 0 is never", low=0, tune=(0, 200)
    )


class Empires(Steering):
    """`radii` scale how hard each empire closes in on its best."""

    Params = EmpireRules

    def start(self) -> None:
        self.records = Records(len(self.searches.groups))
        self.radii = np.ones(len(self.searches.groups))

    def step(self) -> None:
        ranked = self.searches.ranked()
        self.assimilate()
        self.compete(ranked)
        self.revolt(ranked[:, 1:])
        self.fall()

    def total_costs(self) -> Floats:
        """Of all of an empire's countries, as the imperialist's alone is mostly luck."""
        totals: Floats = self.searches.costs[self.searches.groups].sum(axis=1)
        return totals

    def assimilate(self) -> None:
        if self.params.pull:
            self.searches.pull(np.minimum(self.params.pull * self.radii, 1))

    def compete(self, ranked: Longs) -> None:
        """Within each empire only: one winner in all of them would soon be one trap for all."""
        is_taken = np.arange(ranked.shape[1]) + 0.5 < self.params.conquests * self.radii[:, None]
        self.searches.copy(ranked[:, ::-1][is_taken], ranked[is_taken])

    def revolt(self, colonies: Longs) -> None:
        if self.params.rebels:
            rebels = self.rng.permutation(colonies.shape[1])[: self.params.rebels]
            self.searches.scatter(colonies[:, rebels], _REBELLION)

    def fall(self) -> None:
        """A stalled empire is founded anew. One that took long to rise is given longer."""
        records = self.records
        records.note(self.total_costs())
        if self.params.patience and records.idle.max() > self.params.patience:
            stalled = (records.idle > self.params.patience) & (3 * records.idle > records.ages)
            self.searches.scatter(self.searches.groups[stalled])
            records.forget(stalled)


class LearningEmpires(Empires):
    """An empire's angle, its deviation from the straight way down, is here its noise.

    Each quantity has a `level` from -1 to 1. An automaton either keeps going, with a nudge, or
    follows the best empire's level, and is rewarded when its own empire's total cost falls.
    """

    adapts: ClassVar[tuple[str, ...]] = ("angle", "radius")

    def start(self) -> None:
        super().start()
        self.automata = {
            quantity: [Automaton([0.5, 0.5], self.params.scheme) for _ in self.radii]
            for quantity in self.adapts
        }
        self.levels = {quantity: np.zeros(len(self.radii)) for quantity in _WIDEST}
        self.actions: dict[str, list[int]] = {}
        self.steps, self.before = 0, self.total_costs()

    def step(self) -> None:
        if self.steps % _STEPS_PER_ACTION == 0:
            self.act()
        self.steps += 1
        super().step()

    def act(self) -> None:
        totals = self.total_costs()
        for quantity in self.adapts:
            self.learn(quantity, totals < self.before)
            self.adapt(quantity, int(totals.argmin()))
        self.before = totals
        self.radii = _WIDEST["radius"] ** self.levels["radius"]
        if "angle" in self.adapts:
            self.searches.set_noise(_WIDEST["angle"] ** self.levels["angle"])

    def learn(self, quantity: str, improved: Bools) -> None:
        taken = self.actions.get(quantity, ())
        for automaton, action, fell in zip(self.automata[quantity], taken, improved, strict=False):
            (automaton.reward if fell else automaton.penalize)(action)

    def adapt(self, quantity: str, best: int) -> None:
        levels, (draws, nudges) = self.levels[quantity], self.rng.random((2, len(self.radii)))
        actions = list(map(Automaton.choose, self.automata[quantity], draws.tolist()))
        kept = (levels + _NUDGE * (2 * nudges - 1)).clip(-1, 1)
        self.levels[quantity] = np.where(np.array(actions) == FOLLOW_THE_BEST, levels[best], kept)
        self.actions[quantity] = actions

    def probabilities(self) -> dict[str, float]:
        return {
            f"empires' {quantity}: keep going": sum(
                each.probabilities[KEEP_GOING] for each in automata
            )
            / len(automata)
            for quantity, automata in self.automata.items()
        }


class AngleLearningEmpires(LearningEmpires):
    adapts = ("angle",)


class RadiusLearningEmpires(LearningEmpires):
    adapts = ("radius",)
