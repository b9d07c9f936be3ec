"""The bare swarms beside mealpy's versions of them."""

import json
from pathlib import Path

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, execute, verdict
from satswarm.support.tables import number

EVALUATIONS = 30_000
MEALPY_SECONDS = 20
# The papers' settings, and then mealpy's where ours differ most.
RIVALS: tuple[tuple[str, dict[str, object]], ...] = (
    *((solver, {}) for solver in ("ica", "abc", "pso", "ga")),
    ("ica", {"assimilation": "coordinate", "beta": 1.5}),
    ("pso", {"inertia": 0.4, "c1": 2.05, "c2": 2.05}),
)


def measure(bench: Bench) -> Tables:
    rows, files = [], bench.files("uf250-1065")[:2]
    for solver, params in RIVALS:
        runs = [_one_pair(bench, solver, params, file) for file in files]
        our_rate, their_rate, ours, theirs = np.mean(runs, axis=0)
        met = verdict(our_rate >= 10 * their_rate, ours <= theirs)
        name = " ".join([solver, *(f"{key}={value}" for key, value in params.items())])
        rows.append([name, *map(number, (our_rate / their_rate, ours, theirs)), met])
    yield "mealpy", table_of(["swarm", "times as fast", "false clauses", "mealpy's", "met"], rows)


def _one_pair(bench: Bench, solver: str, params: dict[str, object], file: Path) -> list[float]:
    """mealpy goes first, as its time cap may lower the evaluations. Each rounds its best point."""
    formula = satswarm.read_dimacs(file)
    (clauses := bench.scratch / "clauses.json").write_text(json.dumps(list(formula)))
    script = Path(__file__).with_name("mealpy_side.py")
    printed = execute(bench.mealpy, script, solver, clauses, EVALUATIONS, MEALPY_SECONDS).output
    spent, seconds, their_false = json.loads(printed)

    cost = satswarm.UniSAT(formula)
    options = {"solver": solver, "params": params, "seed": 1}
    found = satswarm.minimize(cost, cost.bounds, vectorized=True, max_evaluations=spent, **options)
    timed = satswarm.solve(
        formula, refine="none", callback=lambda now: now.evaluations >= spent, **options
    )
    rates = [timed.evaluations / timed.seconds, spent / seconds]
    return [*rates, cost.false_clauses(found.x), their_false]
