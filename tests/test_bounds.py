"""The tests of every kernel, run again with each index checked."""

import os
import subprocess
import sys
from pathlib import Path

from helpers import ROOT

from satswarm.support.jit.ahead import every_kernel

ROOMS = (
    "cnf/test_exactly_one.py",
    "engines",
    "problems/coloring/test_engines.py",
    "problems/coloring/test_recognition.py",
    "problems/maxsat/test_neighbourhoods.py",
    "problems/maxsat/test_parts.py",
    "problems/sat/test_backbone.py",
    "problems/sat/test_baselines.py",
    "problems/sat/covering",
    "problems/sat/test_random_formulas.py",
    "problems/sat/test_reweigh.py",
    "problems/sat/test_sampling.py",
    "problems/sat/test_unisat.py",
    "swarms/test_sight.py",
    "swarms/test_swarm_steps.py",
)


def test_no_kernel_reads_or_writes_out_of_bounds():
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_CACHE_DIR": str(Path("cache").resolve())}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider"]
    command += [ROOT / "tests" / room for room in ROOMS]
    done = subprocess.run(command, env=os.environ | checked, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:]
    # Each kernel that ran was compiled into the empty cache.
    ran = sorted(file.stem.rpartition("_")[0] for file in Path("cache").rglob("*.kernel"))
    assert ran == sorted(kernel.__name__.strip("_") for kernel in every_kernel())
