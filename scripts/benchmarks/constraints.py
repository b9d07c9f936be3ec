"""The manual's nurse roster: `maxsat` beside CP-SAT."""

import doctest
import statistics
import time
from collections.abc import Callable
from typing import Any

from ortools.sat.python import cp_model
from publishing import DOCS, table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration, headline, span

_LIMIT = 10
_ROSTERS = 9000, 9001, 9002


def measure(bench: Bench) -> Tables:
    roster = _roster_of_the_manual()
    satswarm.maxsat(roster(0), time_limit=2)  # Loads the kernels.
    rows, means = [], []
    for place, plan in enumerate(map(roster, _ROSTERS), 1):
        found = [satswarm.maxsat(plan, seed=x, time_limit=_LIMIT) for x in range(1, 1 + bench.runs)]
        costs, (cost, is_proved, seconds) = [each.cost for each in found], _cp_sat(plan)
        proofs = sum(each.status == "optimum" for each in found)
        rows.append(
            [place, span(costs), proofs, cost, f"in {duration(seconds)}" * is_proved or "no"]
        )
        means.append((statistics.mean(costs), cost))
    yield "roster", table_of(["roster", "our cost", "proofs", "CP-SAT's cost", "proved"], rows)
    ours, theirs = map(statistics.mean, zip(*means, strict=True))
    cells = f"{ours:.1f}", f"CP-SAT, {theirs:.1f}", ours < theirs
    yield headline("maxsat: nurse rosters", f"mean cost in {_LIMIT} s", *cells)


def _roster_of_the_manual() -> Callable[[int], Any]:
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples((DOCS / "constraints.md").read_text()):
        if example.source.startswith(("import", "from", "def")):
            exec(example.source, names)
    return names["roster"]


def _cp_sat(plan: Any) -> tuple[int, bool, float]:
    """The roster has no hard clause, and each soft one is a unit."""
    began, model, solver = time.perf_counter(), cp_model.CpModel(), cp_model.CpSolver()
    variables = {v: model.new_bool_var("") for v in range(1, plan.nv + 1)}
    literal = variables | {-v: ~each for v, each in variables.items()}
    for literals, k, weights in plan.atms:
        terms = [literal[x] for x in literals]
        model.add(cp_model.LinearExpr.weighted_sum(terms, weights or [1] * len(terms)) <= k)
    model.minimize(cp_model.LinearExpr.weighted_sum([literal[-x] for (x,) in plan.soft], plan.wght))
    solver.parameters.max_time_in_seconds = _LIMIT
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise RuntimeError("CP-SAT found no roster")
    return round(solver.objective_value), status == cp_model.OPTIMAL, time.perf_counter() - began
