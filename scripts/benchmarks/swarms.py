"""The bare swarms, against random search and against mealpy's versions."""

import json
import statistics
from pathlib import Path

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, at_least, execute, targets
from satswarm.functions import get_function
from satswarm.tables import Table, number

PAPER_SWARMS = "ica ica-la-angle ica-la-radius icala abc sfl isfl gcaco tsia"
EVALUATIONS = 30_000
MEALPY_SECONDS = 20


def measure(bench: Bench) -> Tables:
    chance = _sphere("restart")
    rows = [
        at_least(
            f"{name}: random search's cost over its own",
            chance / max(cost, 1e-30),
            10,
            number(cost),
        )
        for name in PAPER_SWARMS.split()
        for cost in [_sphere(name)]
    ]
    yield "sphere", targets(rows)
    if bench.mealpy:
        yield "mealpy", _against_mealpy(bench, bench.mealpy)


def _sphere(solver: str) -> float:
    sphere = get_function("sphere", 10, shift=True)
    options = {"solver": solver, "max_evaluations": EVALUATIONS, "vectorized": True}
    found = (satswarm.minimize(sphere, sphere.bounds, seed=seed, **options) for seed in range(5))
    return statistics.median(result.fun for result in found)


def _against_mealpy(bench: Bench, mealpy: Path) -> Table:
    rows = []
    for solver in ("ica", "abc", "pso", "ga"):
        runs = [_one_pair(bench, mealpy, solver, file) for file in bench.files("uf250-1065")[:5]]
        spent, our_rate, their_rate, ours, theirs = np.mean(runs, axis=0)
        met = [our_rate >= 10 * their_rate, ours <= theirs]
        numbers = (spent, our_rate, their_rate, our_rate / their_rate, ours, theirs)
        cells = list(map(number, numbers))
        rows.append([solver, *cells, " / ".join("yes" if each else "NO" for each in met)])
    rates = ["a second, here", "a second, mealpy", "ratio"]
    false = ["false clauses, here", "false clauses, mealpy"]
    return table_of(["swarm", "evaluations", *rates, *false, "met"], rows)


def _one_pair(bench: Bench, mealpy: Path, solver: str, file: Path) -> list[float]:
    """mealpy goes first, as its time cap may lower the evaluations. Each rounds its best point."""
    formula = satswarm.read_dimacs(file)
    (clauses := bench.scratch / "clauses.json").write_text(json.dumps(list(formula)))
    script = Path(__file__).with_name("mealpy_side.py")
    printed = execute(mealpy, script, solver, clauses, EVALUATIONS, MEALPY_SECONDS).output
    spent, seconds, their_false = json.loads(printed)

    cost = satswarm.UniSAT(formula)
    options = {"solver": solver, "seed": 1}
    found = satswarm.minimize(cost, cost.bounds, vectorized=True, max_evaluations=spent, **options)
    timed = satswarm.solve(
        formula, refine="none", callback=lambda now: now.evaluations >= spent, **options
    )
    rates = [timed.evaluations / timed.seconds, spent / seconds]
    return [spent, *rates, cost.false_clauses(found.x), their_false]
