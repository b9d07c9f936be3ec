"""`satswarm.Solver` beside PySAT's CaDiCaL, under RC2 too, and beside `solve` on hard questions."""

import gc
import itertools
import time
from functools import partial
from unittest import mock

import numpy as np
from publishing import table_of
from pysat.examples import rc2
from pysat.formula import WCNF
from pysat.solvers import Cadical195
from pysat.solvers import Solver as PySat

import satswarm
from benchmarks.bench import Bench, Tables, duration, fastest
from benchmarks.sat_families import scrambled
from satswarm.support.child import Child
from satswarm.support.tables import number

_HARD_LIMIT, _RC2_LIMIT = 10, 3


def measure(bench: Bench) -> Tables:
    rows = []
    for name, task in (("1,000 easy queries", _queries()), ("92 solutions of 8 queens", _queens())):
        ours, theirs = fastest(partial(task, satswarm.Solver), partial(task, Cadical195))
        rows.append([name, "CaDiCaL", duration(ours), duration(theirs), number(ours / theirs)])
    ours, theirs = _hard(bench)
    name = "threshold 3-SAT of 600 variables, 3 assumptions"
    rows.append([name, "solve", duration(ours), duration(theirs), number(ours / theirs)])
    yield (
        "incremental",
        table_of(["task", "peer", "Solver", "the peer", "ratio"], [*rows, *_rc2_rows(bench)], 2),
    )


def _rc2_rows(bench: Bench) -> list[list[object]]:
    """The files with the median ratio and with the worst."""
    times = []
    for file in bench.files("applications") + bench.files("maxsat"):
        task = partial(_rc2, satswarm.read_wcnf(file))
        try:  # CaDiCaL cannot be interrupted, so a process finds out what is within reach.
            (child := Child()).call(task, PySat, timeout=_RC2_LIMIT)
            child.kill()
        except TimeoutError:
            continue
        turns = [(task(satswarm.Solver), task(PySat)) for _ in range(bench.runs)]
        (ours, cost), (theirs, least) = map(min, zip(*turns, strict=True))
        assert cost == least, file
        times.append((ours / theirs, ours, theirs))
    times.sort()
    return [
        [f"RC2, the {name} of {len(times)} files", "CaDiCaL", *map(duration, both), number(ratio)]
        for name, (ratio, *both) in (("median", times[len(times) // 2]), ("worst", times[-1]))
    ]


def _rc2(formula: satswarm.WeightedFormula, solver: type):
    """The seconds, with loading, and the cost."""
    wcnf, weights = WCNF(), formula.weights.tolist()
    wcnf.nv, wcnf.hard, wcnf.soft = formula.num_variables, list(formula.hard), list(formula.soft)
    wcnf.wght, wcnf.topw = weights, sum(weights) + 1
    kind = rc2.RC2Stratified if len(set(weights)) > 1 else rc2.RC2
    gc.collect()
    began = time.perf_counter()
    with (
        mock.patch.object(rc2, "Solver", solver),
        kind(wcnf, "cadical195") as search,
    ):
        search.compute()
        return time.perf_counter() - began, search.cost


def _queries():
    clauses, rng = list(satswarm.uniform_formula(100, 300, seed=9000)), np.random.default_rng(0)
    questions = (rng.integers(1, 101, (1000, 5)) * rng.choice([-1, 1], (1000, 5))).tolist()

    def task(kind: type) -> None:
        with kind(bootstrap_with=clauses) as solver:
            for assumptions in questions:
                (solver.get_model if solver.solve(assumptions) else solver.get_core)()

    return task


def _queens():
    squares = list(itertools.product(range(8), repeat=2))
    clauses = np.arange(1, 65).reshape(8, 8).tolist() + [
        [-8 * a - b - 1, -8 * c - d - 1]
        for (a, b), (c, d) in itertools.combinations(squares, 2)
        if a == c or b == d or abs(a - c) == abs(b - d)
    ]

    def task(kind: type) -> None:
        with kind(bootstrap_with=clauses) as solver:
            assert len(list(solver.enum_models())) == 92

    return task


def _hard(bench: Bench) -> tuple[float, float]:
    """Mean seconds. The assumptions come from a model, and `solve` gets them as unit clauses."""
    times = []
    for file in scrambled(bench, "table11/r600-2550"):
        clauses = list(satswarm.read_dimacs(file))
        model = satswarm.solve(clauses, seed=0).model
        for seed in range(1, 1 + bench.runs):
            assumptions = np.random.default_rng(seed).choice(model, 3).tolist()
            began = time.perf_counter()
            with satswarm.Solver(bootstrap_with=clauses, seed=seed, threads=1) as solver:
                solver.solve_limited(assumptions, time_limit=_HARD_LIMIT)
            between, units = time.perf_counter(), [[each] for each in assumptions]
            satswarm.solve(clauses + units, seed=seed, threads=1, time_limit=_HARD_LIMIT)
            times.append((between - began, time.perf_counter() - between))
    return tuple(np.mean(times, axis=0).tolist())
