"""`satswarm cover` beside CAmpactor, whose command must print its suite as rows of 0 and 1."""

import shlex

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration, execute
from benchmarks.covering import SEED, covered

LIMIT = 1
# The search was not tuned on the last.
FILES = "covering/toybox", "covering/E-shop", "covering/busybox_1_28_0", "industrial/ipaq"


def measure(bench: Bench) -> Tables:
    command, file, rows = bench.peers("CAmpactor")["CAmpactor"], bench.scratch / "plain.cnf", []
    for name in FILES:
        satswarm.write_dimacs(satswarm.read_dimacs(bench.data / f"{name}.cnf.xz"), file)
        ours = covered(file, 2, LIMIT, SEED)
        done = execute(*(word.replace("{}", str(file)) for word in shlex.split(command)))
        theirs = np.loadtxt(done.output.splitlines()) > 0
        if not np.array_equal(_pairs(theirs), _pairs(np.load(file.with_suffix(".npy")) > 0)):
            raise RuntimeError(f"{name}: the two suites hold different pairs")
        figures = ours.rows, duration(ours.seconds), len(theirs), duration(done.seconds)
        rows.append([name.partition("/")[2], *map(str, figures)])
    yield "CAmpactor", table_of(["file", "rows", "time", "CAmpactor", "its time"], rows)


def _pairs(models: np.ndarray) -> np.ndarray:
    literals = np.hstack([models, ~models]).astype(np.float32)
    return literals.T @ literals > 0
