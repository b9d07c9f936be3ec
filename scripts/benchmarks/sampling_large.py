"""Sampling a large easy formula, beside one `solve` of it."""

import statistics

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration
from benchmarks.time_limits import SEED, timed

_VARIABLES, _MODELS = 100_000, 1000


def measure(bench: Bench) -> Tables:
    satswarm.sample(_random(_VARIABLES // 10, 3, 0), _MODELS)
    rows = [*map(_easy, (2, 3, 3.5))]
    yield "sampling large", table_of(["ratio", "solve", "sample", "values that differ"], rows, 0)


def _random(variables: int, ratio: float, seed: int) -> satswarm.Formula:
    return satswarm.uniform_formula(variables, int(ratio * variables), seed=SEED + seed)


def _easy(ratio: float) -> list[str]:
    figures = []
    for seed in range(3):
        formula, options = _random(_VARIABLES, ratio, seed), {"seed": SEED, "threads": 1}
        solving, _ = timed(lambda f=formula, o=options: satswarm.solve(f, **o))
        sampling, found = timed(lambda f=formula, o=options: satswarm.sample(f, _MODELS, **o))
        rows = np.asarray(found)
        figures.append((solving, sampling, (rows[1:] != rows[:-1]).mean()))
    solving, sampling, share = map(statistics.median, zip(*figures, strict=True))
    return [f"{ratio:g}", duration(solving), duration(sampling), f"{share:.0%}"]
