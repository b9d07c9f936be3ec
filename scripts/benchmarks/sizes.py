"""How reading and solving grow from 100,000 clauses to a million."""

import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
from pysat.formula import CNF

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, at_most, fastest, python, targets


def measure(bench: Bench) -> Tables:
    def written(clauses: int, ratio: float) -> Path:
        file = bench.scratch / f"{clauses}-{ratio}.cnf"
        formula = satswarm.uniform_formula(round(clauses / ratio), clauses, seed=1)
        satswarm.write_dimacs(formula, file)
        return file

    small, large, hard = written(10**5, 3.5), written(10**6, 3.5), written(10**6, 4.6)
    # With as many variables as `large`, its literals are as long, and the file a tenth of the size.
    tenth = written(10**5, 0.35)
    rows = [*_reading(tenth, large), *_solving(small, large), *_stopping(hard)]
    yield "sizes", targets(rows)


def _reading(small: Path, large: Path) -> list[list[str]]:
    # The small file is read ten times over: a brief timing would slip between the machine's stalls.
    tenfold, long, pysat = fastest(
        lambda: [satswarm.read_dimacs(small) for _ in range(10)],
        lambda: satswarm.read_dimacs(large),
        lambda: CNF(from_file=str(large)),
    )
    traced = "import satswarm, tracemalloc; read = satswarm.read_dimacs; tracemalloc.start()"
    less, more = (
        python(f"{traced}; read({str(file)!r}); print(tracemalloc.get_traced_memory()[1] / 1e6)")[
            0
        ][0]
        for file in (small, large)
    )
    growth = f"the file is {large.stat().st_size / small.stat().st_size:.1f} times larger"
    return [
        at_most(
            "reading 10⁶ clauses, over PySAT",
            long / pysat,
            1,
            f"{long:.2f} s against {pysat:.2f} s",
        ),
        at_most("reading time, 10⁶ over 10⁵ clauses", 10 * long / tenfold, 12, growth),
        at_most(
            "reading memory, 10⁶ over 10⁵", more / less, 12, f"{more:.0f} MB and {less:.1f} MB"
        ),
    ]


def _solving(small: Path, large: Path) -> list[list[str]]:
    """The median time and the highest peak of nine seeds. The sizes take turns."""

    def solved(file: Path, seed: int) -> tuple[float, float]:
        call = f"satswarm.solve({str(file)!r}, seed={seed})"
        (seconds,), peak = python(f"import satswarm; r = {call}; assert r.model; print(r.seconds)")
        return seconds, peak

    runs = np.array([[solved(small, seed), solved(large, seed)] for seed in range(9)])
    short, long = np.median(runs[..., 0], axis=0)
    less, more = runs[..., 1].max(axis=0)
    return [
        at_most("solving 10⁶ clauses at 3.5 a variable, peak MB", more, 1500),
        at_most("solving time, 10⁶ over 10⁵", long / short, 15, f"{long:.2f} s and {short:.3f} s"),
        at_most(
            "solving memory, 10⁶ over 10⁵", more / less, 15, f"{more:.0f} MB and {less:.0f} MB"
        ),
    ]


def _stopping(hard: Path) -> list[list[str]]:
    limits = (0.2, 0.5, 1, 2, 4)
    late = max(satswarm.solve(hard, time_limit=limit).seconds - limit for limit in limits)
    delays = []
    for wait in (2, 3.3, 5):
        command = [*SATSWARM, "solve", str(hard), "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            time.sleep(wait)
            process.send_signal(signal.SIGINT)
            start = time.perf_counter()
            if json.loads(process.communicate()[0])["stopped_by"] != "interrupt":
                raise RuntimeError("the run ended before the signal")
            delays.append(time.perf_counter() - start)
    return [
        at_most(
            "10⁶ clauses: seconds past the time limit", late, 0.5, "worst of limits 0.2 to 4 s"
        ),
        at_most("10⁶ clauses: seconds from Ctrl-C to exit", max(delays), 1, "worst of three"),
    ]
