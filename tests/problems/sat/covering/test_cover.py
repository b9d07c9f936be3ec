"""The commands, the results, and what happens when a run is cut short or goes wrong."""

import itertools
import json
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from covering_helpers import all_models, check_by_pysat, tuples_in
from helpers import ROOT, run
from pysat.formula import CNFPlus

import satswarm
from satswarm.cnf.scramble import scramble
from satswarm.errors import InputError, InputWarning, SettingsError, VerificationError
from satswarm.problems.sat.covering.audit import census
from satswarm.problems.sat.covering.cover import Covering
from satswarm.problems.sat.covering.search.race import Race
from satswarm.problems.sat.covering.task import Task
from satswarm.support import resources

ROUTER = ROOT / "instances" / "router.cnf"
MODELS = all_models(list(satswarm.read_dimacs(ROUTER)), 10)


def printed_rows(output):
    return [tuple(map(int, x.split()[1:-1])) for x in output.splitlines() if x.startswith("v ")]


def test_the_command_prints_a_smallest_suite():
    done = run("cover", ROUTER, "--seed", 1)
    assert done.exit_code == 10
    assert tuples_in(printed_rows(done.stdout), 2) == tuples_in(MODELS, 2)
    assert "c no smaller suite exists" in done.stdout
    Path("suite.txt").write_text(done.stdout)
    assert run("verify", ROUTER, "suite.txt").exit_code == 0
    assert run("coverage", ROUTER, "suite.txt").exit_code == 0


def test_json_has_the_rows_the_bound_and_its_witness():
    shown = json.loads(run("cover", ROUTER, "--json", "--strength", 3).stdout)
    assert tuples_in(shown["models"], 3) == tuples_in(MODELS, 3)
    assert shown["possible"] == shown["covered"] == len(tuples_in(MODELS, 3))
    assert shown["lower_bound"] == len(shown["witness"]) <= shown["rows"] == len(shown["models"])
    assert all(sum(set(each) <= set(row) for each in shown["witness"]) <= 1 for row in MODELS)


@pytest.mark.parametrize("name", ["suite.csv", "suite.npy"])
def test_a_written_suite_is_read_back_whole_also_when_scrambled(name):
    formula = scramble(satswarm.read_dimacs(ROUTER), np.random.default_rng(1))
    satswarm.write_dimacs(formula, "f.cnf")
    done = run("cover", "f.cnf", "--out", name, "--plot", "curve.svg")
    assert (done.exit_code, printed_rows(done.stdout)) == (10, [])
    assert "possible pairs covered" in Path("curve.svg").read_text()
    assert "COMPLETE: 8 rows cover all 133" in run("coverage", "f.cnf", name).stdout


@pytest.mark.parametrize(
    ("comments", "options", "variables", "said"),
    [
        ("c ind 1 3 0\nc 1 A\nc 2 B\n", [], [1, 3], "the sampling set"),
        ("c 1 A\nc 2 B\nc 3$ helper\n", [], [1, 2], "the named ones"),
        ("c 1 A\nc 2 B\nc 3$ helper\n", ["--variables", "all"], [1, 2, 3, 4], "asked for"),
        ("c 1 A\nc 2 all\nc 3 C\n", ["--variables", "all"], [2], "asked for"),
        ("", [], [1, 2, 3, 4], "all, as there is no sampling set"),
    ],
)
def test_it_says_which_variables_it_covers(comments, options, variables, said):
    text = f"{comments}p cnf 4 1\n1 2 3 4 0\n"
    output = run("cover", "--project", *options, input=text).stdout
    assert said in output
    assert list(map(abs, printed_rows(output)[0])) == variables


def test_assumptions_hold_in_every_row():
    suite = satswarm.cover(ROUTER, assumptions="WiFi,-Debugger")
    assert tuples_in(suite, 2) == tuples_in([x for x in MODELS if {3, -9} <= set(x)], 2)
    assert suite.by_name(0)["WiFi"] is True
    assert satswarm.verify(ROUTER, suite)


def test_no_model_is_reported_and_no_file_is_written():
    done = run("cover", ROUTER, "--assume", "Legacy Modem,WiFi", "--out", "suite.csv")
    assert (done.exit_code, Path("suite.csv").exists()) == (20, False)
    assert "no model has Legacy Modem" in done.stdout
    assert run("cover", input="p cnf 2 4\n1 2 0\n1 -2 0\n-1 2 0\n-1 -2 0\n").exit_code == 20


def test_constraints_are_kept_and_their_helpers_left_out():
    (formula := CNFPlus()).append([list(range(1, 10)), 2], is_atmost=True)
    suite = satswarm.cover(formula)
    assert (np.asarray(suite).shape, suite.optimal) == ((36, 9), True)


def test_too_few_rows_get_their_own_exit_code_and_a_warning_even_when_quiet():
    done = run("cover", ROUTER, "--rows", 3, "--quiet")
    held = len(tuples_in(printed_rows(done.stdout), 2))
    assert done.exit_code == 40
    assert f"the suite is not complete: 3 rows cover {held} of 133" in done.stderr
    assert run("cover", ROUTER, "--rows", 30).exit_code == 10


