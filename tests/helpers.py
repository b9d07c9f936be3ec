"""Plain definitions to test against, and ways to drive the command line."""

import contextlib
import importlib
import itertools
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import psutil
from click.testing import CliRunner
from pysat.solvers import Glucose4

import satswarm
from satswarm.cli import main
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import Reduction, clean
from satswarm.engines.clauses import Clauses
from satswarm.engines.shares import schedule

zstd = importlib.import_module(
    "backports.zstd" if sys.version_info < (3, 14) else "compression.zstd"
)

ROOT = Path(__file__).parents[1]
COMMAND = [sys.executable, "-m", "satswarm"]


def false_count(clauses, model):
    true = set(model)
    return sum(true.isdisjoint(clause) for clause in clauses)


def is_satisfiable(clauses):
    with Glucose4() as solver:
        solver.append_formula(list(clauses))
        return solver.solve()


def pigeonhole(holes):
    """Unsatisfiable, and from 12 holes on far too hard for CaDiCaL."""
    seats = np.arange(1, holes * (holes + 1) + 1).reshape(holes + 1, holes)
    clashes = (pair for hole in seats.T.tolist() for pair in itertools.combinations(hole, 2))
    return seats.tolist() + [[-one, -other] for one, other in clashes]


def awkward_clauses(rng):
    """A small formula with units, repeats, tautologies, exactly-one groups and long clauses."""
    count = int(rng.integers(1, 16))

    def literals(size):
        return (rng.integers(1, count + 1, size) * rng.choice([-1, 1], size)).tolist()

    lengths = [[2], [3], [2, 2, 3], [1, 2, 2, 2, 3, 3, 3, 4], [3, 5, 9]][rng.integers(5)]
    clauses = [literals(rng.choice(lengths)) for _ in range(rng.integers(1 + 4 * count))]
    if rng.random() < 0.3:
        signed = rng.permutation(count) + 1
        signed = (signed * rng.choice([-1, 1], count)).tolist()
        clauses = clauses[: count + 2]
        for first in range(0, count - 2, 3):
            group = signed[first : first + 3]
            clauses += [group, *([-a, -b] for a, b in itertools.combinations(group, 2))]
    if clauses and rng.random() < 0.3:
        clauses.append(clauses[0][::-1])
    if rng.random() < 0.02:
        clauses.append([])
    if rng.random() < 0.02:
        clauses += [list(range(1, 5001)), list(range(-5000, 0))]
    return clauses


def check_against_pysat(clauses, **options):
    """Solve, and fail on any wrong claim. Returns the result."""
    result = satswarm.solve(clauses, threads=1, **options)
    if result.status == "unsat":
        assert not is_satisfiable(clauses)
    else:
        assert result.false_clauses == false_count(clauses, result.assignment)
        assert (result.status == "sat") == (result.false_clauses == 0) == (result.model is not None)
    return result


def prepared(clauses):
    """As the engines take them. Every variable must occur, so that the numbering stays."""
    return Clauses(Reduction(clean(pack(satswarm.Formula.from_clauses(clauses))), []).packed)


def shares_of(clauses):
    return schedule(prepared(clauses), "auto")[0][1]


def run(*arguments, input=None):
    """Run a command in this process."""
    return CliRunner().invoke(main, list(map(str, arguments)), input, catch_exceptions=False)


def start(*arguments, after=None, **options):
    """Start a command in a process of its own, `after` some Python statements."""
    program = f"{after}\nfrom satswarm.cli import main\nmain()"
    command = [sys.executable, "-c", program] if after else COMMAND
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*command, *map(str, arguments)], **pipes, **options)


def write_family(folder, count, variables=20):
    folder = Path(folder)
    folder.mkdir(parents=True, exist_ok=True)
    for seed in range(1, count + 1):
        formula = satswarm.uniform_formula(variables, satisfiable=True, seed=seed)
        satswarm.write_dimacs(formula, folder / f"f{seed}.cnf")
    return folder


def stored(folder):
    lines = Path(folder, "runs.jsonl").read_text().splitlines()
    return sorted(map(json.loads, lines), key=lambda record: record["number"])


def lines_in(path):
    return Path(path).read_bytes().count(b"\n") if Path(path).exists() else 0


def wait_until(condition):
    """The deadline only keeps a failure from hanging."""
    deadline = time.monotonic() + 120
    while not (value := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.02)
    return value


def given_time_enough(first_limit):
    """For a test in which something must happen before a time limit ends the run.

    It gets a limit, and is tried again with longer ones, which a slow machine passes and a fault
    does not. Each try has a folder of its own.
    """

    def decorate(test):
        def tries(tmp_path, monkeypatch):
            for factor in (1, 4, 16, 64):
                (folder := tmp_path / str(factor)).mkdir()
                monkeypatch.chdir(folder)
                try:
                    return test(first_limit * factor)
                except AssertionError:
                    if factor == 64:
                        raise

        return tries

    return decorate


def descendants(pid=None):
    return psutil.Process(pid).children(recursive=True)


def all_gone(processes):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True
