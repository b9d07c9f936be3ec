"""What `cover` and `coverage` share: their checked arguments, and the survey of the tuples."""

from collections.abc import Callable, Mapping
from itertools import accumulate
from math import factorial
from typing import Any

import numpy as np

from satswarm.cnf.simplify.condensing import values_of
from satswarm.errors import InputError, SettingsError
from satswarm.problems.sat.covering.audit import open_tuples
from satswarm.problems.sat.covering.audit.survey import Survey
from satswarm.problems.sat.covering.audit.table import first_held
from satswarm.problems.sat.covering.parameters import CasesLike, Parameters
from satswarm.problems.sat.covering.results import TUPLE_NAMES
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.scope import AssumptionsLike, Scope, VariablesLike, settled
from satswarm.problems.sat.tables.checking import first_fault
from satswarm.problems.sat.tables.reading import table_in
from satswarm.problems.sat.tables.table import ModelTable
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks
from satswarm.support.arrays import Bools, Longs
from satswarm.support.resources import require_bytes, require_memory
from satswarm.support.threads import Threads
from satswarm.support.wording import counted

# For the counts and the order that follow a search.
_SECONDS_PER_TUPLE = 4e-10


class Task:
    """The tuples have `strength` literals, or fewer if there are fewer `variables`.

    `choice` says where those come from. The clock runs from when the formula is read.
    """

    def __init__(
        self,
        formula: Any,
        strength: int,
        variables: VariablesLike | None,
        assumptions: AssumptionsLike,
        forbidden: CasesLike | None,
        seed: int | None,
        time_limit: float | None,
        threads: int | None,
    ) -> None:
        if checks.whole_number("strength", strength, 1) not in TUPLE_NAMES:
            raise SettingsError(f"strength must be 1, 2 or 3, not {strength}")
        self.limit = checks.seconds_limit(time_limit)
        self.parameters: Parameters | None = None
        if isinstance(formula, Mapping):
            if variables is not None or settled(assumptions):
                raise SettingsError("a table takes no variables or assumptions; list fewer values")
            self.parameters = Parameters(formula, () if forbidden is None else forbidden)
            # Each process that collects a test must get the same cases.
            formula, seed = self.parameters.formula, 0 if seed is None else seed
            threads = 1 if threads is None else threads
        elif forbidden is not None:
            raise SettingsError("forbidden goes with a table of parameters; a formula has clauses")
        self.seed, _, _, self.threads = checked_budget(seed, None, None, threads, False)
        self.scope = scope = Scope(formula, assumptions, on_sampling_set=variables is None)
        self.clock, self.rng = Clock(self.limit), np.random.default_rng(self.seed)
        require_memory(scope.assumed.num_variables, len(scope.assumed.literals), 0)
        self.choice, wanted = _choice(scope, variables)
        self.variables = scope.variables(wanted, "the variables to cover")
        if not len(self.variables):
            raise InputError("there is no variable to cover")
        self.strength = min(int(strength), len(self.parameters or self.variables))
        self.literals: Longs = np.ravel([2 * self.variables - 2, 2 * self.variables - 1], "F")
        # The literals that count. Of a table those are the values, and not their absence.
        self.codes = self.literals[::2] if self.parameters else self.literals

    def holds(self, models: Bools) -> Bools:
        return values_of(self.codes, models)

    def curve(self, holds: Bools, threads: Threads) -> list[int]:
        """The number of tuples after each row."""
        return list(accumulate(first_held(holds, self.strength, threads)))

    def table(self, suite: Any) -> tuple[ModelTable, str]:
        """The user's rows, and what to call them."""
        if self.parameters:
            return self.parameters.table_of(suite), "the suite"
        return table_in(suite, self.scope.given)

    def completed(self, table: ModelTable, name: str) -> Bools:
        """A model for each row, as far as the time allows. A row that has none is refused."""
        formula = self.scope.assumed
        if len(table.variables) == formula.num_variables:
            self._refuse_faults(table, name, 0, len(table.values))
            return table.values.take(np.argsort(table.variables), axis=1)
        models, questions = [], Questions(formula, self.rng, self.threads, self.clock)
        for row in range(len(table.values)):
            if (answer := questions.ask(table.literals(row))) is None:
                break
            if not answer:
                self._refuse_faults(table, name, row, row + 1)
            models.append(questions.model)
        return np.array(models, bool).reshape(-1, formula.num_variables)

    def survey(
        self, given: Bools, more_bytes: Callable[[int], int], on_models: Callable[[int], None]
    ) -> Survey:
        """`more_bytes` is what the caller will need, for so many literals that matter."""
        survey = Survey(
            self.scope, self.variables, self.strength, self.rng, self.threads, self.clock
        )

        def require_room(literals: int) -> None:
            size = self.strength
            own = open_tuples.BYTES_PER_BUNDLE * open_tuples.most_bundles(literals, size)
            pairs = len(self.codes) ** 2 // 6 * (size > 1)
            task = (
                f"covering the {TUPLE_NAMES[size]}s of {counted(len(self.variables), 'variable')}"
            )
            advice = "choose fewer variables, or a lower strength"
            require_bytes(pairs + max(own, more_bytes(literals)), task, advice)
            self.clock.reserve(_SECONDS_PER_TUPLE * literals**size / factorial(size))

        survey.run(survey.checked(given), require_room, on_models)
        return survey

    def facts(self, survey: Survey, curve: list[int], held: int, ending: str) -> dict[str, Any]:
        """The fields of a `Measure`. The survey's models hold `held` tuples."""
        possible, clash = survey.most_possible(held), None
        if self.parameters:
            possible = min(possible, self.parameters.count_tuples(self.strength))
        if survey.is_refuted:
            clash, ending = self.scope.clash(self.seed, self.threads, self.clock), "answer"
        return {
            "status": "unsat" if survey.is_refuted else "sat" if len(survey.models) else "unknown",
            "strength": self.strength,
            "variables": list(self.parameters or self.variables.tolist()),
            "curve": curve,
            "possible": possible,
            "undecided": possible - held,
            "stopped_by": ending,
            "clash": clash,
            "seed": self.seed,
            "seconds": self.clock.seconds(),
        }

    def _refuse_faults(self, table: ModelTable, name: str, first: int, end: int) -> None:
        formula = self.scope.assumed
        if not (fault := first_fault(formula, table._replace(values=table.values[first:end]))):
            return
        if self.parameters:
            cause = "it has a forbidden combination, or leads to one"
        elif fault.clause is not None and fault.clause >= self.scope.encoded.num_clauses:
            spelled = self.scope.given.names.spelled(formula.clause(fault.clause)[0])
            cause = f"it goes against the assumption {spelled}"
        else:
            cause = fault.cause(formula)
        raise InputError(f"{name}: {table.place(first + fault.row)} is not valid: {cause}")


def _choice(scope: Scope, wanted: VariablesLike | None) -> tuple[str, VariablesLike | None]:
    if wanted is not None:
        return "those that were asked for", wanted
    if scope.sampling_set is not None:
        return "the sampling set", scope.sampling_set
    if named := scope.given.names.without_helpers:
        return "the named ones", named
    return "all, as there is no sampling set and no name", None
