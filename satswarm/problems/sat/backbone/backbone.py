"""From a formula to the variables that have one value in every model."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.answers import Status
from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.formula import annotations_of
from satswarm.problems.sat.backbone.search import BackboneSearch
from satswarm.problems.sat.scope import AssumptionsLike, Scope, VariablesLike
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks
from satswarm.support.resources import require_memory

if TYPE_CHECKING:
    from satswarm.problems.sat.clash import Clash


@dataclass(frozen=True)
class Backbone:
    """The `literals` are proved true in every model. Iterating gives them too.

    There are no others unless some variables are `undecided`, as `stopped_by` is then "time" or
    "interrupt" and not "answer". With no model, the `status` is "unsat" and there are none.
    """

    status: Status
    literals: list[int]
    undecided: list[int]
    clash: "Clash | None"
    stopped_by: str
    seed: int = field(compare=False)
    seconds: float = field(compare=False)
    _annotations: Annotations = field(compare=False, repr=False)

    @property
    def true(self) -> list[int]:
        """The variables that are true in every model."""
        return [literal for literal in self.literals if literal > 0]

    @property
    def false(self) -> list[int]:
        return [-literal for literal in self.literals if literal < 0]

    def by_name(self) -> dict[str, bool]:
        return self._annotations.names.values_in(self.literals)

    def __iter__(self) -> Iterator[int]:
        return iter(self.literals)

    def __len__(self) -> int:
        return len(self.literals)


def backbone(
    formula: FormulaLike,
    *,
    variables: VariablesLike | None = None,
    assumptions: AssumptionsLike = (),
    seed: int | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Backbone:
    """The variables that are true in every model, and those that are false in every one.

    >>> found = backbone([[1, 2], [1, -2], [-1, -3]])
    >>> found.true, found.false, list(found)
    ([1], [3], [1, -3])

    It looks at the `variables`, or else at all, and at the models in which the `assumptions` hold.
    Ctrl-C returns what is proved so far.
    """
    seed, _, _, threads = checked_budget(seed, None, None, threads, False)
    limit, scope = checks.seconds_limit(time_limit), Scope(formula, assumptions)
    clock, assumed = Clock(limit), scope.assumed
    require_memory(assumed.num_variables, len(assumed.literals), 0)
    is_asked = scope.marked(scope.variables(variables, "the variables"))
    search = BackboneSearch(
        assumed, is_asked, np.random.default_rng(seed), threads, clock, scope.confirm
    )
    with clock.catching_interrupts():
        search.run()
        is_refuted = search.has_model is False
        clash = scope.clash(seed, threads, clock) if is_refuted else None
    forced = np.flatnonzero(search.forced) + 1
    undecided = [] if is_refuted else (np.flatnonzero(search.open) + 1).tolist()
    is_answered = search.has_model is not None and not undecided
    return Backbone(
        "unsat" if is_refuted else "sat" if search.has_model else "unknown",
        np.where(search.values[forced - 1], forced, -forced).tolist(),
        undecided,
        clash,
        "answer" if is_answered else str(clock.stop_reason()),
        seed,
        clock.seconds(),
        annotations_of(scope.given),
    )
