"""From a formula to many checked models."""

import math
from collections.abc import Callable

from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.formula import annotations_of
from satswarm.problems.sat.sampling.model_set import require_room
from satswarm.problems.sat.sampling.sampler import Sampler
from satswarm.problems.sat.sampling.samples import Samples
from satswarm.problems.sat.scope import AssumptionsLike, Scope, VariablesLike
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks
from satswarm.support.arrays import Words
from satswarm.support.resources import require_memory

# The chains' four rows and the check's one.
_BYTES_PER_VARIABLE = 5 * 64
# The last models are still checked and handed on.
_CHECK_SECONDS_PER_LITERAL = 4e-8


def sample(
    formula: FormulaLike,
    n: int | None,
    *,
    variables: VariablesLike | None = None,
    assumptions: AssumptionsLike = (),
    seed: int | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Samples:
    """Up to `n` distinct models, or with `None` all of them. They are not drawn uniformly.

    >>> found = sample([[1, 2]], None)
    >>> sorted(found), found.exhausted
    ([[-1, 2], [1, -2], [1, 2]], True)

    Models differ on the `variables`, or else on the formula's sampling set, or else on any. The
    `assumptions` are true in each. Both take names and numbers, and `variables="named"` means all
    that have a name and are no helpers. Ctrl-C returns the models so far.
    """
    return Request(formula, n, variables, assumptions, seed, time_limit, threads).run()


class Request:
    """The arguments of `sample`, checked. The clock runs from when the formula is read."""

    def __init__(
        self,
        formula: FormulaLike,
        n: int | None,
        variables: VariablesLike | None,
        assumptions: AssumptionsLike,
        seed: int | None,
        time_limit: float | None,
        threads: int | None,
    ) -> None:
        wanted = checks.optional_whole_number("n", n, 0)
        self._most = math.inf if wanted is None else wanted
        self.seed, _, _, self._threads = checked_budget(seed, None, None, threads, False)
        limit = checks.seconds_limit(time_limit)
        scope = self._scope = Scope(formula, assumptions, on_sampling_set=variables is None)
        self._clock = Clock(limit)
        total, literals = scope.assumed.num_variables, len(scope.assumed.literals)
        require_memory(total, literals, 0, _BYTES_PER_VARIABLE * total)
        self._clock.reserve(_CHECK_SECONDS_PER_LITERAL * literals)
        chosen = scope.sampling_set if variables is None else variables
        self.is_on_all = chosen is None
        self.variables = scope.variables(chosen, "the sampling set")
        if wanted is not None:
            require_room(min(wanted, 1 << min(len(self.variables), 200)), total)

    def run(
        self, on_models: Callable[[Words], bool] | None = None, *, share: bool = True
    ) -> Samples:
        """`on_models` ends the run by returning True. Without `share` it is the chains' control."""
        scope, clock, seed = self._scope, self._clock, self.seed
        count, is_sampled = scope.given.num_variables, scope.marked(self.variables)

        def handed_on(rows: Words) -> None:
            scope.confirm(rows)
            if on_models and on_models(rows):
                clock.stop("callback")

        with clock.catching_interrupts():
            settings = self._most, is_sampled, seed, self._threads, clock, handed_on, share
            rows, stopped_by = Sampler(scope.assumed, *settings).run()
            is_refuted = stopped_by == "exhausted" and not len(rows)
            clash = scope.clash(seed, self._threads, clock) if is_refuted else None
        ending = stopped_by, seed, clock.seconds(), annotations_of(scope.given), clash
        return Samples(rows, count, self.variables.tolist(), *ending)
