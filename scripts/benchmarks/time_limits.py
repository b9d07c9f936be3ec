"""How well time limits are kept on very large formulas."""

import threading
import time
from collections.abc import Callable

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from satswarm.cnf.scramble import scramble

SEED, _CLAUSES, _LIMITS = 9000, 5_000_000, (0.05, 0.2, 1, 4)


def measure(bench: Bench) -> Tables:
    _overruns(satswarm.uniform_formula(400, 1600, seed=SEED), _LIMITS[1:2])  # Loads the kernels.
    random = satswarm.uniform_formula(_CLAUSES // 4, _CLAUSES, seed=SEED)
    formulas = {"random 3-SAT": random, "circuit": _circuit(_CLAUSES // 3)}
    late = {name: _overruns(formula, _LIMITS) for name, formula in formulas.items()}
    rows = [[name, *(f"{each:+.2f} s" for each in own.values())] for name, own in late.items()]
    yield "time limits", table_of(["formula", *late["circuit"]], rows)


def _circuit(gates: int) -> satswarm.Formula:
    """AND gates, each on two of the inputs and the gates before it."""
    rng, outputs = np.random.default_rng(SEED), np.arange(gates) + gates // 10 + 1
    a, b = (rng.integers(1, outputs) * rng.choice([-1, 1], gates) for _ in range(2))
    literals = np.stack([-outputs, a, -outputs, b, outputs, -a, -b], axis=1).ravel()
    offsets = np.append(0, np.cumsum(np.tile([2, 2, 3], gates)))
    return scramble(satswarm.Formula(literals, offsets), rng)


def timed(call: Callable[[], object]) -> tuple[float, object]:
    """A step that the call has stopped waiting for ends before anything else is timed."""
    began, outcome = time.perf_counter(), call()
    seconds = time.perf_counter() - began
    while threading.active_count() > 1:
        time.sleep(0.05)
    return seconds, outcome


def _overruns(formula: satswarm.Formula, limits: tuple[float, ...]) -> dict[str, float]:
    """The most by which each call is late."""
    options = {"seed": SEED, "threads": 1}
    solver, assumed = satswarm.Solver(bootstrap_with=formula, **options), iter(range(1, 99))
    calls = {
        "sample": lambda limit: satswarm.sample(formula, None, time_limit=limit, **options),
        "backbone": lambda limit: satswarm.backbone(formula, time_limit=limit, **options),
        "solve": lambda limit: satswarm.solve(formula, time_limit=limit, **options),
        "solve, complete": lambda limit: satswarm.solve(
            formula, time_limit=limit, complete=True, **options
        ),
        "solve_limited": lambda limit: solver.solve_limited([next(assumed)], time_limit=limit),
        "maxsat": lambda limit: satswarm.maxsat(formula, time_limit=limit, **options),
    }
    return {
        name: max(timed(lambda c=call, s=limit: c(s))[0] - limit for limit in limits)
        for name, call in calls.items()
    }
