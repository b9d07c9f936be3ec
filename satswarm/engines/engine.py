"""What every engine has in common, as the portfolio sees it."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any, ClassVar, NamedTuple, Protocol

import numpy as np

from satswarm.support.arrays import Bytes, Floats


class Rule(Protocol):
    """What acts on an engine's population of searches. The engines know no more of a swarm."""

    def step(self) -> None: ...

    def probabilities(self) -> dict[str, float]: ...


# Called with the population, just before the rule's first step.
RuleMaker = Callable[[Any, np.random.Generator], Rule]


class Steered(NamedTuple):
    """A rule's steps so far, each group's mean cost at the last one, and what it has learned."""

    steps: int
    group_costs: tuple[float, ...]
    probabilities: dict[str, float]


class Engine(ABC):
    """A local search that can be paused, and whose course depends on nothing but its inputs.

    Work is counted in nominal nanoseconds, from a fixed price for each kind of step. That keeps
    runs repeatable and still gives the engines roughly the time they are meant to have.
    """

    # What `run` counts.
    step_name: ClassVar[str] = "flips"
    # Set where false clauses say nothing of progress: it is then neither restarted nor judged.
    own_schedule: ClassVar[bool] = False

    @abstractmethod
    def restart(self, points: Floats) -> None:
        """Go on from `points`, which lie in [-1, 1]."""

    @abstractmethod
    def run(self, work: int) -> int:
        """Search until `work` is spent or a model is found. Returns the steps taken."""

    def steer_by(self, make_rule: RuleMaker) -> None:  # noqa: B027 (few engines have a population)
        """Let a rule act on the searches from time to time."""

    def steered(self) -> Steered | None:
        """None until a rule has acted."""
        return None

    def forget_best(self) -> None:  # noqa: B027 (some engines only report where they stand)
        """Start a new record of the fewest false clauses."""

    @property
    @abstractmethod
    def fewest(self) -> int:
        """The fewest false clauses since `forget_best`."""

    @property
    def has_model(self) -> bool:
        """Asked after each `run`. Override it where `fewest` is costly."""
        return not self.fewest

    @abstractmethod
    def best_values(self) -> Bytes:
        """The assignment with `fewest` false clauses."""


def as_points(values: Bytes) -> Floats:
    """An assignment, as `restart` takes it."""
    return np.where(values[None], 1.0, -1.0)
