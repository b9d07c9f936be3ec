"""What a report asks of a problem. Its `scoring.py` answers with a `scoring(settings)`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from satswarm.scoring.plots import Plot
from satswarm.scoring.sample import Budget, Sample
from satswarm.store import Record
from satswarm.support.arrays import Floats
from satswarm.support.exact import Exact

Row = dict[str, Any]
Columns = Mapping[str, Callable[[Row], str]]

WITH_MODEL = ("sat", "optimum")


class Words(NamedTuple):
    """A problem's own. An `answer` sets the `variables`, and leaves none of the `violations`."""

    answer: str
    variables: str
    constraints: str
    violations: str
    cost: str


class Pairing(NamedTuple):
    """Two entrants on the instances that both ran. A difference below 0 favours the first."""

    measure: str
    differences: Floats
    ratio: float | None


class Outcome(NamedTuple):
    """The name of a sample's column, the heading of its mean, and how that is written."""

    column: str
    heading: str
    text: Callable[[float | None], str]


class Scoring(ABC):
    """`headline` names the measure that says most: a share, of which more is better.

    `key` explains the table of all measures, and `columns` fill it. `ranking_key` says what ranks
    the entrants. `outcome` names a run's main value, and `shared_target` says whether its best is
    the same on every instance.
    `limits_spent` are the statuses of runs that should have used up their budget.
    `discerning_mode` is the refiner to suggest when the swarms' rates are level.
    """

    headline: str
    key: str
    columns: dict[str, Callable[[Row], str]]
    plots: Mapping[str, Plot]
    outcome: Outcome
    shared_target: bool
    limits_spent: tuple[str, ...]
    ranking_key: str
    discerning_mode: str | None = None

    def __init__(self, title: str, words: Words) -> None:
        self.title, self.words = title, words

    def cost(self, record: Record) -> Exact:
        """The exact cost of a run's verified answer. The least on an instance is its `best`."""
        return 0

    @abstractmethod
    def trace(self, record: Record) -> list[tuple[int, Exact]]:
        """A swarm's evaluations, and the least value of the objective by then."""

    @abstractmethod
    def add(self, sample: Sample, record: Record, steps: list[float], best: Exact) -> Row:
        """Add a run's curves, whose points lie at `steps`, and give its values to keep.

        One of them is `gap`: 1 less the run's share of the headline.
        """

    @abstractmethod
    def measures(self, sample: Sample, time: Budget, budget: Budget) -> Row:
        """An entrant's figures, beyond its counts and its rate."""

    @abstractmethod
    def merit(self, sample: Sample, budget: Budget) -> tuple[float, ...]:
        """What entrants are ranked by. Less is better."""

    def ranked_by(self, sample: Sample, budget: Budget) -> Row:
        """The figures behind `merit` that `measures` lacks."""
        return {}

    @abstractmethod
    def standing(self, sample: Sample, budget: Budget) -> list[Floats]:
        """Columns whose means rank the entrants on one instance. Later ones break ties."""

    @abstractmethod
    def pair(self, one: Sample, other: Sample, budget: Budget, needed: int) -> Pairing | None:
        """A test among the batch's entrants can stand on `needed` instances."""

    @abstractmethod
    def ranking_columns(self, rows: list[Row], budget: Budget) -> Columns:
        """The few figures that explain one family's ranking."""


def paired(first: dict[int, float], second: dict[int, float]) -> Floats:
    pairs = np.array([(first[key], second[key]) for key in first if key in second]).reshape(-1, 2)
    whole: Floats = pairs[np.isfinite(pairs).all(axis=1)]
    return whole


def ratio_of(means: Floats) -> float | None:
    return float(means[0] / means[1]) if means[1] else None


def known_mean(values: Floats, least_count: int) -> float | None:
    known = values[np.isfinite(values)]
    return float(known.mean()) if len(known) >= max(1, least_count) else None


def short_of_one(share: float, digits: int) -> float:
    """100% is kept for the real thing."""
    return share if share == 1 else min(share, 1 - 10.0**-digits)
