"""Abdechiri and Meybodi: ICALA."""

import numpy as np
from publishing import table_of

import satswarm
from reproduction.trials import Lab, costs, median_history
from satswarm.functions import get_function
from satswarm.support.automaton import SCHEMES
from satswarm.support.figures import new_figure
from satswarm.support.tables import Table, number

DECADES = 1000
SOLVERS = ("pso", "ga", "ica", "ica-la-angle", "ica-la-radius", "icala")
TABLE_9 = {
    "66 to 495": ("uf125-538", "uf150-645", "uf200-860", "uf225-960"),
    "530 to 773": ("flat100-239", "flat125-301", "flat150-360", "flat200-479"),
}
# ICA's rate, then ICALA's. The two smallest sizes are not in the paper.
TABLE_11 = {
    "uf20-91": ("-", "-"),
    "uf50-218": ("-", "-"),
    "uf100-430": ("100%", "100%"),
    "uf200-860": ("81%", "95%"),
    "table11/r400-1700": ("66%", "89%"),
    "table11/r600-2550": ("62%", "80%"),
    "table11/r800-3400": ("50%", "76%"),
    "table11/r1000-4250": ("49%", "54%"),
}
TABLE_13 = {
    "sphere": (25.54, 67.99, 27.57, 1.50e-9, 1.91e-6, 2.34e-11),
    "rastrigin": (518.7, 3.52e4, 3.26e4, 1.11e5, 20.05, 10.94),
    "rosenbrock": (189.7, 95.24, 49.78, 21.80, 49.75, 48.63),
    "griewank": (0.234, -0.38, -0.79, -1.33, -2.37, -2.37),
    "ackley": None,
}


def table_9(lab: Lab) -> Table:
    rows = []
    for published, families in TABLE_9.items():
        for family in families:
            schemes = {"scheme": list(SCHEMES)}
            found = lab.solve(lab.files(family, 20), params=schemes, max_generations=DECADES)
            means = [number(row["mean_cost"]) for row in found]
            rows.append([family, published, *means, sum(row["sat"] for row in found)])
    return table_of(["family", "paper", *SCHEMES, "models"], rows)


def table_11(lab: Lab) -> Table:
    plans = [(family, 50, DECADES) for family in TABLE_11] + [("uf100-430", 10, 30 * DECADES)]
    rows = []
    for family, count, decades in plans:
        found = lab.solve(lab.files(family, count), solver="ica,icala", max_generations=decades)
        cells = [family.removeprefix("table11/"), decades]
        for published, row in zip(TABLE_11[family], found, strict=True):
            cells += [published, f"{row['sat']}/{row['runs']}", f"{row['clauses_satisfied']:.1%}"]
        rows.append(cells)
    columns = (
        f"{name} {what}" for name in ("ICA", "ICALA") for what in ("paper", "here", "clauses")
    )
    return table_of(["family", "decades", *columns], rows)


def table_13(lab: Lab) -> Table:
    figure, rows = new_figure(12, 6), []
    for place, (name, published) in enumerate(TABLE_13.items(), 1):
        axes = figure.add_subplot(2, 3, place, title=name, xlabel="generation", yscale="log")
        means = []
        for solver in SOLVERS:
            found = lab.minimize(get_function(name), 20, solver=solver, max_generations=DECADES)
            axes.plot(median_history(found), label=solver)
            means.append(number(costs(found).mean()))
        if published:
            rows.append([name, "paper", *map(number, published)])
        rows.append([name, "here", *means])
    figure.legend(*axes.get_legend_handles_labels(), loc="center", bbox_to_anchor=(0.84, 0.27))
    figure.supylabel("median best cost")
    lab.save(figure, "icala-functions")
    return table_of(["function", "source", *SOLVERS], rows, 2)


def convergence(lab: Lab) -> Table:
    figure, rows = new_figure(10, 3.6), []
    entrants = {"ica": ("ica", {})} | {f"icala {s}": ("icala", {"scheme": s}) for s in SCHEMES}
    for axes, family in zip(figure.subplots(1, 2), ("uf225-960", "uf150-645"), strict=True):
        ends = []
        for label, (solver, params) in entrants.items():
            options = {"solver": solver, "params": params, "max_generations": DECADES}
            runs = [
                satswarm.solve(file, refine="none", seed=0, time_limit=None, **options)
                for file in lab.files(family, 10)
            ]
            curves = [[point.cost for point in run.history] for run in runs if not run.model]
            axes.plot(np.mean(curves, axis=0), label=label)
            ends.append(number(np.mean(curves, axis=0)[-1]))
        axes.set(title=family, xlabel="decade", ylabel="mean best UniSAT cost", ylim=(0, None))
        rows.append([family, *ends])
    axes.legend()
    lab.save(figure, "icala-convergence")
    return table_of(["family", *entrants], rows)
