import signal
from pathlib import Path

import pytest
from formula_helpers import proves_unsatisfiable
from helpers import all_gone, descendants, false_count, pigeonhole, run, start, wait_until

import satswarm
from satswarm import InputError, solve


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
        assert "c interrupted\nc fewest false clauses: 1\ns UNKNOWN" in output


def test_the_command_says_who_answered_and_spares_the_input():
    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    assert "--complete" in run("solve", "f.cnf", "--max-generations", 1).stdout
    result = run("solve", "f.cnf", "--complete")
    assert (result.exit_code, "found by CaDiCaL" in result.stdout) == (20, True)
    assert run("solve", "f.cnf", "--proof", "./f.cnf").exit_code == 2
