"""The bare swarms, against random search, hill climbing and mealpy's versions."""

import json
import statistics
from pathlib import Path

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, execute, verdict
from satswarm.functions import get_function
from satswarm.support.arrays import Floats
from satswarm.support.tables import Table, number

PAPER_SWARMS = "ica ica-la-angle ica-la-radius icala abc sfl isfl gcaco tsia"
EVALUATIONS = 30_000
FAR = 70
MEALPY_SECONDS = 20
# The papers' settings, and then mealpy's where ours differ most.
RIVALS: tuple[tuple[str, dict[str, object]], ...] = (
    *((solver, {}) for solver in ("ica", "abc", "pso", "ga")),
    ("ica", {"assimilation": "coordinate", "beta": 1.5}),
    ("pso", {"inertia": 0.4, "c1": 2.05, "c2": 2.05}),
)


def measure(bench: Bench) -> Tables:
    yield "sphere", _against_chance()
    yield "speed", _speeds()
    if bench.mealpy:
        yield "mealpy", _against_mealpy(bench, bench.mealpy)


def _speeds() -> Table:
    """Thousands of evaluations a second."""
    formula = satswarm.uniform_formula(100, 430, seed=1)
    rows = []
    for name in PAPER_SWARMS.split():
        rates = []
        for refine in ("none", "reweigh"):
            options = {"solver": name, "refine": refine, "max_evaluations": 50_000}
            runs = (satswarm.solve(formula, seed=seed, **options) for seed in range(3))
            rates.append(max(run.evaluations / run.seconds for run in runs) / 1000)
        rows.append([name, *map(number, rates), verdict(*(rate >= 100 for rate in rates))])
    return table_of(["swarm", "none", "reweigh", "met"], rows)


def _against_chance() -> Table:
    shifted = get_function("sphere", 10, shift=True).optimum
    optima = shifted, FAR * np.sign(shifted)
    chance = [_sphere("restart", optimum) for optimum in optima]
    rows = [["random search", *map(number, chance), ""]]
    for name in ["climb", *PAPER_SWARMS.split()]:
        costs = [_sphere(name, optimum) for optimum in optima]
        met = (10 * cost <= theirs for cost, theirs in zip(costs, chance, strict=True))
        rows.append([name, *map(number, costs), verdict(*met)])
    return table_of(["swarm", "shifted", f"optimum at ±{FAR}", "met"], rows)


def _sphere(solver: str, optimum: Floats) -> float:
    sphere = get_function("sphere", 10)
    options = {"solver": solver, "max_evaluations": EVALUATIONS, "vectorized": True}
    return statistics.median(
        satswarm.minimize(lambda x: sphere(x - optimum), sphere.bounds, seed=seed, **options).fun
        for seed in range(5)
    )


def _against_mealpy(bench: Bench, mealpy: Path) -> Table:
    rows, files = [], bench.files("uf250-1065")[:2]
    for solver, params in RIVALS:
        runs = [_one_pair(bench, mealpy, solver, params, file) for file in files]
        spent, our_rate, their_rate, ours, theirs = np.mean(runs, axis=0)
        met = [our_rate >= 10 * their_rate, ours <= theirs]
        numbers = (spent, our_rate, their_rate, our_rate / their_rate, ours, theirs)
        name = " ".join([solver, *(f"{key}={value}" for key, value in params.items())])
        rows.append([name, *map(number, numbers), verdict(*met)])
    rates = ["a second, here", "a second, mealpy", "ratio"]
    false = ["false clauses, here", "false clauses, mealpy"]
    return table_of(["swarm", "evaluations", *rates, *false, "met"], rows)


def _one_pair(
    bench: Bench, mealpy: Path, solver: str, params: dict[str, object], file: Path
) -> list[float]:
    """mealpy goes first, as its time cap may lower the evaluations. Each rounds its best point."""
    formula = satswarm.read_dimacs(file)
    (clauses := bench.scratch / "clauses.json").write_text(json.dumps(list(formula)))
    script = Path(__file__).with_name("mealpy_side.py")
    printed = execute(mealpy, script, solver, clauses, EVALUATIONS, MEALPY_SECONDS).output
    spent, seconds, their_false = json.loads(printed)

    cost = satswarm.UniSAT(formula)
    options = {"solver": solver, "params": params, "seed": 1}
    found = satswarm.minimize(cost, cost.bounds, vectorized=True, max_evaluations=spent, **options)
    timed = satswarm.solve(
        formula, refine="none", callback=lambda now: now.evaluations >= spent, **options
    )
    rates = [timed.evaluations / timed.seconds, spent / seconds]
    return [spent, *rates, cost.false_clauses(found.x), their_false]
