"""Eftekhari, Daei and Katebi: GCACO. Liu: TSIA."""

from typing import Any

import numpy as np
from publishing import table_of

from reproduction.trials import Lab, costs, median_history
from satswarm.functions import Function, get_function
from satswarm.support.figures import new_figure
from satswarm.support.tables import Table, number

# The best of 25 runs for GA, EP, ES and GCACO. One cell of the paper's is illegible.
GCACO = {
    get_function("schaffer"): (0.01, 9.72e-3, 9.72e-3, 7.21e-8),
    get_function("dejong"): (5e-3, 1.3e-5, 0, 9.16e-7),
    get_function("ackley", 5, box=(-8, 8)): (4.46e-4, 0.0661, 1.91e-6, 2.83e-5),
    get_function("rastrigin", 10, box=(-8, 3)): (6.9e-4, 20.877, 11.957, 3.582),
    get_function("rosenbrock", 5, box=(-5, 10)): (0.0186, 2.9e-4, 2.4e-6, 9.79e-4),
    get_function("rosenbrock", 10, box=(-5, 10)): (6e-6, None, 0.1039, 0.0947),
}
ABLATIONS = {"gradient": {}, "sign": {"direction": "sign"}, "no memory": {"q0": 1}}
# Dimensions, ants, moves, runs and the paper's mean; then how a cost turns into the paper's value.
TSIA = {
    "needle": (2, 100, 70, 20, "1.14902", np.negative),
    "ripple": (2, 100, 60, 20, "0.999983", np.negative),
    "ackley": (2, 100, 50, 20, "0.000000", np.positive),
    "waves": (1, 10, 18, 1000, "1.3515", np.positive),
    "schaffer": (2, 50, 80, 20, "0.9999", lambda cost: 1 - cost),
}


def gcaco_tables(lab: Lab) -> Table:
    rows = []
    for function, published in GCACO.items():
        large = function.name in ("rastrigin", "rosenbrock")
        parents, children = (200, 300) if large else (50, 100)
        baselines = (
            ("ga", 300, {"population": 400, "mutation": 0.2}),
            ("ep", 150, {"population": parents}),
            ("es", 150, {"population": parents, "offspring": children}),
        )
        found = [
            lab.minimize(function, 25, solver=solver, max_generations=generations, params=params)
            for solver, generations, params in baselines
        ]
        found.append(_gcaco(lab, function, 25, {}))
        rows.append([_title(function), "paper", *map(number, published)])
        rows.append([_title(function), "here", *(number(costs(runs).min()) for runs in found)])
    return table_of(["function", "source", "ga", "ep", "es", "gcaco"], rows, 2)


def gcaco_ablation(lab: Lab) -> Table:
    figure, rows = new_figure(12, 6), []
    for axes, function in zip(figure.subplots(2, 3).flat, GCACO, strict=True):
        rows.append([_title(function)])
        for label, params in ABLATIONS.items():
            found = _gcaco(lab, function, 15, params)
            axes.plot(median_history(found), label=label)
            rows[-1].append(number(np.median(costs(found))))
        axes.set(title=_title(function), xlabel="colony", ylabel="median best cost", yscale="log")
    axes.legend()
    lab.save(figure, "gcaco-ablation")
    return table_of(["function", *ABLATIONS], rows)


def tsia_tables(lab: Lab) -> Table:
    rows = []
    for name, (dimensions, ants, moves, runs, published, as_value) in TSIA.items():
        row = [name, lab.count(runs), published]
        for shift in (False, True):
            for draw in ("scalar", "coordinate"):
                function = get_function(name, dimensions, shift=shift)
                params = {"population": ants, "moves": moves, "draw": draw}
                found = lab.minimize(
                    function, runs, solver="tsia", max_generations=moves, params=params
                )
                row.append(f"{as_value(costs(found).mean()):.6f}")
        rows.append(row)
    draws = ["diagonal", "by coordinate", "shifted, diagonal", "shifted, by coordinate"]
    return table_of(["function", "runs", "paper", *draws], rows)


def _gcaco(lab: Lab, function: Function, runs: int, params: dict[str, Any]) -> list[Any]:
    colonies = 60 if function.name == "rosenbrock" else 50
    params = params | {"colonies": colonies}
    return lab.minimize(function, runs, solver="gcaco", max_generations=colonies, params=params)


def _title(function: Function) -> str:
    return f"{function.name} {len(function.bounds)}-D"
