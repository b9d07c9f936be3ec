"""The class that stands in for `pysat.solvers.Solver`."""

import math
import time
from array import array
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from satswarm.cdcl.cadical import Cadical
from satswarm.cnf.containers import is_plain
from satswarm.cnf.dimacs import as_formula
from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, SettingsError
from satswarm.problems.sat.incremental import constraints
from satswarm.problems.sat.incremental.numbering import Numbering
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks

if TYPE_CHECKING:
    from satswarm.problems.sat.interleaving import Interleaving

# A question that takes no more conflicts than this is easy, and CaDiCaL's alone.
_EASY_CONFLICTS = 1000
# They cannot be interrupted, so a larger formula gets fewer in proportion, down to a tenth.
_SMALL_LITERALS = 20_000
# PySAT's switches that change only how fast a solver is, or that enable what is always on here.
_HARMLESS_OPTIONS = ("incr", "warm_start", "native_card")


class Solver:
    """An incremental SAT solver with the interface of `pysat.solvers.Solver`.

    >>> with Solver(bootstrap_with=[[1, 2], [-1, 2]]) as solver:
    ...     solver.solve(assumptions=[-2]), solver.get_core(), solver.solve([1]), solver.get_model()
    (False, [-2], True, [1, 2])

    CaDiCaL answers easy questions, and the engines join in on hard ones, with up to `threads`
    threads. A `seed` makes the answers repeatable. `name` is accepted, and changes nothing.
    """

    def __init__(
        self,
        name: str | None = None,
        bootstrap_with: Any = None,
        use_timer: bool = False,
        *,
        seed: int | None = None,
        threads: int | None = None,
        **options: Any,
    ) -> None:
        if not isinstance(name, str | None):
            raise SettingsError("the first argument is a name; give clauses as bootstrap_with=")
        for option, value in options.items():
            if option == "with_proof" and value:
                raise NotImplementedError("for a proof, call satswarm.solve(formula, proof=FILE)")
            if option not in (*_HARMLESS_OPTIONS, "with_proof"):
                raise TypeError(f"unexpected keyword argument {option!r}")
        self.seed, _, _, self._threads = checked_budget(seed, None, None, threads, False)
        self._cadical: Cadical | None = Cadical()
        self._numbering, self._literals, self._offsets = Numbering(), array("i"), array("q", [0])
        self._question: Interleaving | None = None
        self._questions = 0
        self._status: bool | None = None
        # The last answer's model or core stays in CaDiCaL until it is wanted, or would be lost.
        self._witness: list[int] | None = None
        self._unread: list[int] | None = None
        self._budget, self._is_interrupted = math.inf, False
        self._uses_timer, self._seconds, self._all_seconds = use_timer, 0.0, 0.0
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)

    def add_clause(self, clause: Iterable[Any], no_return: bool = True) -> bool | None:
        """A clause, or `[literals, k]` for `add_atmost`."""
        if isinstance(clause, list | tuple) and clause and isinstance(clause[0], list | tuple):
            return self.add_atmost(clause[0], clause[1], clause[2] if clause[2:] else (), no_return)
        self._keep_witness()
        return self._add([self._numbering.inward(clause)], no_return)

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Clauses, PySAT's `CNF` or `CNFPlus`, or anything else that `satswarm.solve` takes."""
        if hasattr(formula, "atmosts"):
            formula = [*formula.clauses, *formula.atmosts]
        elif not is_plain(formula):
            formula = as_formula(formula)
        outcomes = [self.add_clause(clause, False) for clause in formula]
        return None if no_return else all(outcomes)

    def add_atmost(
        self, lits: Iterable[int], k: int, weights: Sequence[int] = (), no_return: bool = True
    ) -> bool | None:
        """At most `k` of the literals are true, or their `weights` sum to at most `k`."""
        self._keep_witness()
        literals = self._numbering.inward(lits)
        return self._add(
            constraints.at_most(literals, k, weights, self._numbering.helpers), no_return
        )

    def add_xor_clause(self, lits: Iterable[int], value: bool = True) -> None:
        """An odd number of the literals are true, or with `value=False` an even number."""
        self._keep_witness()
        literals = self._numbering.inward(lits)
        self._add(constraints.parity(literals, bool(value), self._numbering.helpers), True)

    def solve(self, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model in which the `assumptions` are true. Only Ctrl-C stops it."""
        return self._ask(assumptions, math.inf, None)

    def solve_limited(
        self,
        assumptions: Iterable[int] = (),
        expect_interrupt: bool = False,
        time_limit: float | None = None,
    ) -> bool | None:
        """As `solve`, but None after `time_limit` seconds, `conf_budget` or `interrupt`."""
        clock = Clock(checks.seconds_limit(time_limit))
        budget, self._budget = self._budget, math.inf
        return self._ask(assumptions, budget, clock)

    def conf_budget(self, budget: int = -1) -> None:
        """CaDiCaL's conflicts in the next `solve_limited`. With 0 or less there is no limit."""
        self._budget = budget if budget > 0 else math.inf

    def interrupt(self) -> None:
        """From any thread: `solve_limited` gives up, now and until `clear_interrupt`."""
        self._is_interrupted = True

    def clear_interrupt(self) -> None:
        self._is_interrupted = False

    def get_status(self) -> bool | None:
        return self._status

    def get_model(self) -> list[int] | None:
        """After a true answer: a literal for each variable."""
        return self._read_witness() if self._status else None

    def get_core(self) -> list[int] | None:
        """After a false answer: assumptions that cannot all hold, or None if none is to blame."""
        return self._read_witness() if self._status is False else None

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or its values on the `projection`, once. Each is then forbidden for good."""
        assumptions, projection = list(assumptions), list(projection)
        if not all(0 < variable <= self._numbering.count for variable in projection):
            raise InputError("a projection must list variables of the formula")
        while self.solve(assumptions):
            model = self._read_witness() or []
            model = [model[variable - 1] for variable in projection] or model
            self._add([self._numbering.inward([-literal for literal in model])], True)
            yield model

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """The signs that CaDiCaL tries first."""
        self._keep_witness()
        if self._cadical:
            self._cadical.prefer(self._numbering.inward(literals))

    def nof_vars(self) -> int | None:
        """The highest variable that has been named. Helper variables do not count."""
        return self._numbering.count if self._cadical else None

    def nof_clauses(self) -> int | None:
        """As in PySAT, those that the solver holds after its own simplification."""
        return self._cadical.clause_count() if self._cadical else None

    def accum_stats(self) -> dict[str, int] | None:
        """CaDiCaL's restarts, conflicts, decisions and propagations."""
        return self._cadical.statistics() if self._cadical else None

    def time(self) -> float | None:
        """With `use_timer`, the processor's seconds in the last call."""
        return self._seconds if self._cadical else None

    def time_accum(self) -> float | None:
        return self._all_seconds if self._cadical else None

    def supports_atmost(self) -> bool:
        return True

    def delete(self) -> None:
        """Free the memory. As in PySAT, later calls do nothing and give None."""
        self._forget_question()
        self._cadical = self._status = self._witness = self._unread = None
        del self._literals[:], self._offsets[1:]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __del__(self) -> None:
        if "_question" in vars(self):
            self._forget_question()

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            from pysat.solvers import Solver as Original

            if name.startswith("_") or not hasattr(Original, name):
                raise AttributeError(f"'Solver' object has no attribute {name!r}")

            def lacking(*_: object, **__: object) -> None:
                raise NotImplementedError(f"satswarm.Solver has no {name}; PySAT's solvers do")

            return lacking

    def _add(self, clauses: Iterable[list[int]], no_return: bool) -> bool | None:
        if not self._cadical:
            return None
        self._forget_question()
        is_consistent = True
        for clause in clauses:
            self._literals.extend(clause)
            self._offsets.append(len(self._literals))
            is_consistent &= self._cadical.add(clause)
        return None if no_return else is_consistent

    def _ask(self, given: Iterable[int], budget: float, clock: Clock | None) -> bool | None:
        if not self._cadical:
            return None
        assumptions = self._numbering.inward(given)
        self._status = self._witness = self._unread = None
        if clock and self._is_interrupted:
            return None
        began = time.process_time() if self._uses_timer else 0
        if not (self._question and self._question.assumptions == assumptions):
            self._forget_question()
            easy = _EASY_CONFLICTS / min(10, 1 + len(self._literals) // _SMALL_LITERALS)
            status = self._cadical.solve(assumptions, conflicts := math.ceil(min(easy, budget)))
            budget -= conflicts
        else:
            status = None
        if status is None and budget > 0:
            status = self._ask_all(self._cadical, assumptions, budget, clock)
        if status is not None and self._witness is None:
            self._unread = assumptions
        self._status = status
        if self._uses_timer:
            self._seconds = time.process_time() - began
            self._all_seconds += self._seconds
        return status

    def _ask_all(
        self,
        cadical: Cadical,
        assumptions: list[int],
        budget: float,
        clock: Clock | None,
    ) -> bool | None:
        from satswarm.problems.sat.interleaving import Interleaving

        if not self._question:
            self._questions += 1
            rng = np.random.default_rng([self.seed, self._questions])
            arrays = np.array(self._literals), np.array(self._offsets)
            clauses = Formula(*arrays, self._numbering.total)
            self._question = Interleaving(cadical, clauses, assumptions, rng, self._threads)
        try:
            status = self._question.answer(
                budget, lambda: bool(clock and (self._is_interrupted or clock.should_stop()))
            )
        except BaseException:  # An engine may have been left in mid-step.
            self._forget_question()
            raise
        if self._question.model is not None:
            self._witness = self._numbering.outward(self._question.model)
        if status is not None:
            self._forget_question()
        return status

    def _read_witness(self) -> list[int] | None:
        self._keep_witness()
        return None if self._witness is None else self._witness.copy()

    def _keep_witness(self) -> None:
        if (assumptions := self._unread) is not None and self._cadical:
            self._unread = None
            if self._status:
                self._witness = self._numbering.outward(self._cadical.model())
            elif (core := self._cadical.core(assumptions)) is not None:
                self._witness = self._numbering.core_outward(core)

    def _forget_question(self) -> None:
        if self._question:
            self._question.close()
            self._question = None
