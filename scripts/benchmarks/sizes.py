"""How reading and solving grow from 100,000 clauses to a million."""

import json
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
from publishing import table_of
from pysat.formula import CNF

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, at_most, duration, fastest, python, targets


def measure(bench: Bench) -> Tables:
    def written(clauses: int, ratio: float) -> Path:
        file = bench.scratch / f"{clauses}-{ratio}.cnf"
        formula = satswarm.uniform_formula(round(clauses / ratio), clauses, seed=1)
        satswarm.write_dimacs(formula, file)
        return file

    small, large, hard = written(10**5, 3.5), written(10**6, 3.5), written(10**6, 4.6)
    (short, less), (long, more) = _solving(small, large)
    rows = [
        [f"{clauses:,}", *map(duration, (*_reading(file), seconds)), f"{peak:.0f}"]
        for clauses, file, seconds, peak in (
            (10**5, small, short, less),
            (10**6, large, long, more),
        )
    ]
    yield (
        "sizes",
        table_of(["clauses", "reading", "PySAT's reading", "solving", "peak MB"], rows, 0),
    )
    growths = (
        at_most("solving time, 10⁶ over 10⁵", long / short, 15),
        at_most("memory", more / less, 15),
    )
    yield "", targets([*growths, _stopping(hard)])


def _reading(file: Path) -> list[float]:
    return fastest(lambda: satswarm.read_dimacs(file), lambda: CNF(from_file=str(file)), repeats=3)


def _solving(*files: Path) -> list[tuple[float, float]]:
    """Each file's median time and highest peak, over nine seeds. The files take turns."""

    def solved(file: Path, seed: int) -> tuple[float, float]:
        call = f"satswarm.solve({str(file)!r}, seed={seed})"
        (seconds,), peak = python(f"import satswarm; r = {call}; assert r.model; print(r.seconds)")
        return seconds, peak

    runs = np.array([[solved(file, seed) for file in files] for seed in range(9)])
    return list(zip(np.median(runs[..., 0], axis=0), runs[..., 1].max(axis=0), strict=True))


def _stopping(hard: Path) -> list[str]:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job would ignore it.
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
    return at_most("10⁶ clauses: seconds from Ctrl-C to exit", max(delays), 1, "worst of three")
