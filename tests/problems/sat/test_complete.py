import importlib
import math
import os
import re
import signal
from pathlib import Path
from types import SimpleNamespace
from unittest import mock

import numpy as np
import psutil
import pytest
from formula_helpers import noisy_parities, parity_clauses, proves_unsatisfiable
from helpers import (
    all_gone,
    awkward_clauses,
    check_against_pysat,
    descendants,
    false_count,
    given_time_enough,
    pigeonhole,
    run,
    shares_of,
    start,
    wait_until,
)

import satswarm
from satswarm import InputError, solve
from satswarm.cnf.packed import pack
from satswarm.problems.sat import complete
from satswarm.problems.sat.cdcl_share import CdclShare
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.search.clock import Clock


def test_the_checker_rejects_a_false_proof():
    assert not proves_unsatisfiable(pigeonhole(3), "1 0\n0\n")
    assert not proves_unsatisfiable(pigeonhole(3), "0\n")


@pytest.mark.parametrize(
    ("clauses", "finder"),
    [
        ([*pigeonhole(4), [1, 1, 2], [3, -3]], "cadical"),
        (list(satswarm.uniform_formula(40, 240, seed=1)), "cadical"),
        ([[1], [-1, 2], [-2]], "propagation"),
    ],
)
def test_unsat_comes_with_a_proof_for_the_formula_as_given(clauses, finder):
    result = solve(clauses, proof="p.drat")
    assert (result.status, result.found_by) == ("unsat", finder)
    assert proves_unsatisfiable(clauses, Path("p.drat").read_text())
    assert [path.name for path in Path().iterdir()] == ["p.drat"]


def test_cadical_gets_the_credit_for_its_model():
    formula = satswarm.Formula.from_clauses(satswarm.flat_formula(50, seed=1), 160)
    result = solve(formula, refine="none", max_generations=1, complete=True)
    assert (result.found_by, len(result.model)) == ("cadical", 160)
    assert false_count(formula, result.model) == 0


def test_a_satisfiable_answer_leaves_an_old_proof_alone():
    Path("p.drat").write_text("old")
    assert solve([[1, 2]], proof="p.drat").status == "sat"
    assert [path.read_text() for path in Path().iterdir()] == ["old"]


def test_an_unwritable_proof_is_refused_before_the_search():
    with pytest.raises(InputError, match="cannot be written"):
        solve(pigeonhole(12), proof="missing/p.drat")


def test_the_time_limit_stops_cadical():
    before = set(descendants())
    assert solve(pigeonhole(12), complete=True, time_limit=0.6).stopped_by == "time"
    assert set(descendants()) <= before


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_no_process_is_left_after_a_signal(number):
    satswarm.write_dimacs(pigeonhole(12), "f.cnf")
    process = start("solve", "f.cnf", "--complete")
    children = wait_until(lambda: descendants(process.pid))
    wait_until(lambda: children[0].cpu_times().user > 0.6)
    process.send_signal(number)
    output, _ = process.communicate()
    wait_until(lambda: all_gone(children))
    if number != signal.SIGKILL:
        assert process.returncode == 0
        # On one core the engines may have had no turn yet.
        assert re.search(r"c interrupted\nc fewest false clauses: [1-9]\d*\ns UNKNOWN", output)


def test_the_command_says_who_answered_and_spares_the_input():
    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    assert "--complete" in run("solve", "f.cnf", "--max-generations", 1).stdout
    result = run("solve", "f.cnf", "--complete")
    assert (result.exit_code, "found by CaDiCaL" in result.stdout) == (20, True)
    assert run("solve", "f.cnf", "--proof", "./f.cnf").exit_code == 2


@pytest.mark.parametrize("cores", [1, 2])
def test_kissat_answers_past_the_first_try(monkeypatch, cores):
    monkeypatch.setattr("satswarm.problems.sat.complete.cores_for_a_run", lambda: cores)
    result = solve(pigeonhole(8), complete=True, threads=1)
    assert (result.status, result.found_by) == ("unsat", "kissat")
    monkeypatch.setattr("satswarm.problems.sat.complete._MOST_LITERALS_HERE", 0)
    formula = satswarm.Formula.from_clauses(noisy_parities(1, 8, 16, 2), 500)
    monkeypatch.setattr("satswarm.problems.sat.run.SatRun._refute_or_search", spend_the_budget)
    result = solve(formula, complete=True, threads=1)
    assert (result.found_by, len(result.model)) == ("kissat", 500)
    assert false_count(formula, result.model) == 0


def spend_the_budget(run):
    run.stopped_by = "generations"


def test_a_random_formula_is_left_to_the_engines_until_they_should_have_solved_it():
    before, seen = set(descendants()), []
    formula = satswarm.uniform_formula(1500, 6000, seed=1)
    result = solve(formula, complete=True, callback=lambda _: seen.append(set(descendants())))
    assert (result.found_by, seen[0] - before) == ("refiner", set())
    assert solve(satswarm.uniform_formula(170, 800, seed=1), complete=True).status == "unsat"


