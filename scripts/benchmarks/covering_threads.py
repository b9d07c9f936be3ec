"""How much sooner two threads of `satswarm.cover` reach a suite of some size than one does."""

import numpy as np
from publishing import table_of
from scipy.stats import bootstrap

import satswarm
from benchmarks.bench import Bench, Tables, duration
from satswarm.problems.sat.covering.cover import Covering
from satswarm.problems.sat.covering.task import Task

SEED, LIMIT = 9000, 20
# The file, the strength, the rows and the seeds. The time for the last row or two varies most.
GOALS = (
    ("am31_sim", 2, 34, 100),
    ("automotive01", 2, 580, 10),
    ("busybox_1_28_0", 3, 130, 8),
)


def measure(bench: Bench) -> Tables:
    satswarm.cover(satswarm.uniform_formula(20, 40, seed=1), 3, time_limit=1)
    rows = []
    for name, strength, size, runs in GOALS:
        formula = satswarm.read_dimacs(bench.data / "covering" / f"{name}.cnf.xz")
        seeds = range(SEED, SEED + runs)
        times = [[_seconds(formula, strength, size, x, count) for count in (1, 2)] for x in seeds]
        means = map(duration, np.mean(times, axis=0))
        rows.append([name, strength, size, runs, *means, _speed_up(*np.transpose(times))])
    headings = ["file", "strength", "rows", "seeds", "one thread", "two", "speed-up"]
    yield "threads", table_of(headings, rows)


def _speed_up(one: np.ndarray, two: np.ndarray) -> str:
    """With its 95% interval."""
    found = bootstrap((one, two), lambda x, y: x.mean() / y.mean(), paired=True, rng=SEED)
    low, high = found.confidence_interval
    return f"{one.mean() / two.mean():.2f} ({low:.2f} to {high:.2f})"


def _seconds(formula, strength: int, size: int, seed: int, threads: int) -> float:
    task, reached = Task(formula, strength, "all", (), None, seed, LIMIT, threads), [LIMIT]

    def on_progress(rows: int, bound: int | None) -> None:
        if bound is not None and rows <= size:
            reached.append(task.clock.seconds())
            task.clock.stop("time")

    Covering(task, None, None).run(on_progress)
    return min(reached)
