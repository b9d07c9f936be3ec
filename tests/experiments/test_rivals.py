"""Other solvers' output, as they really print it."""

from fractions import Fraction
from pathlib import Path

import pytest
from helpers import run, stored

import satswarm

FORMULA = "p cnf 3 3\n1 3 0\n-3 0\n-1 2 0\n"
SAT_OUTPUTS = {
    "SAT\n1 2 -3 0\n": "sat",
    "SATISFIABLE\r\n1 2 -3\r\n": "sat",
    "s SATISFIABLE\n1 2 -3 0\n": "sat",
    "v 1\ns SATISFIABLE\nv 2 -3 0\n": "sat",
    "v 1 2\nc half way\ns SATISFIABLE\nv -3\nv 0\n": "sat",
    "SAT\n1 -2 -3 0\n": "wrong",
    "v 1\ns SATISFIABLE\nv -2 -3 0\n": "wrong",
    "SAT\n": "wrong",
    "s INDETERMINATE\n": "unknown",
    "INDET\n": "unknown",
    "s TIMEOUT\n": "unknown",
    "s UNKNOWN (out of memory)\n": "unknown",
    "Segmentation fault\n": "error",
}


def printing(text, code=15):
    return ["sh", "-c", f'printf %s "$0"; exit {code}', text, "{}"]


def test_a_batch_scores_each_as_it_is_meant():
    Path("f.cnf").write_text(FORMULA)
    rivals = {f"r{place}": printing(text) for place, text in enumerate(SAT_OUTPUTS)}
    satswarm.batch("f.cnf", solver=[], external=rivals, out="out")
    assert [record["status"] for record in stored("out")] == list(SAT_OUTPUTS.values())


@pytest.mark.parametrize(("output", "status"), SAT_OUTPUTS.items())
def test_verify_agrees(output, status):
    Path("f.cnf").write_text(FORMULA)
    result = run("verify", "f.cnf", "-", input=output)
    assert (result.exit_code == 0) == (status == "sat")
    assert ("it says unknown" in result.stderr) == (status == "unknown")


def test_the_shared_rivals(shared):
    inputs = shared / "inputs"
    rivals = {name: ["sh", inputs / f"{name}.sh", "{}"] for name in ("bare-model", "gave-up")}
    satswarm.batch(inputs / "formula.cnf", solver=[], external=rivals, out="out")
    assert [record["status"] for record in stored("out")] == ["sat", "unknown"]
    assert run("verify", inputs / "formula.cnf", inputs / "split-model.out").exit_code == 0


def test_giving_up_and_split_models_in_the_other_problems():
    Path("f.wcnf").write_text("h 1 2 0\n3 -1 0\n5 -2 0\n")
    rivals = {"a": printing("s INDETERMINATE\n"), "b": printing("o 3\nv 1\ns SAT\nv -2 0\n")}
    satswarm.batch("f.wcnf", solver=[], external=rivals, maxsat=True, out="one")
    assert [(each["status"], each["cost"]) for each in stored("one")] == [
        ("unknown", None),
        ("sat", 3),
    ]
    Path("g.col").write_text("p edge 2 1\ne 1 2\n")
    satswarm.batch("g.col", solver=[], external={"a": rivals["a"]}, color=True, out="two")
    assert stored("two")[0]["status"] == "unknown"


def test_a_rival_gets_whole_weights_and_is_scored_in_those_of_the_file():
    Path("f.wcnf").write_text("h 1 2 0\n0.25 -1 0\n1.5 -2 0\n")
    script = 'cp "$0" seen; echo o 7; echo o 1; echo s OPTIMUM FOUND; echo v 10'
    rivals = {"whole": ["sh", "-c", script, "{}"], "false": printing("o 2\nv 10\n")}
    satswarm.batch("f.wcnf", solver=[], external=rivals, maxsat=True, out="out")
    assert Path("seen").read_text().splitlines() == ["h 1 2 0", "1 -1 0", "6 -2 0"]
    whole, false = stored("out")
    assert (whole["status"], Fraction(whole["cost"]), false["status"]) == ("optimum", 0.25, "wrong")
    assert [Fraction(point[2]) for point in whole["curve"]] == [1.75, 0.25]
