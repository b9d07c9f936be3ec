"""One mealpy run on UniSAT, at mealpy's defaults with 30 individuals. Runs in its own environment.

Prints the evaluations, the seconds, and the false clauses of the best point.
"""

import contextlib
import json
import sys
import time
from pathlib import Path

import numpy as np
from mealpy import ABC, GA, ICA, PSO, FloatVar

KINDS = {"ica": ICA.OriginalICA, "abc": ABC.OriginalABC, "pso": PSO.OriginalPSO, "ga": GA.BaseGA}


class Spent(BaseException):
    """mealpy checks its own limits only between epochs."""


def main(name: str, file: str, most: str, cap: str) -> None:
    clauses = np.array(json.loads(Path(file).read_text()))
    variables, signs = np.abs(clauses) - 1, np.sign(clauses).astype(float)
    count, lowest, best = 0, np.inf, np.zeros(variables.max() + 1)

    def cost(y: np.ndarray) -> float:
        nonlocal count, lowest, best
        value = float(np.abs(y[variables] - signs).prod(axis=1).sum())
        count += 1
        if value < lowest:
            lowest, best = value, y.copy()
        if count == int(most) or time.perf_counter() - start > float(cap):
            raise Spent
        return value

    box = FloatVar(lb=[-1.0] * len(best), ub=[1.0] * len(best))
    start = time.perf_counter()
    with contextlib.suppress(Spent):
        problem = {"obj_func": cost, "bounds": box, "minmax": "min", "log_to": None}
        KINDS[name](epoch=1000, pop_size=30).solve(problem, seed=1)
    false = ((best[variables] > 0) != (signs > 0)).all(axis=1).sum()
    print(json.dumps([count, time.perf_counter() - start, int(false)]))


if __name__ == "__main__":
    main(*sys.argv[1:])
