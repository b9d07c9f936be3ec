"""Whole commands on easy files: warm, with an empty cache, and `satswarm compile`."""

import compileall
import shlex
import statistics
import sys
import tempfile
from pathlib import Path

from publishing import table_of

from benchmarks.bench import Bench, Tables, at_most, duration, execute, headline, targets
from benchmarks.race import HERE
from benchmarks.sat_families import scrambled
from satswarm.support import programs
from satswarm.support.tables import number


def measure(bench: Bench) -> Tables:
    """Medians. The commands take turns, and have their bytecode, as after `pip install`."""
    uniform = scrambled(bench, "uf250-1065")[0]
    (planning,) = (each for each in scrambled(bench, "structured") if each.stem == "bw_large.d")
    checkouts = [HERE, *filter(None, [bench.baseline])]
    for checkout in checkouts:
        compileall.compile_dir(checkout / "satswarm", quiet=1)

    def seconds(checkout: Path, is_warm: bool, *words: object) -> float:
        cache = bench.scratch if is_warm else tempfile.mkdtemp(dir=bench.scratch)
        settings = f"PYTHONPATH={checkout}", f"NUMBA_CACHE_DIR={cache}"
        return execute("env", *settings, sys.executable, "-P", *words).seconds

    def medians(repeats: int, *commands: tuple) -> list[float]:
        times = [[seconds(*command) for command in commands] for _ in range(repeats)]
        return list(map(statistics.median, zip(*times, strict=True)))

    def solving(file: Path, is_warm: bool) -> list[tuple]:
        return [(each, is_warm, "-m", "satswarm", "solve", file, "--seed=1") for each in checkouts]

    numpy, *warm = medians(41, (HERE, True, "-c", "import numpy"), *solving(uniform, True))
    times = {
        "importing NumPy": [numpy],
        "solve uf250, with the kernels cached": warm,
        "solve uf250, with an empty cache": medians(5, *solving(uniform, False)),
        "solve bw_large.d, with an empty cache": medians(3, *solving(planning, False)),
        "compile": medians(1, (HERE, False, "-m", "satswarm", "compile")),
    }
    probsat = shlex.split(bench.peers("probSAT")["probSAT"])
    runs = (programs.filled(probsat, {"{}": uniform, "{seed}": seed}) for seed in range(1, 42))
    theirs = statistics.median(execute(*words).seconds for words in runs)
    rows = [[name, duration(own[0])] for name, own in times.items()]
    rows.insert(2, ["probSAT on the same file", duration(theirs)])
    yield "start", table_of(["command", "time"], rows)
    ours, rival = duration(warm[0]), f"probSAT, {duration(theirs)}"
    yield headline("an easy file, uf250", "whole command", ours, rival, warm[0] < theirs)
    yield "", targets([at_most("a warm solve over importing NumPy", warm[0] / numpy, 2)])
    if bench.baseline:
        rows = [[k, *map(duration, v), number(v[0] / v[1])] for k, v in times.items() if v[1:]]
        yield "", table_of(["command", "satswarm", "baseline", "ratio"], rows)
