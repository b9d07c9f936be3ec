"""Sampling a large easy formula, and how well time limits are kept on very large ones."""

import statistics
import threading
import time
from collections.abc import Callable

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration
from satswarm.cnf.scramble import scramble
from satswarm.support.tables import number

SEED = 9000
_VARIABLES, _MODELS, _CLAUSES = 100_000, 1000, 5_000_000
_LIMITS = 0.05, 0.2, 1, 3, 10


def measure(bench: Bench) -> Tables:
    satswarm.sample(_random(_VARIABLES // 10, 3, 0), _MODELS)
    yield (
        "sampling large",
        table_of(
            ["ratio", "solve", "sample", "times", "values that differ"],
            [*map(_easy, (2, 3, 3.5))],
            0,
        ),
    )
    formulas = {"random 3-SAT": _random(_CLAUSES // 4, 4, 0), "circuit": _circuit(_CLAUSES // 3)}
    columns = [_overruns(formula) for formula in formulas.values()]
    rows = [[call, *(f"{column[call]:+.2f} s" for column in columns)] for call in columns[0]]
    yield "time limits", table_of(["call", *formulas], rows)


def _random(variables: int, ratio: float, seed: int) -> satswarm.Formula:
    return satswarm.uniform_formula(variables, int(ratio * variables), seed=SEED + seed)


def _circuit(gates: int) -> satswarm.Formula:
    """AND gates, each on two of the inputs and the gates before it."""
    rng, outputs = np.random.default_rng(SEED), np.arange(gates) + gates // 10 + 1
    a, b = (rng.integers(1, outputs) * rng.choice([-1, 1], gates) for _ in range(2))
    literals = np.stack([-outputs, a, -outputs, b, outputs, -a, -b], axis=1).ravel()
    offsets = np.append(0, np.cumsum(np.tile([2, 2, 3], gates)))
    return scramble(satswarm.Formula(literals, offsets), rng)


def _timed(call: Callable[[], object]) -> tuple[float, object]:
    """A step that the call has stopped waiting for ends before anything else is timed."""
    began, outcome = time.perf_counter(), call()
    seconds = time.perf_counter() - began
    while threading.active_count() > 1:
        time.sleep(0.05)
    return seconds, outcome


def _easy(ratio: float) -> list[str]:
    figures = []
    for seed in range(3):
        formula, options = _random(_VARIABLES, ratio, seed), {"seed": SEED, "threads": 1}
        solving, _ = _timed(lambda f=formula, o=options: satswarm.solve(f, **o))
        sampling, found = _timed(lambda f=formula, o=options: satswarm.sample(f, _MODELS, **o))
        rows = np.asarray(found)
        figures.append((solving, sampling, sampling / solving, (rows[1:] != rows[:-1]).mean()))
    solving, sampling, times, share = map(statistics.median, zip(*figures, strict=True))
    return [f"{ratio:g}", duration(solving), duration(sampling), number(times), f"{share:.0%}"]


def _overruns(formula: satswarm.Formula) -> dict[str, float]:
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
        name: max(_timed(lambda c=call, s=limit: c(s))[0] - limit for limit in _LIMITS)
        for name, call in calls.items()
    }
