"""From a weighted formula to a checked answer."""

import dataclasses
from collections.abc import Callable, Iterable
from typing import Any

from satswarm.cnf.constraints import Constraints
from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.formula import signed_literals
from satswarm.errors import SettingsError, VerificationError
from satswarm.problems.maxsat.formats.answers import Status
from satswarm.problems.maxsat.formats.wcnf import WeightedLike, as_weighted, from_parts
from satswarm.problems.maxsat.formula import WeightedFormula, checked_cost
from satswarm.problems.maxsat.options import REFINERS, choose_maxsat_swarm
from satswarm.problems.maxsat.result import Improvement, MaxsatResult
from satswarm.problems.maxsat.run import MaxsatRun
from satswarm.problems.maxsat.scaling import Scaling
from satswarm.problems.maxsat.weights import WeightLike
from satswarm.search.clock import Clock
from satswarm.search.plan import Plan, Progress, checked_budget
from satswarm.search.tuned import ParamsLike, swarm_params
from satswarm.support import checks
from satswarm.support.resources import require_memory
from satswarm.swarms.registry import SolverLike

# The last quench and crossover, and for a hard literal PySAT's check besides.
_SECONDS_PER_LITERAL, _SECONDS_PER_HARD_LITERAL = 1e-7, 5e-7


def maxsat(
    formula: WeightedLike | None = None,
    *,
    hard: FormulaLike | None = None,
    soft: Iterable[Any] | None = None,
    weights: Iterable[WeightLike] | None = None,
    solver: SolverLike = "icala",
    refine: str = "auto",
    seed: int | None = None,
    time_limit: float | None = 60,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    params: ParamsLike = None,
    callback: Callable[[Progress], object] | None = None,
    on_improvement: Callable[[Improvement], object] | None = None,
    threads: int | None = None,
    simplify: bool = True,
    complete: bool = True,
) -> MaxsatResult:
    """Satisfy every hard clause, and leave false the soft clauses that weigh least in all.

    >>> found = maxsat(hard=[[1, 2]], soft=[[-1], [-2]], weights=[3, 5])
    >>> found.status, found.cost, found.model
    ('optimum', 3, [1, -2])

    `formula` is a `WeightedFormula`, a WCNF file, PySAT's `WCNF` or `WCNFPlus`, or whatever `solve`
    takes, with every clause soft. At-most constraints are always hard. Weights may be decimals or
    fractions; a cost that is not whole is a `Fraction`. `on_improvement` is told of each cheaper
    assignment. `complete` runs PySAT beside the swarm, for hard clauses and for proofs. The other
    keywords are those of `solve`.
    """
    params = swarm_params(params, solver, refine, "maxsat")
    plan = Plan(
        choose_maxsat_swarm(solver, params, checks.one_of("refiner", refine, REFINERS)),
        refine,
        *checked_budget(seed, max_generations, max_evaluations, threads, complete),
        simplify=simplify,
        normalized=True,
        callback=callback,
    )
    limit = checks.seconds_limit(time_limit)
    constraints = Constraints()
    scaling = Scaling(_formula_from(formula, hard, soft, weights, constraints))
    weighted = scaling.whole
    if callback:
        plan = dataclasses.replace(plan, callback=scaling.converting(callback))
    hard_literals = len(weighted.hard.literals)
    literals = hard_literals + len(weighted.soft.literals)
    require_memory(weighted.num_variables, literals, 0)

    clock = Clock(limit)
    clock.reserve(_SECONDS_PER_LITERAL * literals + _SECONDS_PER_HARD_LITERAL * hard_literals)

    def improved(better: Improvement) -> None:
        if scaling.record(better, run.incumbent.values.view(bool)) and on_improvement:
            on_improvement(scaling.history[-1])

    proved_by: str | None = None

    def search() -> None:
        nonlocal proved_by
        run.search(complete)
        # A search that was cut off may have named its prover before the proof was whole.
        proved_by = run.proved_by

    with clock.catching_interrupts():
        run = MaxsatRun(weighted, plan, clock, improved)
        return run.concluded(
            search,
            lambda: scaling.best is not None,
            lambda: _result(scaling, run, proved_by, constraints),
        )


def _formula_from(
    formula: Any, hard: Any, soft: Any, weights: Any, constraints: Constraints
) -> WeightedFormula:
    has_parts = not (hard is None and soft is None and weights is None)
    if (formula is not None) == has_parts:
        raise SettingsError("give either a formula, or its parts as hard, soft and weights")
    hard, formula = map(constraints.taken_from, (hard, formula))
    given = from_parts(hard, soft, weights) if has_parts else as_weighted(formula)
    encoded = constraints.added_to(given.hard)
    return WeightedFormula(encoded, given.soft, given.weights) if constraints else given


def _result(
    scaling: Scaling, run: MaxsatRun, proved_by: str | None, constraints: Constraints
) -> MaxsatResult:
    plan, finder = run.plan, run.incumbent.finder
    lower_bound = scaling.in_given_units(run.incumbent.floor)
    status: Status = "unsat" if proved_by else "unknown"
    cost = model = false_soft = None
    if scaling.best is not None:
        cost = scaling.history[-1].cost
        if checked_cost(scaling.given, scaling.best) != cost or cost < lower_bound:
            raise VerificationError(f"the model fails its check; seed {plan.seed}, by {finder}")
        constraints.confirm(values := scaling.best[: constraints.num_variables])
        status, model = "optimum" if cost == lower_bound else "sat", signed_literals(values)
        false_soft = scaling.given.soft.false_clauses(scaling.best).tolist()
        proved_by = (
            (proved_by or run.proved_by or "simplification") if status == "optimum" else None
        )
    return MaxsatResult(
        status=status,
        seed=plan.seed,
        solver=plan.swarm.name,
        refine=plan.refine,
        stopped_by="answer" if proved_by else run.stopped_by,
        cost=cost,
        lower_bound=lower_bound,
        model=model,
        found_by=None if model is None else finder,
        proved_by=proved_by,
        seconds=run.clock.seconds(),
        params=dict(vars(plan.swarm.params)),
        generations=run.generations,
        evaluations=run.evaluations,
        flips=run.flips,
        history=scaling.history,
        false_soft=false_soft,
    )
