"""Ranjkesh, Meybodi and Masoumi: frog leaping with a cognition term."""

import numpy as np
from publishing import table_of

from reproduction.trials import Lab, costs
from satswarm.functions import get_function
from satswarm.support.tables import Table, number

# Each function with its accuracy, its runs, and the published rates of SFL and ISFL at each g.
CASES = (
    (get_function("griewank", 10, box=(-100, 100)), 0.05, 100, {100: (47, 94), 500: (100, 100)}),
    (get_function("rosenbrock", 4, box=(-30, 30)), 1e-4, 20, {1000: (38, 65), 3000: (100, 99)}),
    (get_function("shubert"), 1e-4, 100, {50: (85, 99), 100: (98, 100)}),
    (get_function("levy"), 1e-4, 100, {50: (58, 90)}),
    (get_function("powell"), 0, 100, {10: (70, 95)}),
    (get_function("l1"), 0, 100, {20: (83, 94)}),
)


def success_rates(lab: Lab) -> Table:
    rows = []
    for function, accuracy, runs, published in CASES:
        options = {"target": function.minimum + accuracy, "max_generations": max(published)}
        found = [lab.minimize(function, runs, solver=name, **options) for name in ("sfl", "isfl")]
        for shuffles, rates in published.items():
            row = [function.name, shuffles, lab.count(runs)]
            for rate, results in zip(rates, found, strict=True):
                reached = np.mean([run.success and run.nit <= shuffles for run in results])
                row += [f"{rate}%", f"{reached:.0%}"]
            errors = [number(np.median(costs(results)) - function.minimum) for results in found]
            rows.append([*row, " / ".join(errors) if shuffles == max(published) else ""])
    columns = ["SFL paper", "SFL here", "ISFL paper", "ISFL here", "median error, SFL / ISFL"]
    return table_of(["function", "g", "runs", *columns], rows)
