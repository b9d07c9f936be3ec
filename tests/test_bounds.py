"""The tests of every kernel, run again with each index checked."""

import os
import subprocess
import sys

from helpers import ROOT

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


PROGRAM = """
import sys, pytest
from satswarm.support.jit import ahead, kernels
failed = pytest.main(["-q", "-n0", "-p", "no:cacheprovider", *sys.argv[1:]])
idle = [kernel.__name__ for kernel in ahead.every_kernel() if kernel not in kernels._entries]
sys.exit(failed or (f"no test ran {idle}" if idle else 0))
"""


def test_no_kernel_reads_or_writes_out_of_bounds():
    command = [sys.executable, "-c", PROGRAM, *(ROOT / "tests" / room for room in ROOMS)]
    checked = os.environ | {"NUMBA_BOUNDSCHECK": "1"}
    done = subprocess.run(command, env=checked, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr
