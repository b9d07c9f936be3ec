"""The ICALA that aims at false clauses, beside ICALA, a climber with the same sight, and WalkSAT.

All is counted in evaluations or flips, so the machine's speed and load make no difference.
"""

from functools import partial

from fresh import family
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from satswarm.support.tables import number

_FAMILIES = {
    "uf50": partial(satswarm.uniform_formula, 50, 218, satisfiable=True),
    "uf100": partial(satswarm.uniform_formula, 100, 430, satisfiable=True),
    "flat30": partial(satswarm.flat_formula, 30, 60),
}
_ENTRANTS = {"icala": {}, "icala-aimed": {}, "climb": {"move": "aim"}, "walksat": {}}
_TRAINING_FILES, _TEST_FILES, _FIRST_TRAINING_SEED, _TRIALS = 5, 30, 7000, 20
_TRAINING_BUDGET, _BUDGET = 4000, 20_000


def measure(bench: Bench) -> Tables:
    test, training = (
        [family(bench.out / f"sight-{use}" / name, draw, *rest) for name, draw in _FAMILIES.items()]
        for use, *rest in (
            ("test", _TEST_FILES),
            ("training", _TRAINING_FILES, _FIRST_TRAINING_SEED),
        )
    )

    def limits(budget: int) -> dict[str, object]:
        return {
            "refine": "reweigh",
            "max_evaluations": budget,
            "max_flips": budget,
            "time_limit": 600,
        }

    rows, folders = [], []
    for solver, fixed in _ENTRANTS.items():
        settings = {"trials": _TRIALS, "seed": 1, "out": bench.out / f"sight-{solver}.json"}
        tuning = satswarm.tune(
            training, solver=solver, params=fixed, **settings, **limits(_TRAINING_BUDGET)
        )
        folders.append(bench.out / f"sight-{solver}")
        report = satswarm.batch(
            test, solver=solver, params=tuning, out=folders[-1], **limits(_BUDGET)
        )
        unit = "flips" if solver == "walksat" else "evaluations"
        cells = [f"{row['sat']} ({number(row[f'par2_{unit}'] / 1000)})" for row in report.rates]
        rows.append([" ".join([solver, *(f"{k}={v}" for k, v in fixed.items())]), unit, *cells])
    yield "sight", table_of(["solver", "effort", *_FAMILIES], rows, 2)
    tests = [row for row in satswarm.report(*folders[:-1]).tests if row["family"] == "(all)"]
    rows = [
        [row["first"], row["second"], number(row["ratio"]), number(row["p_holm"])] for row in tests
    ]
    yield "", table_of(["first", "second", "first over second", "Holm p"], rows, 2)
