"""A search for a model that can be paused. The caller owns the loop.

>>> from satswarm import Formula
>>> from satswarm.cnf.packed import pack
>>> search = Search(pack(Formula.from_clauses([[1, 2], [-1, 2], [-2, 1]])), seed=1)
>>> search.run(work=1_000_000), search.best.tolist()
(True, [1, 1])
"""

import functools
from collections.abc import Callable

import numpy as np

from satswarm.cnf.packed import Packed, sorted_by_length
from satswarm.cnf.simplify import Reduction, refuted, simplify
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import RuleMaker
from satswarm.engines.portfolio import Find, Portfolio
from satswarm.support.arrays import Bytes, Floats


class Search:
    """It simplifies `clauses`, which must be clean, chooses engines and keeps their state.

    `packed` is the simplified formula. The course of the search depends on neither its pauses nor
    its threads. `steering` makes a rule for the ants. Call `close` when done.
    """

    def __init__(
        self,
        clauses: Packed,
        seed: int | np.random.Generator,
        threads: int = 1,
        *,
        refiner: str = "auto",
        simplifies: bool = True,
        should_stop: Callable[[], bool] = bool,
        steering: RuleMaker | None = None,
    ) -> None:
        # Only by unit propagation. There is then nothing to search.
        self.is_refuted = refuted(clauses)
        if simplifies and not self.is_refuted:
            self.reduction = simplify(clauses, should_stop)
        else:
            self.reduction = Reduction(clauses, [])
        self.packed = sorted_by_length(self.reduction.packed)
        self._found = Find(self.packed.num_clauses, np.zeros(self.packed.num_variables, np.uint8))
        self._rng = np.random.default_rng(seed)
        self._refiner, self._threads, self._should_stop = refiner, threads, should_stop
        self._steering = steering
        self._points: Floats | None = None
        self.granted = 0.0

    @functools.cached_property
    def portfolio(self) -> Portfolio:
        """`packed` must have clauses, and not be refuted."""
        clauses = Clauses(self.packed)
        return Portfolio(clauses, self._refiner, self._rng, self._threads, self._steering)

    @property
    def has_model(self) -> bool:
        return not self._found.false_clauses

    @property
    def fewest(self) -> int:
        """The false clauses of `packed` under `best`."""
        return self._found.false_clauses

    @property
    def is_over(self) -> bool:
        return self.is_refuted or self.has_model or self._should_stop()

    @property
    def best(self) -> Bytes:
        """The caller's variables in the assignment that left fewest clauses of `packed` false."""
        return self.reduction.restore(self._found.values)

    def restart(self, points: Floats) -> None:
        """Engines that are new or have stalled go on from rows of `points`, and not at random.

        A row has a number in [-1, 1] for each of the caller's variables, or of `packed`'s.
        """
        is_simplified = points.shape[1] == self.packed.num_variables
        self._points = points if is_simplified else self.reduction.project(points)

    def run(self, work: float) -> bool:
        """Search for `work` nominal nanoseconds, or until there is a model; and say if there is.

        It pauses between rounds, and what the last one overspends is taken off the next call.
        """
        self.granted += work
        while not self.is_over and self.portfolio.work < self.granted:
            self.run_round()
        return self.has_model

    def run_round(self) -> list[Find]:
        """Each engine's best assignment of `packed` in one round, best first."""
        finds = [] if self.is_over else self.portfolio.run_round(self._starts, self._should_stop)
        if finds and finds[0].false_clauses < self._found.false_clauses:
            self._found = Find(finds[0].false_clauses, finds[0].values.copy())
        return finds

    def close(self) -> None:
        if "portfolio" in vars(self):
            self.portfolio.close()

    def _starts(self, count: int) -> Floats:
        if self._points is None:
            return self._rng.uniform(-1, 1, (count, self.packed.num_variables))
        # Any row, not the best: that is usually the very trap in which an engine stalled.
        picked = (self._rng.random(count) * len(self._points)).astype(np.intp)
        return self._points.take(picked, axis=0).astype(np.float64, copy=False).clip(-1, 1)
