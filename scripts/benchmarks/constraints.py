"""The manual's nurse roster: `maxsat` under each encoding, beside CP-SAT."""

import doctest
import time
from collections.abc import Callable
from typing import Any
from unittest import mock

from ortools.sat.python import cp_model
from publishing import DOCS, table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration
from satswarm.cnf import encodings

_LIMIT = 10
_SEEDS = 9000, 9001, 9002
_FORCED = {False: ("totalizer", "kmtotalizer"), True: ("bdd", "mixedradix", "adder")}


def measure(bench: Bench) -> Tables:
    roster = _roster_of_the_manual()
    satswarm.maxsat(roster(0), time_limit=2)  # Loads the kernels.
    sides = {"satswarm": _ours, "CP-SAT": _cp_sat}
    for is_weighted, names in _FORCED.items():
        what = "hours" if is_weighted else "counts"
        sides |= {f"{what} by {name}": _forced(name, is_weighted) for name in names}
    columns = [[side(roster(seed)) for side in sides.values()] for seed in _SEEDS]
    headings = ["", *(f"roster {place}" for place in range(1, len(_SEEDS) + 1))]
    yield "roster", table_of(headings, list(zip(sides, *columns, strict=True)))


def _roster_of_the_manual() -> Callable[[int], Any]:
    names: dict[str, Any] = {}
    for example in doctest.DocTestParser().get_examples((DOCS / "constraints.md").read_text()):
        if example.source.startswith(("import", "from", "def")):
            exec(example.source, names)
    return names["roster"]


def _ours(plan: Any) -> str:
    began = time.perf_counter()
    found = satswarm.maxsat(plan, seed=1, time_limit=_LIMIT)
    return _cell(found.cost, found.status == "optimum", time.perf_counter() - began)


def _forced(name: str, is_weighted: bool) -> Callable[[Any], str]:
    usual = encodings.encoding_for

    def encoding_for(constraint: Any) -> str:
        return name if (max(constraint.weights) > 1) == is_weighted else usual(constraint)

    return mock.patch.object(encodings, "encoding_for", encoding_for)(_ours)


def _cp_sat(plan: Any) -> str:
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
    cost = (
        round(solver.objective_value) if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    )
    return _cell(cost, status == cp_model.OPTIMAL, time.perf_counter() - began)


def _cell(cost: object, is_proved: bool, seconds: float) -> str:
    if cost is None:
        return "no roster"
    return f"{cost}* in {duration(seconds)}" if is_proved else str(cost)
