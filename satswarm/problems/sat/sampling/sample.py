"""From a formula to many checked models."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from satswarm.cnf.annotations import AnnotatedFormula, sampling_set
from satswarm.cnf.constraints import Constraints
from satswarm.cnf.containers import listed, require_whole
from satswarm.cnf.dimacs import FormulaLike, as_formula
from satswarm.cnf.formula import Formula, with_units
from satswarm.errors import InputError
from satswarm.problems.sat.sampling.model_set import require_room, unpacked_rows
from satswarm.problems.sat.sampling.sampler import Sampler
from satswarm.problems.sat.sampling.samples import Samples
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks
from satswarm.support.arrays import Words
from satswarm.support.resources import require_memory
from satswarm.support.wording import counted

# The chains' three rows and the check's one, as so many of a swarm's coordinates.
_COORDINATES_PER_VARIABLE = 7


def sample(
    formula: FormulaLike,
    n: int | None,
    *,
    variables: Iterable[int] | None = None,
    assumptions: Iterable[int] = (),
    seed: int | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Samples:
    """Up to `n` distinct models, or with `None` all of them. They are not drawn uniformly.

    >>> found = sample([[1, 2]], None)
    >>> sorted(found), found.exhausted
    ([[-1, 2], [1, -2], [1, 2]], True)

    Models differ on the `variables`, or else on those of the file's `c ind` or `c p show` lines, or
    else on any. The `assumptions` are true in each. Ctrl-C returns the models so far.
    """
    return Request(formula, n, variables, assumptions, seed, time_limit, threads).run()


class Request:
    """The arguments of `sample`, checked."""

    def __init__(
        self,
        formula: FormulaLike,
        n: int | None,
        variables: Iterable[int] | None,
        assumptions: Iterable[int],
        seed: int | None,
        time_limit: float | None,
        threads: int | None,
    ) -> None:
        wanted = checks.optional_whole_number("n", n, 0)
        self._most = math.inf if wanted is None else wanted
        self.seed, _, _, self._threads = checked_budget(seed, None, None, threads, False)
        self._limit = checks.seconds_limit(time_limit)
        self._constraints = Constraints()
        given = as_formula(self._constraints.taken_from(formula))
        if variables is None and isinstance(given, AnnotatedFormula):
            variables = sampling_set(given.comments)
        elif variables is None and (variables := sampling_set(getattr(formula, "comments", ()))):
            # PySAT's `CNF` keeps a file's comments, but forgets the variables of no clause.
            given = Formula(given.literals, given.offsets, max(given.num_variables, *variables))
        count = (given := self._constraints.declared_in(given)).num_variables
        encoded = self._constraints.added_to(given)
        total = encoded.num_variables
        require_memory(total, len(encoded.literals), _COORDINATES_PER_VARIABLE * total)
        self.variables = list(range(1, count + 1))
        if variables is not None:
            self.variables = sorted({*_within(given, variables, "the sampling set", 1)})
        self._formula = with_units(encoded, _within(given, assumptions, "the assumptions", -count))
        if wanted is not None:
            require_room(min(wanted, 1 << min(len(self.variables), 200)), total)

    def run(
        self, on_models: Callable[[Words], bool] | None = None, *, share: bool = True
    ) -> Samples:
        """`on_models` ends the run by returning True. Without `share` it is the chains' control."""
        count, clock = self._constraints.num_variables, Clock(self._limit)
        is_sampled = np.zeros(self._formula.num_variables, bool)
        is_sampled[np.array(self.variables, np.int64) - 1] = True

        def handed_on(rows: Words) -> None:
            if self._constraints:
                self._constraints.confirm(unpacked_rows(rows, count))
            if on_models and on_models(rows):
                clock.stop("callback")

        with clock.catching_interrupts():
            settings = self._most, is_sampled, self.seed, self._threads, clock, handed_on, share
            rows, stopped_by = Sampler(self._formula, *settings).run()
        return Samples(rows, count, self.variables, stopped_by, self.seed, clock.seconds())


def _within(formula: Formula, given: Iterable[int], what: str, least: int) -> list[int]:
    numbers = listed(given, f"{what} must be a list of whole numbers")
    require_whole(numbers, what)
    for stray in (x for x in numbers if not (x and least <= x <= formula.num_variables)):
        size = counted(formula.num_variables, "variable")
        raise InputError(f"{stray} cannot stand in {what}, as the formula has {size}, from 1 up")
    return list(map(int, numbers))
