"""The swarms' rates under reweighing, which are the README's picture, and what the automata add."""

from functools import partial

from fresh import family, uniform_family
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, headline
from satswarm.support.tables import number
from satswarm.swarms.ica import Ica

_FILES, _EVALUATIONS = 30, 50_000
_SOLVERS = "icala", "abc", "sfl", "gcaco", "tsia", "climb"
# The largest angle: this mode's default, and one so small that it leaves little to learn.
_GAMMAS = (Ica.reweigh_defaults["gamma"], 0.05)


def measure(bench: Bench) -> Tables:
    folders = [uniform_family(bench.scratch, *size, _FILES) for size in ((50, 218), (100, 430))]
    for nodes, edges in ((30, 60), (50, 115)):
        draw = partial(satswarm.flat_formula, nodes, edges)
        folders.append(family(bench.scratch / f"flat{nodes}", draw, _FILES))
    budget = {"max_evaluations": _EVALUATIONS, "time_limit": 600, "refine": "reweigh"}
    report = satswarm.batch(folders, solver=_SOLVERS, out=bench.out / "reweighed", **budget)
    report.save_plot(bench.plots / "rates.png", "rates")
    rates = {row["solver"]: row["rate"] for row in report.ranking if row["family"] == "(all)"}
    cells = f"{rates['icala']:.0%}", f"a hill climber, {rates['climb']:.0%}"
    task = "ICALA, reweighed: the picture's files"
    yield headline(task, "solved", *cells, rates["icala"] > rates["climb"])

    rows = []
    for gamma in _GAMMAS:
        options = {"solver": "icala,ica", "params": {"gamma": gamma}, "seed": 1, "runs": 2}
        report = satswarm.batch(folders[1], out=bench.out / f"gamma-{gamma}", **options, **budget)
        (test,) = report.tests
        rates = (f"{row['rate']:.0%}" for row in report.rates)
        rows.append([gamma, *rates, number(test["ratio"]), number(test["p"])])
    headings = ["gamma", "icala", "ica", "icala's evaluations over ica's", "p"]
    yield "automata", table_of(headings, rows)
