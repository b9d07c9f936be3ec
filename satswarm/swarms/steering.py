"""How a swarm steers the 512 searches of the fast mode."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from satswarm.support.arrays import Bools, Floats

if TYPE_CHECKING:
    from satswarm.engines.ants.searches import Searches


@dataclass(frozen=True)
class SteeringParameters:
    """The default for a rule that has no parameters beside its swarm's."""


class Steering(ABC):
    """A swarm's rule for the `searches`, which are its population. Name it as `Swarm.steering`.

    It may run on another thread than its swarm, so it has an `rng` of its own and shares nothing.
    """

    # A dataclass whose fields join the swarm's own, in the modes in which it steers.
    Params: ClassVar[type] = SteeringParameters

    def __init__(self, searches: "Searches", params: Any, rng: np.random.Generator) -> None:
        self.searches = searches
        self.params = params
        self.rng = rng
        self.start()

    def start(self) -> None:  # noqa: B027 (overriding is optional)
        """Set up any state. The searches have their costs, and the first step follows at once."""

    @abstractmethod
    def step(self) -> None:
        """Act on the searches, which have swept the variables some dozens of times."""

    def probabilities(self) -> dict[str, float]:
        """Any learned probabilities, by name, for the run's history."""
        return {}


class Records:
    """The lowest cost of each search or group, its `ages`, and the steps since it was `idle`."""

    def __init__(self, count: int) -> None:
        self.lowest = np.full(count, np.inf)
        self.ages, self.idle = np.zeros((2, count), np.int64)

    def note(self, costs: Floats) -> Bools:
        """One more step has passed. Returns who has a new record."""
        improved: Bools = costs < self.lowest
        np.minimum(costs, self.lowest, out=self.lowest)
        self.ages += 1
        self.idle += 1
        self.idle[improved] = 0
        return improved

    def forget(self, which: Any) -> None:
        self.lowest[which], self.ages[which], self.idle[which] = np.inf, 0, 0
