"""What a batch costs beyond its runs."""

import time
from typing import Any

import satswarm
from benchmarks.bench import Bench, Tables, at_least, at_most, python, targets


def measure(bench: Bench) -> Tables:
    tiny, steady = bench.data / "uf20-91", bench.data / "uuf50-218"
    long_runs = {"max_generations": 5, "runs": 2}
    (one, inside), (two, _) = (_per_run(bench, steady, jobs=n, **long_runs) for n in (1, 2))
    whole, searching = _per_run(bench, tiny, jobs=1, runs=20)
    call = "import satswarm; satswarm.batch({!r}, runs={}, out={!r})"
    less, more = (
        python(call.format(str(tiny), runs, str(bench.scratch / f"memory-{runs}")))[1]
        for runs in (20, 200)
    )
    memory = f"{more:.0f} MB and {less:.0f} MB"
    rows = [
        at_least("throughput, 2 jobs over 1", one / two, 1.7, f"100 runs of {inside:.2f} s"),
        at_most("milliseconds added to a run", 1000 * (whole - searching), 5, "1,000 runs on uf20"),
        at_most("the runner's memory, 10,000 runs over 1,000", more / less, 1.1, memory),
    ]
    yield "batches", targets(rows)


def _per_run(bench: Bench, family: Any, **options: Any) -> tuple[float, float]:
    """Wall time for each run, start-up and the report included, and the mean of `seconds`."""
    start = time.perf_counter()
    report = satswarm.batch(
        family, out=bench.scratch / f"{family.name}-{options['jobs']}", **options
    )
    wall = time.perf_counter() - start
    seconds = [record["seconds"] for record in report.records()]
    return wall / len(seconds), sum(seconds) / len(seconds)
