"""How much sooner two threads of `satswarm.cover` reach a suite of some size than one does."""

import statistics

from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration
from satswarm.problems.sat.covering.cover import Covering
from satswarm.problems.sat.covering.task import Task

SEEDS, LIMIT = range(9100, 9115), 20
# The file, the strength and the rows.
GOALS = (
    ("am31_sim", 2, 34),
    ("ea2468", 2, 37),
    ("freebsd-icse11", 2, 40),
    ("automotive01", 2, 590),
    ("busybox_1_28_0", 3, 140),
)


def measure(bench: Bench) -> Tables:
    satswarm.cover(satswarm.uniform_formula(20, 40, seed=1), 3, time_limit=1)
    rows = []
    for name, strength, size in GOALS:
        formula = satswarm.read_dimacs(bench.data / "covering" / f"{name}.cnf.xz")
        times = [[_seconds(formula, strength, size, x, count) for count in (1, 2)] for x in SEEDS]
        one, two = map(statistics.mean, zip(*times, strict=True))
        rows.append(
            [name, str(strength), str(size), *map(duration, (one, two)), f"{one / two:.1f}"]
        )
    yield "threads", table_of(["file", "strength", "rows", "one thread", "two", "speed-up"], rows)


def _seconds(formula, strength: int, size: int, seed: int, threads: int) -> float:
    task, reached = Task(formula, strength, "all", (), None, seed, LIMIT, threads), [LIMIT]

    def on_progress(rows: int, bound: int | None) -> None:
        if bound is not None and rows <= size:
            reached.append(task.clock.seconds())
            task.clock.stop("time")

    Covering(task, None, None).run(on_progress)
    return min(reached)
