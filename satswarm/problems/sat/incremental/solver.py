"""The class that stands in for `pysat.solvers.Solver`."""

import contextlib
import itertools
import math
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import IO, Any, NoReturn, Self

from satswarm.cdcl.pace import Pace
from satswarm.cdcl.turns import Budget
from satswarm.cnf import encodings
from satswarm.cnf.at_most import AtMost
from satswarm.cnf.containers import is_plain, type_name
from satswarm.cnf.dimacs import as_formula
from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, SettingsError
from satswarm.problems.sat.incremental import names
from satswarm.problems.sat.incremental.oracle import Oracle
from satswarm.problems.sat.incremental.propagators import PropagatorMethods
from satswarm.search.clock import Clock
from satswarm.search.plan import checked_budget
from satswarm.support import checks

# `incr` and `warm_start` change only how fast PySAT's solvers are.
_OPTIONS = "incr", "warm_start", "native_card", "with_proof", "sync_with"


def _lacking(name: str) -> Callable[..., NoReturn]:
    def method(*_: object, **__: object) -> NoReturn:
        raise NotImplementedError(f"satswarm.Solver has no {name}, as CaDiCaL 1.9 has none")

    return method


class Solver(PropagatorMethods):
    """An incremental SAT solver with the interface of `pysat.solvers.Solver`.

    >>> with Solver(bootstrap_with=[[1, 2], [-1, 2]]) as solver:
    ...     solver.solve(assumptions=[-2]), solver.get_core(), solver.solve([1]), solver.get_model()
    (False, [-2], True, [1, 2])

    CaDiCaL answers easy questions, and the engines join in on hard ones, with up to `threads`
    threads. A `seed` makes the answers repeatable. `name` chooses no solver, but where PySAT's
    solvers differ in what they tell a program, this one answers as the named one would.
    """

    _oracle: Oracle | None = None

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
        self.seed, _, _, self._threads = checked_budget(seed, None, None, threads, False)
        self.new(name, bootstrap_with, use_timer, **options)

    def new(
        self,
        name: str | None = None,
        bootstrap_with: Any = None,
        use_timer: bool = False,
        **options: Any,
    ) -> None:
        """Begin again after `delete`. As in PySAT, it does nothing before that."""
        if not isinstance(name, str | None):
            raise SettingsError("the first argument is a name; give clauses as bootstrap_with=")
        for stray in (option for option in options if option not in _OPTIONS):
            raise TypeError(f"unexpected keyword argument {stray!r}")
        if self._oracle:
            return
        self._proof: IO[bytes] | None = None
        if options.get("with_proof"):
            self._proof = tempfile.TemporaryFile(buffering=0)  # noqa: SIM115 (CaDiCaL closes it)
        self._oracle, self._name = Oracle(self.seed, self._threads, self._proof), name
        self._limits: dict[str, int] = {}
        self._is_interrupted, self._model_size = False, 0
        self._uses_timer, self._seconds, self._all_seconds = use_timer, 0.0, 0.0
        is_native = options.get("native_card") and getattr(bootstrap_with, "atmosts", None)
        self._is_atmost_active = bool(is_native and names.takes_native_card(name))
        self._pool: Any = None
        if bootstrap_with is not None:
            self.append_formula(bootstrap_with)
        if options.get("sync_with") is not None and names.takes_a_pool(name):
            self.attach_vpool(options["sync_with"])

    def add_clause(self, clause: Iterable[Any], no_return: bool = True) -> bool | None:
        """A clause, or `[literals, k]` for `add_atmost`.

        Without `no_return`, the result is False once unit propagation refutes the clauses.
        """
        if not (oracle := self._oracle):
            return None
        try:
            literals = oracle.numbering.inward(clause)
        except InputError:
            if not _is_constraint(clause):
                raise
            lits, k, *weights = clause
            return self.add_atmost(lits, k, weights[0] if weights else (), no_return)
        oracle.add(literals)
        return None if no_return else self._is_consistent(oracle)

    def append_formula(self, formula: Any, no_return: bool = True) -> bool | None:
        """Clauses, PySAT's `CNF` or `CNFPlus`, or anything else that `satswarm.solve` takes."""
        if not (oracle := self._oracle):
            return None
        if is_plain(formula) and not isinstance(formula, Formula):
            count = self._append(oracle, formula)
        elif hasattr(formula, "from_clauses") and hasattr(formula, "nv"):  # PySAT ignores `nv`.
            count = self._append(oracle, formula.clauses)
            count += self._append(oracle, getattr(formula, "atmosts", []))
        else:
            formula = as_formula(formula)
            oracle.numbering.declare(formula.num_variables, len(formula.literals))
            count = sum(self._append(oracle, block) for block in formula.blocks())
        return None if no_return or not count else self._is_consistent(oracle)

    def add_atmost(
        self,
        lits: Iterable[int],
        k: int,
        weights: Sequence[int] | Mapping[int, int] = (),
        no_return: bool = True,
    ) -> bool | None:
        """At most `k` of the literals are true, or their `weights` sum to at most `k`."""
        if not (oracle := self._oracle):
            return None
        self._refuse_under_proof("add_atmost")
        given = AtMost.read(lits, k, weights)
        own = given._replace(literals=oracle.numbering.inward(given.literals))
        oracle.extend(*_flat(encodings.at_most(own, oracle.numbering.helpers)))
        return None if no_return else self._is_consistent(oracle)

    def add_xor_clause(self, lits: Iterable[int], value: bool = True) -> None:
        """An odd number of the literals are true, or with `value=False` an even number."""
        if oracle := self._oracle:
            self._refuse_under_proof("add_xor_clause")
            literals = oracle.numbering.inward(lits)
            for clause in encodings.parity(literals, bool(value), oracle.numbering.helpers):
                oracle.add(clause)

    def supports_atmost(self) -> bool:
        """As the named solver says, since RC2 is far slower on a yes. `add_atmost` always works."""
        return self._is_atmost_active or names.has_native_atmost(self._name)

    def activate_atmost(self) -> None:
        self._is_atmost_active = True

    def solve(self, assumptions: Iterable[int] = ()) -> bool | None:
        """Whether there is a model in which the `assumptions` are true. Only Ctrl-C stops it."""
        return self._ask(assumptions, {}, None)

    def solve_limited(
        self,
        assumptions: Iterable[int] = (),
        expect_interrupt: bool = False,
        time_limit: float | None = None,
    ) -> bool | None:
        """As `solve`, but None after `time_limit` seconds, a budget or `interrupt`."""
        clock = Clock(checks.seconds_limit(time_limit))
        limits, self._limits = self._limits, {}
        if self._oracle and self._is_interrupted:
            self._oracle.forget_answer()
            return None
        pace = Pace(lambda: self._is_interrupted or clock.should_stop(), clock.seconds_left)
        return self._ask(assumptions, limits, pace)

    def conf_budget(self, budget: int = -1) -> None:
        """CaDiCaL's conflicts in the next `solve_limited`. With 0 or less there is no limit."""
        self._limit("conflicts", budget)

    def dec_budget(self, budget: int = -1) -> None:
        """Likewise its decisions."""
        self._limit("decisions", budget)

    def prop_budget(self, budget: int = -1) -> None:
        """Likewise its propagations, which are counted only at conflicts."""
        self._limit("propagations", budget)

    def interrupt(self) -> None:
        """From any thread: `solve_limited` gives up, now and until `clear_interrupt`."""
        self._is_interrupted = True

    def clear_interrupt(self) -> None:
        self._is_interrupted = False

    def propagate(
        self, assumptions: Iterable[int] = (), phase_saving: int = 0
    ) -> tuple[bool, list[int]] | None:
        """Whether unit propagation meets no conflict, and the literals that it makes true."""
        if not (oracle := self._oracle):
            return None
        began, own = time.process_time(), oracle.numbering.inward(assumptions)
        oracle.keep_witness()
        holds, implied = oracle.cadical.propagate(own, phase_saving)
        self._count_time(began)
        return holds, oracle.numbering.outward(implied)

    def get_status(self) -> bool | None:
        return self._oracle.status if self._oracle else None

    def get_model(self) -> list[int] | None:
        """After a true answer: a literal for each variable."""
        if not (self._oracle and self._oracle.status):
            return None
        model = self._oracle.keep_witness() or []
        return self._oracle.numbering.model_outward(model, self._model_size)

    def get_core(self) -> list[int] | None:
        """After a false answer: assumptions that cannot all hold, or None if none is to blame."""
        if not (self._oracle and self._oracle.status is False):
            return None
        core = self._oracle.keep_witness()
        return None if core is None else self._oracle.numbering.outward(core.copy())

    def get_proof(self) -> list[str] | None:
        """With `with_proof`, the lines of the DRUP proof so far."""
        if not (self._oracle and self._proof):
            return None
        self._oracle.cadical.flush_proof()
        self._proof.seek(0)
        return list(
            map(self._oracle.numbering.line_outward, self._proof.read().decode().splitlines())
        )

    def enum_models(
        self, assumptions: Iterable[int] = (), projection: Iterable[int] = ()
    ) -> Iterator[list[int]]:
        """Each model, or its values on the `projection`, once. Each is then forbidden for good."""
        if not (oracle := self._oracle):
            return
        assumptions, projection = list(assumptions), list(projection)
        oracle.numbering.inward(assumptions)
        self.sync_vars()
        if not all(0 < variable <= oracle.numbering.count for variable in projection):
            raise InputError("a projection must list variables of the formula or the assumptions")
        own = oracle.numbering.inward(projection)
        while self.solve(assumptions):
            model = oracle.numbering.values_outward(oracle.keep_witness() or [], own)
            model = model or self.get_model() or []
            self.add_clause([-literal for literal in model])
            yield model

    def set_phases(self, literals: Iterable[int] = (), hard: bool = False) -> None:
        """Every later decision on their variables takes these signs. CaDiCaL then answers alone."""
        if self._oracle:
            self._oracle.prefer(self._oracle.numbering.inward(literals))

    def configure(self, parameters: Mapping[str, int]) -> None:
        """CaDiCaL's options, by name. It then answers alone."""
        for stray in (name for name in parameters if not name.isalnum()):
            raise NotImplementedError(f"{stray!r} is none of CaDiCaL's options")
        if self._oracle:
            self._oracle.configure(dict(parameters))

    def start_mode(self, warm: bool = False) -> None:
        """A warm start changes only how fast PySAT's solvers are, and nothing here."""

    def attach_vpool(self, vpool: Any = None) -> None:
        """The `IDPool`'s variables count as ours, and it hands out none that we have seen."""
        if vpool is not None and not hasattr(vpool, "occupy"):
            raise TypeError(f"expected an IDPool or None, not {type_name(vpool)}")
        self._pool = vpool
        self.sync_vars()
        self.sync_vpool()

    def sync_vars(self) -> None:
        if self._oracle and self._pool is not None:
            self._oracle.numbering.declare(self._pool.top)

    def sync_vpool(self) -> None:
        if self._pool is not None and (count := self.nof_vars() or 0) > self._pool.top:
            self._pool.occupy(self._pool.top + 1, count)
            self._pool.top = count

    def nof_vars(self) -> int | None:
        """The highest variable that has been named or declared. Helper variables do not count."""
        return self._oracle.numbering.count if self._oracle else None

    def nof_clauses(self) -> int | None:
        """As in PySAT, those that the solver holds after its own simplification."""
        return self._oracle.cadical.clause_count() if self._oracle else None

    def accum_stats(self) -> dict[str, int] | None:
        """CaDiCaL's restarts, conflicts, decisions and propagations."""
        return self._oracle.cadical.statistics() if self._oracle else None

    def time(self) -> float | None:
        """With `use_timer`, the processor's seconds in the last call."""
        return self._seconds if self._oracle else None

    def time_accum(self) -> float | None:
        return self._all_seconds if self._oracle else None

    def delete(self) -> None:
        """Free the memory. As in PySAT, later calls do nothing and give None."""
        if self._oracle:
            self._oracle.close()
            self._oracle.cadical.connect(None)  # It may hold on to this solver.
            self._oracle = self._proof = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.delete()

    def __del__(self, is_exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_exiting():  # The engines' threads could no longer answer.
            self.delete()

    def __reduce_ex__(self, _: object) -> NoReturn:
        raise TypeError("a Solver cannot be copied or pickled; make another from the same clauses")

    apply_jw, flip_bits = _lacking("apply_jw"), _lacking("flip_bits")
    get_activities, set_activities = _lacking("get_activities"), _lacking("set_activities")

    def _append(self, oracle: Oracle, clauses: Iterable[Any]) -> int:
        """Returns their number. A list of plain clauses goes in all at once, which is quicker."""
        if isinstance(clauses, list):  # A stream may reuse one list for all its clauses.
            with contextlib.suppress(InputError, TypeError):
                literals, lengths = _flat(clauses)
                oracle.extend(oracle.numbering.inward(literals), lengths)
                return len(clauses)
        return len([self.add_clause(clause) for clause in clauses])

    def _is_consistent(self, oracle: Oracle) -> bool:
        if not names.propagates_on_adding(self._name) or oracle.cadical.propagate([])[0]:
            return True
        oracle.forget_answer(False)
        return False

    def _refuse_under_proof(self, method: str) -> None:
        if self._proof:
            raise NotImplementedError(
                f"a proof cannot speak of the hidden clauses of {method}; "
                "encode the constraint yourself, as with pysat.card"
            )

    def _limit(self, counter: str, budget: int) -> None:
        self._limits.pop(counter, None)
        if 0 < budget < math.inf:
            self._limits[counter] = math.ceil(budget)

    def _ask(self, given: Iterable[int], limits: dict[str, int], pace: Pace | None) -> bool | None:
        if not (oracle := self._oracle):
            return None
        began = time.process_time() if self._uses_timer else 0
        assumptions = oracle.numbering.inward(given)
        self.sync_vars()
        budget = Budget(oracle.cadical, pace, **limits)
        oracle.ask(assumptions, budget, pace.should_stop if pace else bool)
        self._model_size = oracle.numbering.count
        self.sync_vpool()
        self._count_time(began)
        return oracle.status

    def _count_time(self, began: float) -> None:
        if self._uses_timer:
            self._seconds = time.process_time() - began
            self._all_seconds += self._seconds


def _is_constraint(clause: Any) -> bool:
    is_short = isinstance(clause, list | tuple) and len(clause) in (2, 3)
    return is_short and isinstance(clause[0], Iterable) and not isinstance(clause[0], str)


def _flat(clauses: list[Any]) -> tuple[list[int], list[int]]:
    """Their literals and lengths. The lengths are taken first, so that no generator is used up."""
    lengths = list(map(len, clauses))
    return list(itertools.chain.from_iterable(clauses)), lengths