def test_coverage_lists_the_missing_pairs_by_name_and_from_fills_them():
    suite = satswarm.cover(ROUTER, seed=1)
    pd.DataFrame(map(suite.by_name, range(6))).to_csv("old.csv")
    done, names = run("coverage", ROUTER, "old.csv"), satswarm.read_dimacs(ROUTER).names
    lacking = tuples_in(MODELS, 2) - tuples_in(suite[:6], 2)
    expected = {f"missing: {', '.join(map(names.spelled, pair))}" for pair in lacking}
    assert done.exit_code == 40
    assert {line for line in done.stdout.splitlines() if line.startswith("missing")} == expected
    shown = json.loads(run("coverage", ROUTER, "old.csv", "--json", "--missing", 1).stdout)
    assert (len(shown["missing"]), shown["covered"]) == (1, 133 - len(lacking))
    done = run("cover", ROUTER, "--from", "old.csv")
    assert printed_rows(done.stdout)[:6] == list(map(tuple, suite[:6]))
    assert "6 kept and 2 added, and no fewer will do" in done.stdout


def test_a_column_that_is_absent_covers_nothing():
    rows = [{"WiFi": True, "SSL": True}, {"WiFi": False, "SSL": True}]
    with pytest.warns(InputWarning, match="no column for Kernel"):
        found = satswarm.coverage(ROUTER, rows)
    assert (found.covered, found.possible) == (2, 133)
    assert {"Kernel": True, "SSL": True} in found.missing_by_name()


@pytest.mark.parametrize("command", [["coverage", ROUTER], ["cover", ROUTER, "--from"]])
@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ("WiFi,Network\n1,1\n1,0\n", [], "row 2 (line 3) is not valid: clause 2 is false"),
        ("WiFi,Legacy Modem\n1,1\n", [], "no model has Legacy Modem"),
        ("WiFi,SSL\n0,1\n", ["--assume", "WiFi"], "goes against the assumption WiFi"),
        ("WiFi,SSL\n0,maybe\n", [], "maybe"),
    ],
)
def test_a_row_that_is_not_valid_is_refused(command, table, options, cause):
    Path("old.csv").write_text(table)
    done = run(*command, "old.csv", *options)
    assert (done.exit_code, cause in done.stderr) == (1, True)


def test_bad_arguments_are_refused_and_the_old_suite_is_not_overwritten():
    Path("old.csv").write_text(text := "WiFi,SSL\n0,1\n1,1\n")
    for options in (["--out", "old.csv"], ["--rows", 1], ["--out", "a.txt"], ["--plot", "a.gif"]):
        assert run("cover", ROUTER, "--from", "old.csv", *options).exit_code == 2
    assert Path("old.csv").read_text() == text
    for options in ({"strength": 4}, {"strength": 0}, {"rows": 0}, {"time_limit": 0}):
        with pytest.raises(SettingsError):
            satswarm.cover(ROUTER, **options)


def test_a_job_that_cannot_fit_is_refused_before_any_model_is_sought(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**9)
    monkeypatch.setattr(census, "settle", None)
    with pytest.raises(InputError, match=r"triples of 20000 variables needs about .* GB"):
        satswarm.cover(satswarm.Formula.from_clauses([], 20_000), 3)


@pytest.mark.parametrize("strength", [2, 3])
def test_an_interrupt_at_any_point_gives_the_rows_so_far_and_true_figures(strength, monkeypatch):
    monkeypatch.setattr(census, "_MODELS_PER_TURN", 2)
    possible, kinds = tuples_in(MODELS, strength), set()
    for turns in range(1, 12):
        calls = itertools.count(1)

        def on_progress(*_, calls=calls, turns=turns):
            if next(calls) == turns:
                signal.raise_signal(signal.SIGINT)

        task = Task(ROUTER, strength, None, (), None, 1, None, 1)
        suite = Covering(task, None, None).run(on_progress)
        held = tuples_in(suite, strength)
        assert suite.covered == len(held) > 0
        assert suite.possible - suite.undecided <= len(possible) <= suite.possible
        assert held == possible or not suite.complete
        kinds.add((suite.stopped_by, suite.complete))
    assert kinds >= {("interrupt", False), ("interrupt", True)}


def test_a_time_limit_that_allows_no_model_gives_unknown():
    done = run("cover", ROUTER, "--time-limit", 1e-9)
    assert (done.exit_code, "s UNKNOWN" in done.stdout) == (0, True)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda race: setattr(race, "best", race.best[1:]), "holds .* where 133 are known"),
        (lambda race: setattr(race, "best", ~race.best), "no model"),
        (
            lambda race: setattr(race._boundings[0], "best", race.witness[[0, 0, 1, 2, 3]]),
            "witness",
        ),
    ],
)
def test_a_faulty_search_is_caught(spoil, cause, monkeypatch):
    honest = Race.run
    monkeypatch.setattr(Race, "run", lambda race, *rest: (honest(race, *rest), spoil(race)))
    with pytest.raises(VerificationError, match=cause):
        satswarm.cover(ROUTER, seed=1)


def test_the_search_beats_its_own_start_by_far():
    sizes = []
    task = Task(satswarm.Formula.from_clauses([], 200), 2, None, (), None, 1, None, 1)
    suite = Covering(task, None, None).run(lambda rows, _: sizes.append(rows))
    assert len(suite) <= 0.8 * max(sizes)


@pytest.mark.parametrize(("name", "rows"), [("axtls", 27), ("toybox", 10), ("E-shop", 13)])
def test_real_models(shared, name, rows):
    formula = satswarm.read_dimacs(shared / "data" / "covering" / f"{name}.cnf.xz")
    suite = satswarm.cover(formula, variables="all", seed=1, threads=1, time_limit=None)
    check_by_pysat(list(formula), suite)
    assert len(suite) <= rows
