"""From a formula to a small suite that is checked to hold every possible tuple."""

import contextlib
import math
from collections.abc import Callable
from typing import Any

import numpy as np

from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.formula import annotations_of, signed_literals
from satswarm.cnf.simplify.condensing import Condensed
from satswarm.errors import SettingsError, VerificationError
from satswarm.problems.sat.bit_rows import packed_row
from satswarm.problems.sat.covering.audit.survey import Survey
from satswarm.problems.sat.covering.order import best_first, seconds_for
from satswarm.problems.sat.covering.parameters import CasesLike, ParametersLike
from satswarm.problems.sat.covering.results import Cases, Suite
from satswarm.problems.sat.covering.search import required
from satswarm.problems.sat.covering.search.filling import Filling
from satswarm.problems.sat.covering.search.grid import Kept
from satswarm.problems.sat.covering.search.race import Race
from satswarm.problems.sat.covering.task import Task
from satswarm.problems.sat.covering.witness import witness_of
from satswarm.problems.sat.scope import AssumptionsLike, VariablesLike
from satswarm.support import checks
from satswarm.support.arrays import Bools
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.threads import Threads
from satswarm.support.wording import counted

# It takes the rows so far, and the bound, or None while they are not complete.
OnProgress = Callable[[int, int | None], None]

# With a limit on the rows, the search for a complete suite within it has this much of the time.
# It is not even a good start once the bound is so many times the limit.
_SHARE_FOR_COMPLETING, _HOPELESS = 0.5, 1.5


