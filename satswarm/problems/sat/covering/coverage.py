"""Measure a suite from anywhere."""

import contextlib
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.packed import literals_of
from satswarm.errors import InputWarning
from satswarm.problems.sat.covering.audit import missing
from satswarm.problems.sat.covering.parameters import CasesLike, ParametersLike
from satswarm.problems.sat.covering.results import Coverage
from satswarm.problems.sat.covering.task import Task
from satswarm.problems.sat.scope import AssumptionsLike, VariablesLike
from satswarm.support.threads import Threads
from satswarm.support.wording import some_of

_MOST_SHOWN = 3


def coverage(
    formula: FormulaLike | ParametersLike,
    suite: Any,
    strength: int = 2,
    *,
    variables: VariablesLike | None = None,
    assumptions: AssumptionsLike = (),
    forbidden: CasesLike | None = None,
    seed: int | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Coverage:
    """How many of the possible tuples a suite holds, and which it lacks.

    >>> found = coverage([[1, 2]], [[1, 2], [1, -2]])
    >>> found.covered, found.possible, list(found.missing())
    (2, 3, [(-1, 2)])

    `suite` is a `.csv` or `.npy` file, a data frame, an array, or a list of models or of dicts. A
    row that is part of no model is refused. The other arguments are those of `cover`.
    """
    task = Task(formula, strength, variables, assumptions, forbidden, seed, time_limit, threads)
    return measured(task, suite)


def measured(task: Task, suite: Any) -> Coverage:
    (table, name), names = task.table(suite), task.scope.given.names
    absent = np.setdiff1d(task.variables, table.variables).tolist()
    if absent and len(table.values) and not task.parameters:
        listed = some_of(list(map(names.heading, absent)), _MOST_SHOWN)
        remark = f"{name} has no column for {listed}; no row counts as giving those a value"
        warnings.warn(remark, InputWarning, stacklevel=3)
    with task.clock.catching_interrupts(), contextlib.closing(Threads(task.threads)) as threads:
        given = task.completed(table, name)
        survey = task.survey(given, lambda _: 0, lambda _: None)
        stated = task.holds(given) & np.isin(task.codes // 2 + 1, table.variables)
        found = task.holds(survey.models)
        held = task.curve(np.vstack([stated, found]), threads)
        ending = "answer" if survey.is_settled else str(task.clock.stop_reason())
        facts = task.facts(survey, held[: len(given)], [0, *held][-1], ending)
    literals = literals_of(task.codes)

    def lacking() -> Iterator[tuple[int, ...]]:
        for some in missing.listed(stated, found, task.strength):
            yield from map(tuple, literals[some].tolist())

    by_name = task.parameters.case if task.parameters else names.values_in
    return Coverage(**facts, _missing=lacking, _by_name=by_name)
