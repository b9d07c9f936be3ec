"""What `cover` and `coverage` give back."""

import os
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, overload

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.answers import Status
from satswarm.problems.sat.clash import Clash
from satswarm.problems.sat.covering.parameters import Case
from satswarm.problems.sat.sampling.samples import ModelRows
from satswarm.support.arrays import Words
from satswarm.support.wording import counted

TUPLE_NAMES = {1: "literal", 2: "pair", 3: "triple"}


@dataclass(eq=False, repr=False, kw_only=True)
class Measure:
    """Of the `possible` tuples of `strength` literals on `variables`, so many are `covered`.

    `curve` has that number after each row. If the run was cut short, `possible` includes some
    that are `undecided`, and the true coverage may be higher.
    """

    status: Status
    strength: int
    variables: list[Any]
    curve: list[int]
    possible: int
    undecided: int
    stopped_by: str
    clash: Clash | None
    seed: int
    seconds: float

    @property
    def covered(self) -> int:
        return self.curve[-1] if self.curve else 0

    @property
    def coverage(self) -> float:
        """From 0 to 1."""
        return self.covered / self.possible if self.possible else 0.0

    @property
    def complete(self) -> bool:
        """Whether it is proved that no possible tuple is missing."""
        return self.status == "sat" and self.covered == self.possible

    def summary(self) -> str:
        """The coverage, in words."""
        rows, noun = counted(len(self.curve), "row", "covers"), TUPLE_NAMES[self.strength]
        if self.status != "sat":
            return "there is no model" if self.status == "unsat" else "no model was found"
        if self.complete:
            return f"{rows} all {self.possible:,} possible {noun}s"
        # Rounded down, so that an incomplete suite never shows 100%.
        share = f"{self.covered * 10_000 // self.possible / 100:.2f}%"
        at_most, or_more = ("at most ", " or more") if self.undecided else ("", "")
        possible = f"{at_most}{self.possible:,} possible {noun}s"
        return f"{rows} {self.covered:,} of {possible}: {share}{or_more}"

    def plot(self, path: str | os.PathLike[str]) -> None:
        """Draw the coverage against the rows, as .png, .svg or .pdf."""
        from satswarm.problems.sat.covering.chart import save_chart

        noun = TUPLE_NAMES[self.strength]
        bound = self.lower_bound if isinstance(self, Bounded) else 0
        save_chart(path, self.summary(), noun, self.curve, self.possible, bound)

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.summary()}>"


@dataclass(eq=False, repr=False, kw_only=True)
class Coverage(Measure):
    """`stopped_by` is "answer", "time", "interrupt" or "memory"."""

    _missing: Callable[[], Iterator[tuple[int, ...]]]
    _by_name: Callable[[Sequence[int]], Case]

    def missing(self) -> Iterator[tuple[int, ...]]:
        """The tuples that some model has and no row does, as signed variables."""
        return self._missing()

    def missing_by_name(self) -> Iterator[Case]:
        return map(self._by_name, self._missing())


@dataclass(eq=False, repr=False, kw_only=True)
class Bounded(Measure):
    """No model has two tuples of the `witness`, so a complete suite needs a row for each.

    The first `kept` rows are those that were given. `stopped_by` is "bound", "stall", "time",
    "interrupt" or "memory", or "answer" if there is no model.
    """

    witness: list[Any]
    kept: int

    @property
    def lower_bound(self) -> int:
        return len(self.witness)

    @property
    def optimal(self) -> bool:
        """Whether it is proved that no complete suite is smaller."""
        return self.complete and len(self.curve) == self.lower_bound


class Suite(Bounded, ModelRows):
    """Checked models, as `Samples` has them, and what they cover."""

    def __init__(
        self, rows: Words, num_variables: int, annotations: Annotations, **facts: Any
    ) -> None:
        Bounded.__init__(self, **facts)
        ModelRows.__init__(self, rows, num_variables, annotations)


@dataclass(eq=False, repr=False, kw_only=True)
class Cases(Bounded, Sequence[Case]):
    """The suite for a table of parameters. Its rows, and its witness's tuples, are dicts."""

    _cases: list[Case]

    def __len__(self) -> int:
        return len(self._cases)

    @overload
    def __getitem__(self, index: int) -> Case: ...
    @overload
    def __getitem__(self, index: slice) -> list[Case]: ...
    def __getitem__(self, index: int | slice) -> Any:
        return self._cases[index]
