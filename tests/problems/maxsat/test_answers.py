import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from helpers import run

from satswarm.problems.maxsat.formats.answers import cost_claims

NEW = "h 1 -3 0\n5 2 3 0\n0 -1 0\n7 0\n"


@pytest.mark.parametrize(
    ("output", "code", "message"),
    [
        ("o 12\no 7\ns OPTIMUM FOUND\nv 110\n", 0, "VERIFIED: cost 7"),
        ("o 12 0.01\nv 000\n", 0, "VERIFIED: cost 12"),
        ("s SATISFIABLE\nv 1 2\nv -3 0\n", 0, "VERIFIED: cost 7"),
        ("v 1 -2 -3\n", 0, "VERIFIED: cost 12"),
        ("v 1 1 0\n", 0, "VERIFIED: cost 7"),
        ("v 1\nv 10\n", 0, "VERIFIED: cost 7"),
        ("v 1 0\n", 0, "VERIFIED: cost 12"),
        ("o 12\nv 000\no 7\nv 010\n", 0, "holds 2 models"),
        ('{"status": "sat", "cost": 7, "model": [1, 2, 3]}', 0, "VERIFIED: cost 7"),
        ("o 6\nv 110\n", 1, "claims cost 6, and its model costs 7"),
        ("o 7\nv 011\n", 1, "hard clause 1: 1 -3 0"),
        # Values past the last variable.
        ("o 7\nv 1100\n", 0, "passed over"),
        ("o 12\nv 00001\n", 0, "VERIFIED: cost 12"),
        ("o 7\nv 1 1 0 0 0\n", 0, "VERIFIED: cost 7"),
        ("o 7\nv 11\nv 00\nv 1\n", 0, "VERIFIED: cost 7"),
        ("o 7\nv 1 2 -3 4 -5\n", 0, "VERIFIED: cost 7"),
        ("o 7\nv 01111\n", 1, "hard clause 1"),
        # Costs that are not plain digits.
        ("o 7.000000\nv 110\n", 0, "VERIFIED: cost 7"),
        ("o 1.2e+01\nv 000\n", 0, "VERIFIED: cost 12"),
        ("o 7\no 1.000000\nv 110\n", 1, "claims cost 1, and"),
        ("o 7.0000001\nv 110\n", 1, "claims cost 7.0000001, and"),
        ("o -7\nv 110\n", 1, "claims cost -7, and"),
        ("o 7\no 1,5\nv 110\n", 1, "line 2: '1,5' is not a cost"),
        ("o nan\nv 110\n", 1, "'nan' is not a cost"),
        ("o inf\no 7\nv 110\n", 0, "VERIFIED: cost 7"),
        ('{"status": "sat", "cost": "x", "model": [1, 2, 3]}', 1, "not the JSON"),
        ('{"status": "sat", "cost": 7, "model": [1, 2, 3, "x"]}', 1, "whole numbers"),
        # Several models with no closing 0.
        ("o 7\nv 1 2 -3\nv -1 2 -3\n", 0, "holds 2 models"),
        ("o 7\nv 1 2\nv -3\nv -1 2\nv -3\nv 1 2\nv 3\n", 0, "holds 3 models"),
        ("o 7\nv 1 2 -3\nv -1 2 3\n", 1, "hard clause 1"),
        ("o 7\nv 110\nv 010\nv\n", 0, "holds 2 models"),
        ("o 7\nv 1 2 -3\nv -3\nv 3\n", 1, "variable 3 has both values"),
        ("v 11\n", 1, "2 values for 3 variables"),
        ("v 1 2 4 0\n", 1, "4 is not a literal"),
        ("s UNSATISFIABLE\nv 110\n", 1, "says that there is none"),
        ("o 7\ns UNKNOWN\n", 1, "no model to check"),
    ],
)
def test_verify_checks_any_solvers_answer(output, code, message):
    Path("f").write_text(NEW)
    result = run("verify", "f", "-", input=output)
    assert (result.exit_code, message in result.output) == (code, True), result.output


def test_a_cnf_file_is_soft_only_when_the_answer_or_the_user_says_so():
    Path("f").write_text("p cnf 2 2\n1 0\n-1 0\n")
    assert "cost 1" in run("verify", "f", "-", input="o 1\ns SATISFIABLE\nv 10\n").output
    assert run("verify", "f", "-", input="o 1\nv 1 -2 0\n").exit_code == 1
    assert run("verify", "f", "-", "--maxsat", input="o 1\nv 1 -2 0\n").exit_code == 0


@pytest.mark.parametrize(
    ("weights", "claim", "stands"),
    [
        ("0.1 0.2", "0.3", True),
        ("0.1 0.2", "0.30000000000000004", True),
        ("0.1 0.2", "0.300001", False),
        ("0.1 0.2", "0", False),
        ("1.5 2.25", "3.8", False),
        ("1.5 2.25", "4", False),
        ("1/3 1/3", "0.666667", True),
        ("1/3 1/3", "0.666666", False),
        ("1/3 1/3", "0.66666701", False),
        ("1234.5 0.0678", "1234.57", True),
        ("1e-8 2e-8", "0.000000", False),
        ("1000000000000000.5 0.25", "1000000000000000.5", False),
    ],
)
def test_a_decimal_cost_may_be_rounded_but_not_false(weights, claim, stands):
    Path("f").write_text("".join(f"{weight} 1 0\n" for weight in weights.split()))
    result = run("verify", "f", "-", "--maxsat", input=f"o {claim}\nv 0\n")
    assert (result.exit_code, "WRONG COST" in result.output) == (1 - stands, not stands)


def test_every_claim_is_found_where_it_ends():
    assert cost_claims(b"o 12 0.1\nc o 3\no 1.5\no x\n") == [(4, 12), (20, Fraction(3, 2))]


@pytest.mark.parametrize("options", [[], ["--vnew"]])
def test_rc2s_own_list_of_models(options):
    Path("f.wcnf").write_text("h 1 2 0\n4.5 -1 0\n4.5 -2 0\n1 -3 0\n")
    rc2 = [sys.executable, "-m", "pysat.examples.rc2", "-vv", "-e", "2", *options, "f.wcnf"]
    result = run("verify", "f.wcnf", "-", input=subprocess.check_output(rc2))
    assert "holds 2 models" in result.output
    assert "VERIFIED: cost 4.5" in result.output


@pytest.mark.parametrize(
    ("formula", "output", "message"),
    [
        ("pick", "decimal-o-false", "WRONG COST: it claims cost 1, and its model costs 3"),
        ("pick", "long-model", "VERIFIED: cost 3"),
        ("tie", "several-unclosed", "VERIFIED: cost 4"),
    ],
)
def test_shared_outputs(shared, formula, output, message):
    files = shared / f"inputs/{formula}.wcnf", shared / f"inputs/{output}.out"
    assert message in run("verify", *files).output
