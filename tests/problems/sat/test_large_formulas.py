"""What keeps a time limit on a large formula. Small ones stand in, and no test looks at a clock."""

import math
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import pytest
from formula_helpers import random_circuit
from helpers import false_count, pigeonhole, wait_until
from pysat.solvers import Solver as PysatSolver

import satswarm
from satswarm.cdcl import cadical, pace
from satswarm.cdcl.cadical import NO_LIMIT, Cadical
from satswarm.cdcl.pace import Pace
from satswarm.problems.sat.questions import Questions
from satswarm.search.clock import Clock
from satswarm.support import patience
from satswarm.support.patience import OutOfPatience, Patience


@pytest.fixture(autouse=True)
def all_is_large(monkeypatch):
    monkeypatch.setattr(patience, "_MANY_LITERALS", 0)
    monkeypatch.setattr(cadical, "_CLAUSES_PER_LOAD", 1)
    for name, value in {"_MANY_CLAUSES": 0, "_SLICE": 50, "_FIRST_DECISIONS": 5}.items():
        monkeypatch.setattr(pace, name, value)


def test_a_wait_can_be_given_up_and_taken_up_again():
    gate, calls, stops = threading.Event(), [], [True]
    waiter = Patience(1, lambda: stops[0])

    def step():
        calls.append(gate.wait())
        return "done"

    with pytest.raises(OutOfPatience):
        waiter.wait_for(step)
    with pytest.raises(OutOfPatience):  # No other step starts meanwhile.
        Patience(1, lambda: True).wait_for(calls.append, "other")
    waiter.afterwards(lambda: calls.append("after"))
    assert calls == []
    stops[0] = gate.set()
    assert waiter.wait_for(step) == "done"
    assert wait_until(lambda: len(calls) > 1 and calls) == [True, "after"]


@pytest.mark.parametrize(
    ("ask", "step"),
    [
        (lambda f, **o: satswarm.sample(f, 5, **o), "sampling.sampler.clean"),
        (satswarm.backbone, "backbone.search.clean"),
        (satswarm.solve, "run.clean"),
        (satswarm.solve, "run.Search"),
        (lambda f, **o: satswarm.solve(f, complete=True, **o), "complete.CdclShare"),
    ],
)
def test_the_limit_does_not_wait_for_a_long_step(monkeypatch, ask, step):
    gate = threading.Event()
    monkeypatch.setattr(f"satswarm.problems.sat.{step}", lambda *_, **__: gate.wait())
    try:
        found = ask(pigeonhole(3), time_limit=0.2)
    finally:
        gate.set()
    assert (found.status, found.stopped_by) == ("unknown", "time")


def test_cadical_is_loaded_once_and_only_while_there_is_time(monkeypatch):
    formula, clock = satswarm.uniform_formula(500, 1500, seed=1), Clock(math.inf)
    loaded, extend = [], Cadical.extend

    def counted(self, clauses):
        loaded.extend(clauses := list(clauses))
        extend(self, clauses)
        if len(loaded) > 500 and stops:
            clock.stop("time")

    monkeypatch.setattr(Cadical, "extend", counted)
    stops = True
    assert Questions(formula, np.random.default_rng(1), 1, clock).ask([]) is None
    assert 500 < len(loaded) < 1000
    stops, loaded[:] = False, []
    formula = pigeonhole(6)[1:]
    assert satswarm.sample(formula, None, seed=1).exhausted
    assert loaded == formula


@pytest.mark.parametrize("many_literals", [0, 10**9])
def test_a_program_can_end_while_a_question_is_open(many_literals):
    program = f"""
import satswarm, satswarm.support.patience
satswarm.support.patience._MANY_LITERALS = {many_literals}
solver = satswarm.Solver(bootstrap_with=satswarm.uniform_formula(3000, 13200, seed=1), threads=2)
print(solver.solve_limited(time_limit=1))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, timeout=300)
    assert (done.returncode, done.stdout) == (0, b"None\n")


@pytest.mark.parametrize("seed", range(12))
def test_slices_give_the_answers_of_one_call(seed):
    clauses = list(random_circuit(seed, 30, 300, 8))
    with (
        satswarm.Solver(bootstrap_with=clauses) as ours,
        PysatSolver(bootstrap_with=clauses) as peer,
    ):
        if seed % 2:
            ours.set_phases(range(1, 31))
        for assumed in ([], [1, -2, 3], list(range(4, 25)), []):
            answer = ours.solve_limited(assumed)
            assert answer == peer.solve(assumed)
            if answer:
                assert not false_count([*clauses, *zip(assumed)], ours.get_model())
            else:
                assert not peer.solve(ours.get_core() or [])


def test_a_call_ends_between_slices_and_goes_on_from_there():
    solver, looks = Cadical([v, v + 1] for v in range(1, 2000, 2)), []
    paced = Pace(lambda: looks.append(0) or len(looks) == 4, lambda: math.inf)
    assert paced.solve(solver, [], 100, NO_LIMIT) is None
    assert 0 < solver.statistics()["decisions"] < 200
    assert paced.solve(solver, [], 100, NO_LIMIT) is True
    assert solver.statistics()["decisions"] <= 2000


@pytest.mark.parametrize(("seconds_left", "has_chores"), [(math.inf, True), (-0.15, False)])
def test_chores_are_left_out_only_when_time_is_short(seconds_left, has_chores):
    solver = Cadical(pigeonhole(10), proof=Path("proof").open("w+b", 0))  # noqa: SIM115
    Pace(bool, lambda: seconds_left).solve(solver, [], 5000, NO_LIMIT)
    solver.flush_proof()
    assert (Path("proof").read_text().count("d ") > 2500) == has_chores


@pytest.mark.parametrize("seed", range(3))
def test_steps_on_another_thread_change_no_result(monkeypatch, seed):
    formula = satswarm.uniform_formula(150, 600, seed=seed)

    def outcome():
        found = satswarm.sample(formula, 2000, seed=seed), satswarm.backbone(formula, seed=seed)
        return *map(list, found), satswarm.solve(formula, seed=seed).model

    aside = outcome()
    monkeypatch.setattr(patience, "_MANY_LITERALS", math.inf)
    assert outcome() == aside
