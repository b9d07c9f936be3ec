"""Imperialist competition with learning automata (Abdechiri and Meybodi)."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from satswarm.support.arrays import Bools, Floats, Longs
from satswarm.support.automaton import SCHEMES, Automaton
from satswarm.support.draws import stream_of
from satswarm.swarms.ica import EmpireParameters, Ica
from satswarm.swarms.ica_steering import (
    FOLLOW_THE_BEST,
    KEEP_GOING,
    AngleLearningEmpires,
    LearningEmpires,
    RadiusLearningEmpires,
)
from satswarm.swarms.icala_rules import RADIUS_THRESHOLD, adapt_angles, adapt_radii
from satswarm.swarms.parameters import parameter


@dataclass(frozen=True)
class IcalaParameters(EmpireParameters):
    scheme: str = parameter("lrp", "how the automata learn", choices=tuple(SCHEMES))
    alpha: float = parameter(
        0.01, "nudge to an angle or radius that keeps going", low=0, high=1, tune=(1e-5, 0.1)
    )


class Icala(Ica):
    """Imperialist competition; automata adapt each colony's angle and radius."""

    Params = IcalaParameters
    steering = LearningEmpires
    # A nudge sets how near to 0 the angles come, and the longer moves magnify it.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {**Ica.reweigh_defaults, "alpha": 0.0001}
    adapts: ClassVar[tuple[str, ...]] = ("angle", "radius")

    def start(self) -> None:
        super().start()
        self.angles = super().angles_for(self.empire)
        self.radii = np.full(len(self.empire), RADIUS_THRESHOLD)
        self.automata = {
            quantity: [Automaton([0.5, 0.5], self.params.scheme) for _ in self.rulers]
            for quantity in self.adapts
        }

    def step(self) -> None:
        before = self.total_costs()
        colonies = self.colonies()
        actions = {quantity: self._act(quantity, colonies, before) for quantity in self.adapts}
        super().step()
        improved = (self.total_costs() < before).tolist()
        for quantity, automata in self.automata.items():
            for empire in self.alive:
                learn = automata[empire].reward if improved[empire] else automata[empire].penalize
                learn(actions[quantity][empire])

    def angles_for(self, colonies: Longs) -> Floats:
        return self.angles[colonies] if "angle" in self.adapts else super().angles_for(colonies)

    def radii_for(self, colonies: Longs) -> Floats:
        return self.radii[colonies] if "radius" in self.adapts else super().radii_for(colonies)

    def reach_for(self, colonies: Longs) -> Floats | float:
        reach = super().reach_for(colonies)
        if "radius" not in self.adapts:
            return reach
        scaled: Floats = reach * self.radii[colonies, None] / RADIUS_THRESHOLD
        return scaled

    def probabilities(self) -> dict[str, float]:
        return {
            f"{quantity}: keep going": sum(
                automata[empire].probabilities[KEEP_GOING] for empire in self.alive
            )
            / len(self.alive)
            for quantity, automata in self.automata.items()
        }

    @cached_property
    def _stream(self) -> tuple[int, int]:
        return stream_of(self.rng)

    def _act(self, quantity: str, colonies: Longs, totals: Floats) -> dict[int, int]:
        """Let each empire's automaton choose, and update its colonies' angles or radii."""
        draws, automata = self.rng.random(len(self.rulers)).tolist(), self.automata[quantity]
        actions = {empire: automata[empire].choose(draws[empire]) for empire in self.alive}
        follows = np.zeros(len(self.rulers), bool)
        for empire, action in actions.items():
            follows[empire] = action == FOLLOW_THE_BEST
        self.adapt(quantity, colonies, follows, totals)
        return actions

    def adapt(self, quantity: str, colonies: Longs, follows: Bools, totals: Floats) -> None:
        state, alpha = (colonies, self.empire, follows, self.costs), self.params.alpha
        if quantity == "angle":
            adapt_angles(self._stream, self.angles, *state, totals, alpha, self.params.gamma)
        else:
            adapt_radii(self._stream, self.radii, *state, alpha)


class IcaLaAngle(Icala):
    """Imperialist competition; automata adapt each colony's angle."""

    adapts = ("angle",)
    steering = AngleLearningEmpires


class IcaLaRadius(Icala):
    """Imperialist competition; automata adapt each colony's radius."""

    adapts = ("radius",)
    steering = RadiusLearningEmpires
