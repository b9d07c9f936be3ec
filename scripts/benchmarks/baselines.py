"""`--solver probsat` beside its authors' program: the flips to a model, and the flips a second."""

import re
import shlex

import numpy as np
from publishing import table_of
from scipy import stats

import satswarm
from benchmarks.bench import Bench, Tables, execute
from satswarm.support import programs
from satswarm.support.tables import number

_RUNS, _QUANTILES = 10, (0.1, 0.25, 0.5, 0.75, 0.9)
_FLIPS, _REPEATS = 3_000_000, 3
# Too dense to have a model, so that both make all their flips: k, variables and clauses.
_TIMED = (3, 250, 1150), (3, 5000, 21_500), (5, 500, 11_000), (7, 90, 8500)


def measure(bench: Bench) -> Tables:
    command = shlex.split(bench.peers("probSAT")["probSAT"])

    def theirs(formula, seed: int, *options: object) -> tuple[int, float]:
        """Its flips, and its flips a second by its own clock."""
        satswarm.write_dimacs(formula, file := bench.scratch / "f.cnf")
        program, *rest = programs.filled(command, {"{}": file, "{seed}": seed})
        said = execute(program, *options, *rest).output
        flips, rate = (
            re.search(rf"c {name}\s*:\s*(\S+)", said)[1] for name in ("numFlips", "flips/sec")
        )
        return int(flips), float(rate)

    formulas, seeds = (
        list(map(satswarm.read_dimacs, bench.files("uf250-1065"))),
        range(1, _RUNS + 1),
    )
    sides = {
        "satswarm": [
            [satswarm.solve(f, solver="probsat", seed=s).flips for s in seeds] for f in formulas
        ],
        "the program": [[theirs(f, s)[0] for s in seeds] for f in formulas],
    }
    rows = [
        [name, np.size(flips), *(f"{q:,.0f}" for q in np.quantile(flips, _QUANTILES))]
        for name, flips in sides.items()
    ]
    yield "probsat flips", table_of(["probSAT", "runs", *(f"{q:.0%}" for q in _QUANTILES)], rows)
    gaps = np.subtract(*(np.log(flips).mean(axis=1) for flips in sides.values()))
    figures = np.exp(gaps.mean()), *np.exp(stats.ttest_1samp(gaps, 0).confidence_interval())
    tested = stats.ks_2samp(*map(np.ravel, sides.values())).pvalue
    headings = ["our flips over theirs", "from", "to", "Kolmogorov-Smirnov p"]
    yield "", table_of(headings, [list(map(number, (*figures, tested)))], 0)

    rows = []
    for k, variables, clauses in _TIMED:
        formula, rates = satswarm.uniform_formula(variables, clauses, k=k, seed=9000), []
        for seed in range(1, _REPEATS + 1):
            run = satswarm.solve(formula, solver="probsat", seed=seed, max_flips=_FLIPS // (k - 2))
            rates.append(
                [run.flips / run.seconds, theirs(formula, seed, "-t", 1, "-m", run.flips)[1]]
            )
        ours, its = np.max(rates, axis=0) / 1e6
        rows.append([f"{k}-SAT, {variables:,} variables", *map(number, (ours, its, ours / its))])
    yield "", table_of(["million flips a second", "satswarm", "the program", "ratio"], rows)
