"""Imperialist competition with learning automata (Abdechiri and Meybodi).

Equation numbers are the paper's.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.automaton import SCHEMES, Automaton
from satswarm.support.arrays import Bools, Floats, Longs
from satswarm.swarms.ica import EmpireParameters, Ica
from satswarm.swarms.parameters import parameter

KEEP_GOING, FOLLOW_THE_BEST = 0, 1

_RADIUS_THRESHOLD = 0.5


@dataclass(frozen=True)
class IcalaParameters(EmpireParameters):
    scheme: str = parameter("lrp", "how the automata learn", choices=tuple(SCHEMES))
    alpha: float = parameter(0.01, "nudge to an angle or radius that keeps going", low=0, high=1)


class Icala(Ica):
    """Imperialist competition; automata adapt each colony's angle and radius."""

    Params = IcalaParameters
    # A nudge sets how near to 0 the angles come, and the longer moves magnify it.
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {**Ica.reweigh_defaults, "alpha": 0.002}
    adapts: ClassVar[tuple[str, ...]] = ("angle", "radius")

    def start(self) -> None:
        super().start()
        self.angles = super().angles_for(self.empire)
        self.radii = np.full(len(self.empire), _RADIUS_THRESHOLD)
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
        scaled: Floats = reach * self.radii[colonies, None] / _RADIUS_THRESHOLD
        return scaled

    def probabilities(self) -> dict[str, float]:
        return {
            f"{quantity}: keep going": sum(
                automata[empire].probabilities[KEEP_GOING] for empire in self.alive
            )
            / len(self.alive)
            for quantity, automata in self.automata.items()
        }

    def _act(self, quantity: str, colonies: Longs, totals: Floats) -> list[int]:
        """Let each empire's automaton choose, and update its colonies' angles or radii."""
        draws = self.rng.random(len(self.rulers)).tolist()
        actions = list(map(Automaton.choose, self.automata[quantity], draws))
        follows = np.array(actions)[self.empire[colonies]] == FOLLOW_THE_BEST
        if quantity == "angle":
            self.adapt_angles(colonies, follows, totals)
        else:
            self.adapt_radii(colonies, follows)
        return actions

    def adapt_angles(self, colonies: Longs, follows: Bools, totals: Floats) -> None:
        # The best colony of the best empire that has one.
        leader = colonies[np.lexsort((self.costs[colonies], totals[self.empire[colonies]]))[0]]
        angles, alpha, gamma = self.angles[colonies], self.params.alpha, self.params.gamma
        kept = angles + np.where(self.rng.random(len(colonies)) < 0.15, alpha, -alpha)  # eq. 16
        followed = np.abs(self.angles[leader] - angles)  # eq. 18
        self.angles[colonies] = np.where(follows, followed, kept).clip(-gamma, gamma)

    def adapt_radii(self, colonies: Longs, follows: Bools) -> None:
        leader = colonies[self.costs[colonies].argmin()]
        radii, alpha = self.radii[colonies], self.params.alpha
        grows = (self.rng.random(len(colonies)) < 0.85) == (radii <= _RADIUS_THRESHOLD)
        kept = radii + np.where(grows, alpha, -alpha)  # eq. 19
        followed = self.radii[leader] + radii  # eq. 21
        unwrapped = np.where(follows, followed, kept)
        self.radii[colonies] = unwrapped - np.ceil(unwrapped) + 1


class IcaLaAngle(Icala):
    """Imperialist competition; automata adapt each colony's angle."""

    adapts = ("angle",)


class IcaLaRadius(Icala):
    """Imperialist competition; automata adapt each colony's radius."""

    adapts = ("radius",)
