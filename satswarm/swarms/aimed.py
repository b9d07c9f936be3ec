"""ICALA with its eyes on the false clauses. This variant is ours, and in no paper."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from satswarm.errors import SettingsError
from satswarm.support.arrays import Floats
from satswarm.support.automaton import SCHEMES, Automaton
from satswarm.swarms.ica import Ica
from satswarm.swarms.parameters import Parameters, head_count, parameter
from satswarm.swarms.swarm import aimed_flip

_MOVES = "assimilate", "revolt", "revolt greedily"


@dataclass(frozen=True)
class AimedParameters(Parameters):
    population: int = head_count(6, "countries", tune=(2, 12))
    imperialists: int = head_count(1, "empires at the start", low=1, tune=(1, 3))
    zeta: float = parameter(0.02, "weight of the colonies in an empire's cost", low=0, high=1)
    flips: int = parameter(17, "flips of each colony in a decade", low=1, tune=(1, 50))
    greed: float = parameter(5.5, "how strongly breaks are shunned", low=0, high=100, tune=(1, 6))
    scheme: str = parameter("lrp", "how the automata learn", choices=tuple(SCHEMES))

    def __post_init__(self) -> None:
        if self.imperialists >= self.population:
            raise SettingsError("imperialists must be below population")


class AimedIcala(Ica):
    """Imperialist competition on SAT; each flip aims at a false clause, and automata choose how."""

    Params = AimedParameters
    steering = None
    reweigh_defaults: ClassVar[Mapping[str, Any]] = {"fade": 0.045}

    def first_positions(self) -> Floats:
        return np.where(super().first_positions() > 0, 1.0, -1.0)

    def start(self) -> None:
        super().start()
        chances = [1 / len(_MOVES)] * len(_MOVES)
        self.automata = [Automaton(chances.copy(), self.params.scheme) for _ in self.rulers]

    def step(self) -> None:
        before, colonies = self.total_costs(), self.colonies()
        moves = {empire: self.automata[empire].choose(self.rng.random()) for empire in self.alive}
        points = self.positions[colonies]
        for point, empire in zip(points, self.empire[colonies].tolist(), strict=True):
            for _ in range(self.params.flips):
                point[self._aim(_MOVES[moves[empire]], point, empire)] *= -1
        self.move(colonies, points)
        self.crown_better_colonies()
        for empire, improved in enumerate((self.total_costs() < before).tolist()):
            if empire in moves:
                automaton = self.automata[empire]
                (automaton.reward if improved else automaton.penalize)(moves[empire])
        self.compete()

    def probabilities(self) -> dict[str, float]:
        means = np.mean([self.automata[empire].probabilities for empire in self.alive], axis=0)
        return dict(zip(_MOVES, means.tolist(), strict=True))

    def _aim(self, move: str, point: Floats, empire: int) -> int:
        """Assimilation mends a false clause as the ruler does, where the ruler has it true."""
        make, broken = self.problem.scores(point)
        if move == "assimilate":
            shared = make * (point != self.positions[self.rulers[empire]])
            make = shared if shared.any() else make
        greed = self.params.greed * (2 if move == "revolt greedily" else 1)
        return aimed_flip(self.rng, make, broken, greed)