def cover(
    formula: FormulaLike | ParametersLike,
    strength: int = 2,
    *,
    variables: VariablesLike | None = None,
    assumptions: AssumptionsLike = (),
    forbidden: CasesLike | None = None,
    existing: Any = None,
    rows: int | None = None,
    seed: int | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Suite | Cases:
    """Few models that together hold every pair of literals that any model holds.

    >>> suite = cover([[1, 2], [-1, -2, -3]])
    >>> len(suite), suite.lower_bound, suite.complete
    (5, 5, True)

    `strength` 1 covers single literals, and 3 triples. They are on the `variables`, or else on the
    sampling set, the named variables, or all. The suite begins with the `existing` rows, and has
    at most `rows`. Ctrl-C returns the best so far.

    A dict of parameters and their values gives a dict for each row, and none that is `forbidden`.

    >>> table = {"os": ["linux", "mac"], "bits": [32, 64]}
    >>> cases = cover(table, forbidden=[{"os": "mac", "bits": 32}])
    >>> sorted((case["os"], case["bits"]) for case in cases)
    [('linux', 32), ('linux', 64), ('mac', 64)]
    """
    task = Task(formula, strength, variables, assumptions, forbidden, seed, time_limit, threads)
    return Covering(task, existing, rows).run()


class Covering:
    """One run of `cover`. Its rows are models of the task's `scope.assumed`."""

    def __init__(self, task: Task, existing: Any, rows: int | None) -> None:
        self._task, self._most = task, checks.optional_whole_number("rows", rows, 1)
        self._existing, self._name = task.table([] if existing is None else existing)
        self._kept = len(self._existing.values)
        if self._most and self._most < self._kept:
            kept = counted(self._kept, "row")
            raise SettingsError(f"{self._name} has {kept}, which is more than the {rows} allowed")
        self._threads, self._ending = Threads(task.threads), "stall"
        # As places in the task's `codes`.
        self._clique: list[list[int]] = []

    def run(self, on_progress: OnProgress = lambda *_: None) -> Suite | Cases:
        task, clock = self._task, self._task.clock
        with clock.catching_interrupts(), contextlib.closing(self._threads):
            given = task.completed(self._existing, self._name)
            survey = task.survey(given, self._bytes_for, lambda count: on_progress(count, None))
            # A suite without all the rows that were to be kept is none.
            self._models = survey.models if len(given) == self._kept else given[:0]
            start, held = clock.seconds(), None
            if survey.is_settled and not clock.should_stop():
                held = self._curve(survey.models)[-1]
                # The result is counted in the same way, and ordered.
                rows = min(len(survey.models), self._most or len(survey.models))
                ordering = seconds_for(rows, len(task.codes), task.strength, task.limit)
                clock.reserve(clock.seconds() - start + ordering)
                with (
                    contextlib.suppress(CompilingAbandoned),
                    abandon_compiling_when(clock.should_stop),
                ):
                    self._search(survey, on_progress)
            if self._ending != "bound":
                self._ending = clock.stop_reason() or self._ending
            return self._result(survey, held)

    def _bytes_for(self, literals: int) -> int:
        return required.BYTES_PER_BUNDLE * required.most_bundles(literals, self._task.strength)

    def _curve(self, models: Bools) -> list[int]:
        return self._task.curve(self._task.holds(models), self._threads)

    def _search(self, survey: Survey, on_progress: OnProgress) -> None:
        task, clock, most = self._task, self._task.clock, self._most or math.inf
        assert survey.core is not None
        assert survey.census is not None
        census, marked = survey.census, survey.core.num_marked
        inner = required.merged(census.packed, marked, census.models, task.strength)
        core = survey.core.followed_by(inner)
        kept = Kept(self._kept, core.marks(task.scope.marked(self._existing.variables)))
        race = Race(core, complete := core.project(survey.models), kept, task.strength)

        def should_stop() -> bool:
            is_late = clock.seconds() > _SHARE_FOR_COMPLETING * clock.limit
            is_in_vain = race.fewest > _HOPELESS * most or (is_late and len(race.best) > most)
            return is_in_vain or clock.should_stop()

        def on_turn() -> None:
            on_progress(len(race.best), race.fewest)

        try:
            race.run(task.rng, self._threads, task.threads, should_stop, on_turn)
        finally:
            places = {code: at for at, code in enumerate(core.images[task.literals].tolist())}
            self._clique = [[places[code] for code in set(each)] for each in race.witness.tolist()]
            self._models = core.restore(race.best)
        if len(race.best) <= min(race.fewest, most):
            self._ending = "bound"
        elif len(race.best) > most and not clock.should_stop():
            filling = Filling(core, core.images[task.codes], task.strength, complete, kept)
            self._fill(filling, core, on_progress)

    def _fill(self, filling: Filling, core: Condensed, on_progress: OnProgress) -> None:
        task, self._models = self._task, self._ordered()

        def should_stop() -> bool:
            on_progress(len(self._models), None)
            return task.clock.should_stop()

        start = core.project(self._models)
        best = filling.run(start, task.rng, self._threads, task.threads, should_stop)
        self._models = core.restore(best)

    def _ordered(self) -> Bools:
        task, holds = self._task, self._task.holds(self._models)
        order = best_first(holds, self._kept, task.strength, task.limit, task.rng)
        return self._models[order[: self._most]]

    def _result(self, survey: Survey, held: int | None) -> Suite | Cases:
        """`held` is the number of tuples in the survey's models, if they were counted."""
        task, models = self._task, survey.checked(self._ordered())
        curve, is_cut = self._curve(models), len(models) == self._most
        if held is None:
            held = ([0, *self._curve(survey.models)] if is_cut or not curve else curve)[-1]
        if curve and (curve[-1] > held or (curve[-1] < held and not is_cut)):
            raise VerificationError(f"the suite holds {curve[-1]} tuples, where {held} are known")
        given = self._existing
        if curve and not np.array_equal(models[: self._kept, given.variables - 1], given.values):
            raise VerificationError("a row that was to be kept has changed")
        witness = witness_of(task, self._clique, np.vstack([survey.models, models]))
        facts = task.facts(survey, curve, held, self._ending)
        facts |= {"witness": witness, "kept": self._kept}
        rows = models[:, : task.scope.given.num_variables]
        if task.parameters:
            return Cases(**facts, _cases=[task.parameters.case(signed_literals(x)) for x in rows])
        return Suite(packed_row(rows), rows.shape[1], annotations_of(task.scope.given), **facts)
