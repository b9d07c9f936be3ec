"""What the flow and the walks have in common, as the portfolio sees them."""

import functools
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np

from satswarm.cnf.choices import Choices, find_choices
from satswarm.cnf.packed import Occurrences, Packed, occurrences
from satswarm.support.arrays import Bytes, Floats, Words
from satswarm.support.lanes import LANES, lane_array

CLAUSES_PER_ROW = 64 * LANES


class Clauses:
    """A clean formula with no empty clause, sorted by length, and the tables engines share."""

    def __init__(self, packed: Packed) -> None:
        self.packed = packed
        self.lengths = packed.lengths

    @functools.cached_property
    def holders(self) -> Occurrences:
        return occurrences(self.packed)

    @functools.cached_property
    def choices(self) -> Choices | None:
        return find_choices(self.packed)

    @property
    def mask_rows(self) -> int:
        return -(-self.packed.num_clauses // CLAUSES_PER_ROW)

    @functools.cached_property
    def masks(self) -> Words:
        """For each literal, `mask_rows` rows of words with a bit set for each of its clauses."""
        masks = lane_array(2 * self.packed.num_variables * self.mask_rows, dtype=np.uint64)
        clauses = np.repeat(np.arange(self.packed.num_clauses, dtype=np.uint64), self.lengths)
        words = masks.reshape(2 * self.packed.num_variables, -1)
        np.bitwise_or.at(words, (self.packed.codes, clauses >> 6), np.uint64(1) << (clauses & 63))
        return masks


class Engine(ABC):
    """A local search that can be paused, and whose course depends on nothing but its inputs.

    Work is counted in nominal nanoseconds, from a fixed price for each kind of step. That keeps
    runs repeatable and still gives the engines roughly the time they are meant to have.
    """

    # What `run` counts.
    step_name: ClassVar[str] = "flips"

    @abstractmethod
    def restart(self, points: Floats) -> None:
        """Go on from `points`, which lie in [-1, 1]."""

    @abstractmethod
    def run(self, work: int) -> int:
        """Search until `work` is spent or a model is found. Returns the steps taken."""

    @abstractmethod
    def forget_best(self) -> None:
        """Start a new record of the fewest false clauses."""

    @property
    @abstractmethod
    def fewest(self) -> int:
        """The fewest false clauses since `forget_best`."""

    @abstractmethod
    def best_values(self) -> Bytes:
        """The assignment with `fewest` false clauses."""
