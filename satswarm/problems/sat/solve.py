"""From a formula to a verified answer."""

import os
from collections.abc import Callable

from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.formula import annotations_of, signed_literals
from satswarm.errors import SettingsError
from satswarm.problems.sat.modes import REFINERS, implies_complete
from satswarm.problems.sat.result import Result
from satswarm.problems.sat.run import SatRun
from satswarm.problems.sat.scope import AssumptionsLike, Scope, settled
from satswarm.search.clock import Clock
from satswarm.search.plan import Plan, Progress, checked_budget
from satswarm.search.tuned import ParamsLike, swarm_params
from satswarm.support import checks
from satswarm.swarms.registry import SolverLike, choose_swarm

# PySAT's check takes twice as long for each literal past those that the caches help with.
_CHECK_SECONDS_PER_LITERAL, _CACHED_LITERALS = 1.5e-7, 5_000_000


def solve(
    formula: FormulaLike,
    *,
    solver: SolverLike = "icala",
    refine: str = "auto",
    seed: int | None = None,
    time_limit: float | None = 60,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    params: ParamsLike = None,
    callback: Callable[[Progress], object] | None = None,
    threads: int | None = None,
    simplify: bool = True,
    normalized: bool = False,
    complete: bool = False,
    proof: str | os.PathLike[str] | None = None,
    max_flips: int | None = None,
    assumptions: AssumptionsLike = (),
) -> Result:
    """Search for a model of a `Formula`, a path, a list of clauses, a PySAT `CNF` or `CNFPlus`.

    >>> solve([[1, 2], [-1, 2], [-2, 1]], seed=1).model
    [1, 2]

    `refine="none"` runs the swarm as published, on the formula as given; `"reweigh"` leaves all
    the searching to the swarm too, and adapts clause weights. Any other name but `"auto"` runs
    that engine alone, such as `"ants"`. `callback` gets a `Progress` after each generation and
    ends the run by returning True. `complete` runs CDCL beside the swarm; `proof` implies it,
    and names a file or a pipe for the DRAT proof of an `unsat`, or is "-" for standard output.
    `solver="walksat"` and `"probsat"` run those walks as published, for at most `max_flips`.
    The `assumptions`, names or literals, must hold; in the fast mode they imply `complete`.
    Ctrl-C returns the best assignment so far, with `stopped_by == "interrupt"`.
    """
    swarm = choose_swarm(solver, swarm_params(params, solver, refine, "sat"), refine, on_sat=True)
    checks.one_of("refiner", refine, REFINERS)
    assumptions = settled(assumptions)
    complete = implies_complete(complete, proof, assumptions, swarm.mode)
    plan = Plan(
        swarm,
        swarm.mode or "none",
        *checked_budget(seed, max_generations, max_evaluations, threads, complete),
        simplify,
        normalized,
        callback,
        threads_are_default=threads is None,
        max_flips=checks.optional_whole_number("max_flips", max_flips, 1),
    )
    limit = checks.seconds_limit(time_limit)
    scope = Scope(formula, assumptions, for_proof=proof is not None)
    if scope.constraints and proof is not None:
        raise SettingsError("a proof cannot speak of at-most constraints; encode them as clauses")
    if scope.assumptions and proof is not None:
        raise SettingsError("a proof cannot speak of assumptions; add them as unit clauses")
    clock, literals = Clock(limit), len(scope.assumed.literals)
    clock.reserve(_CHECK_SECONDS_PER_LITERAL * max(literals, 2 * literals - _CACHED_LITERALS))
    run = SatRun(scope.assumed, plan, clock)
    with clock.catching_interrupts():
        return run.concluded(
            lambda: run.decide(complete, proof),
            lambda: bool(run.incumbent.finder),
            lambda: _result(run, scope),
        )


def _result(run: SatRun, scope: Scope) -> Result:
    status, finder = run.verdict()
    plan, best, history = run.plan, run.incumbent, run.history.points()
    values = best.assignment.view(bool)[: scope.given.num_variables]
    if status == "sat":
        scope.constraints.confirm(values)
    clash = scope.clash(plan.seed, plan.threads, run.clock) if status == "unsat" else None
    assignment = None if status == "unsat" else signed_literals(values)
    return Result(
        status=status,
        model=assignment if status == "sat" else None,
        assignment=assignment,
        false_clauses=None if status == "unsat" else best.false_clauses,
        seconds=run.clock.seconds(),
        seed=plan.seed,
        solver=plan.swarm.name,
        refine=plan.refine,
        params=dict(vars(plan.swarm.params)),
        found_by=finder,
        stopped_by=run.stopped_by if status == "unknown" else "answer",
        cost=history[-1].cost if run.evaluations and history else None,
        generations=run.generations,
        evaluations=run.evaluations,
        flips=run.mode.flips,
        flow_steps=run.mode.steps["flow_steps"],
        history=history,
        steering_steps=run.mode.steered.steps,
        clash=clash,
        _annotations=annotations_of(scope.given),
    )