@pytest.mark.parametrize("seed", range(40))
def test_every_answer_agrees_with_another_solver(seed, monkeypatch):
    if seed % 4 == 0:
        monkeypatch.setattr("satswarm.problems.sat.complete._MOST_LITERALS_HERE", -1)
    clauses = awkward_clauses(np.random.default_rng(seed))
    result = check_against_pysat(clauses, complete=True, proof="p" if seed % 8 < 2 else None)
    assert result.status != "unknown"


def test_an_easy_formula_needs_no_kernel():
    satswarm.write_dimacs(pigeonhole(4)[1:], "f.cnf")
    process = start("solve", "f.cnf", "--complete", env=os.environ | {"NUMBA_CACHE_DIR": "cache"})
    assert (process.communicate()[1], process.returncode) == ("", 10)
    assert not list(Path().rglob("*.kernel"))


def test_cdcl_has_less_time_on_random_formulas_than_on_encodings():
    random = CdclShare(satswarm.uniform_formula(250, seed=1))
    assert random.after(0.1, 1) < 0.2 < 0.7 < random.after(2, 1)
    assert CdclShare(satswarm.uniform_formula(600, seed=1)).after(1000, 1) < 0.2
    scopes = np.random.default_rng(1).permutation(300).reshape(-1, 3) + 1
    sums = [clause for scope in scopes for clause in parity_clauses(scope, True)]
    encoded = CdclShare(satswarm.Formula.from_clauses(sums))
    far, near, stalled = encoded.after(4, 100), encoded.after(1, 1), encoded.after(55, 1)
    assert 0.3 < near < far == stalled


@pytest.mark.parametrize("length", [2, 4])
@pytest.mark.parametrize("percent", [1, 4, 6, 8, 20])
def test_cdcl_is_cut_short_just_where_the_ants_run(length, percent):
    others = satswarm.uniform_formula(500, 20 * percent, k=length, seed=2)
    clauses = [*satswarm.uniform_formula(500, 2000 - 20 * percent, seed=1), *others]
    is_cut_short = CdclShare(satswarm.Formula.from_clauses(clauses)).after(1, 1) < 0.2
    assert is_cut_short == ("ants" in shares_of(clauses)) == (percent < 7)


@pytest.mark.parametrize("cores", [1, 2])
def test_kissat_is_paused_during_the_engines_turns_unless_it_has_a_core(monkeypatch, cores):
    monkeypatch.setattr("satswarm.problems.sat.complete.cores_for_a_run", lambda: cores)
    before, seen = set(descendants()), []

    def look(_):
        (child,) = set(descendants()) - before
        if cores == 1:
            wait_until(lambda: child.status() == psutil.STATUS_STOPPED)
        seen.append((child.status() == psutil.STATUS_STOPPED, child.cpu_times().user))
        return seen[-1][1] > seen[0][1] + 0.1  # So it has had turns too.

    assert solve(pigeonhole(12), complete=True, threads=1, callback=look).stopped_by == "callback"
    assert {is_paused for is_paused, _ in seen} == {cores == 1}


def test_cadical_finishes_what_the_engines_have_nearly_solved(monkeypatch):
    """The hidden model is far too hard to find without their assignment as its phases."""
    rng = np.random.default_rng(1)
    hidden, scopes = rng.random(400) < 0.5, [rng.choice(400, 4, replace=False) for _ in range(390)]
    clauses = [c for s in scopes for c in parity_clauses(s + 1, bool(hidden[s].sum() % 2))]
    formula, near = satswarm.Formula.from_clauses(clauses), hidden.astype(np.uint8)
    near[0] ^= 1
    best, clock = SatIncumbent(pack(formula)), Clock(math.inf)
    monkeypatch.setattr(complete.CdclInTurns, "_started", lambda _: mock.Mock())
    monkeypatch.setattr(complete, "_LONGEST_TRY", math.inf)
    cdcl = complete.CdclInTurns(formula, best, clock, None)
    cdcl.open(SimpleNamespace(threads=1, threads_are_default=False))
    for false_clauses, is_solved in ((100, False), (8, True)):
        best.offer(false_clauses, near, "refiner")
        cdcl.take_turn(lambda: near)
        assert cdcl.has_answer == is_solved
    assert not len(formula.false_clauses(cdcl.verdict(waits=False).model))


@given_time_enough(0.3)
@mock.patch.object(importlib.import_module("satswarm.cli.solve"), "_SECONDS_TO_HINT", 0.05)
def test_a_plain_run_soon_says_what_would_settle_the_file(limit):
    satswarm.write_dimacs(pigeonhole(12), "f.cnf")
    said = [
        run("solve", "f.cnf", "--time-limit", limit, more) for more in ("--seed=1", "--complete")
    ]
    assert ["--complete can settle it" in each.stderr for each in said] == [True, False]
    assert said[0].stdout.endswith("s UNKNOWN\n")
