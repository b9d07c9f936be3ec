"""The swarms' rates on larger formulas, under reweighing."""

from functools import partial

from fresh import family, uniform_family
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from satswarm.support.tables import number
from satswarm.swarms.ica import Ica

_FILES = 20
# The largest angle: this mode's default, and one so small that it leaves little to learn.
_GAMMAS = (Ica.reweigh_defaults["gamma"], 0.05)
_EVALUATIONS = 200_000
# The control, and the two swarms that do best on the small files.
_SOLVERS = "climb", "icala", "tsia"


def measure(bench: Bench) -> Tables:
    sizes = ((100, 430), (200, 860))
    folders = [uniform_family(bench.scratch, *size, _FILES) for size in sizes]
    folders.append(
        family(bench.scratch / "flat50", partial(satswarm.flat_formula, 50, 115), _FILES)
    )
    budget = {"max_evaluations": _EVALUATIONS, "time_limit": 600, "refine": "reweigh"}
    cells: dict[str, list[str]] = {solver: [] for solver in _SOLVERS}
    for folder in folders:
        out = bench.out / f"{folder.name}-runs"
        for row in satswarm.batch(folder, solver=_SOLVERS, out=out, **budget).rates:
            effort = f", {row['mean_evaluations'] / 1000:.0f}k" if row["sat"] else ""
            cells[row["solver"]].append(f"{row['rate']:.0%}{effort}")
    rows = [[solver, *own] for solver, own in cells.items()]
    yield "reweigh", table_of(["swarm", *(folder.name for folder in folders)], rows)

    rows = []
    for gamma in _GAMMAS:
        options = {"solver": "icala,ica", "params": {"gamma": gamma}, "seed": 1, "runs": 2}
        report = satswarm.batch(folders[0], out=bench.out / f"gamma-{gamma}", **options, **budget)
        (test,) = report.tests
        rates = (f"{row['rate']:.0%}" for row in report.rates)
        rows.append([gamma, *rates, number(test["ratio"]), number(test["p"])])
    headings = ["gamma", "icala", "ica", "icala's evaluations over ica's", "p"]
    yield "automata", table_of(headings, rows)
