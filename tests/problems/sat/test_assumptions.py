import json
import pickle
from pathlib import Path

import numpy as np
import pytest
from helpers import given_time_enough, pigeonhole, run
from pysat.formula import CNFPlus
from pysat.solvers import Solver

import satswarm
from satswarm import Formula, InputError, SettingsError, backbone, sample, solve

# Encryption needs a library, either of which is too large.
PRODUCT = (
    "c 1 SSL\nc 2 Small Footprint\nc 3 Lib(a, b)\nc 4 Other\nc 5 -O2\nc 6$ _H\np cnf 7 3\n"
    "-1 3 4 0\n-3 -2 0\n-4 -2 0\n"
)


@pytest.mark.parametrize(
    ("given", "literals"),
    [
        ("SSL,-Small Footprint", {1, -2}),
        ([" - SSL , 7", -4], {-1, 7, -4}),
        ("Lib(a, b),-Other,", {3, -4}),
        ("-O2,-6 7", {5, -6, 7}),
        (["--O2"], {-5}),
        ({"SSL": False, "7": True}, {-1, 7}),
    ],
)
def test_names_stand_for_their_literals(given, literals):
    assert literals <= set(solve(PRODUCT, assumptions=given).model)
    assert literals <= set(backbone(PRODUCT, assumptions=given))
    assert set.intersection(*map(set, sample(PRODUCT, None, assumptions=given))) >= literals


@pytest.mark.parametrize("command", [["solve"], ["sample", "-n1"], ["backbone"]])
def test_the_commands_take_names_and_say_what_clashes(command):
    clashing = run(*command, "--assume", "-O2,SSL", "--assume", "7,Small Footprint", input=PRODUCT)
    assert clashing.exit_code == 20
    assert "c no model has all of SSL, Small Footprint\n" in clashing.stdout
    for typed, nearest in (("ssl", "SSL"), ("-Small Fotprint", "Small Footprint"), ("lib", "Lib(")):
        refused = run(*command, "--assume", typed, input=PRODUCT)
        assert (refused.exit_code, f"nearest: '{nearest}" in refused.stderr) == (2, True)


@pytest.mark.parametrize("seed", range(25))
def test_a_clash_is_minimal(seed):
    rng = np.random.default_rng(seed)
    formula = satswarm.uniform_formula(30, 100 + 3 * seed, seed=seed)
    assumed = (rng.permutation(np.arange(1, 31)) * rng.choice([-1, 1], 30))[:24].tolist()
    with Solver(bootstrap_with=list(formula)) as peer:
        for ask in (solve, backbone, lambda *given, **options: sample(*given, 1, **options)):
            clash = ask(formula, assumptions=assumed, seed=seed).clash
            assert (clash.is_minimal, set(clash) <= set(assumed)) == (True, True)
            assert not peer.solve(list(clash))
            assert all(peer.solve([x for x in clash if x != left_out]) for left_out in clash)


def test_a_clash_that_propagation_cannot_see():
    guarded = Formula.from_clauses([*clause, -99] for clause in pigeonhole(5))
    result = solve(guarded, assumptions=[98, 99])
    assert (result.status, result.clash, result.clash.names) == ("unsat", [99], ["99"])
    assert pickle.loads(pickle.dumps(result)).clash.explanation == "no model has 99"
    assert json.loads(json.dumps(result.to_dict()))["clash"] == [99]
    alone = solve(guarded, assumptions=[99], refine="none", max_generations=2)
    assert (alone.status, alone.clash) == ("unknown", None)


def test_the_assumptions_are_not_blamed_for_the_formula():
    assert "whatever is assumed" in sample(pigeonhole(4), 1, assumptions=[1]).clash.explanation
    assert sample(pigeonhole(4), 1).clash is None
    assert solve(PRODUCT, assumptions="Other,SSL,-SSL").clash == [1, -1]


@given_time_enough(0.5)
def test_a_clash_says_when_it_may_not_be_minimal(limit):
    clash = solve([*pigeonhole(13), [-998, -999]], assumptions=[998, 999], time_limit=limit).clash
    assert (clash, clash.is_minimal, "fewer may do" in clash.explanation) == (
        [998, 999],
        False,
        True,
    )


def test_a_clash_may_rest_on_a_constraint():
    (formula := CNFPlus()).append([[1, 2, 3, 4, 5], 2], is_atmost=True)
    assert solve(formula, assumptions=[1, -2, 3, 5]).clash == [1, 3, 5]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"variables": "-SSL"}, "-1 cannot stand"),
        ({"variables": ["Ssl"]}, "nearest"),
        ({"assumptions": {"SSL": "yes"}}, "True or False"),
        ({"assumptions": "8"}, "8 cannot stand"),
        ({"assumptions": [1.0]}, "whole numbers"),
    ],
)
def test_a_bad_question_is_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        sample(PRODUCT, 1, **options)


def test_what_has_no_clear_meaning_is_refused():
    with pytest.raises(InputError, match="also the negation"):
        solve(Formula.from_clauses([[1, 2]], names=["x", "-x"]), assumptions="-x")
    with pytest.raises(InputError, match="no variable has a name"):
        sample([[1, 2]], 1, variables="named")
    with pytest.raises(SettingsError, match="proof"):
        solve(PRODUCT, assumptions="SSL", proof="proof.drat")


def test_helpers_are_noted_and_can_be_left_out():
    Path("f.cnf").write_text(PRODUCT)
    everything = run("sample", "f.cnf", "--all").stdout
    named = run("sample", "f.cnf", "--all", "--variables", "named").stdout
    assert (everything.count("\nv "), "note: 2 variables are unnamed" in everything) == (64, True)
    assert (named.count("\nv "), "note" in named) == (16, False)


def test_only_the_sampling_set_is_written_when_that_is_asked_for():
    Path("f.cnf").write_text(PRODUCT)
    options = "sample", "f.cnf", "--all", "-q", "--variables", "Small Footprint,SSL", "--project"
    lines = run(*options).stdout.splitlines()[1:]
    assert sorted(lines) == ["v -1 -2 0", "v -1 2 0", "v 1 -2 0"]
    printed = run(*(option for option in options if option != "-q")).stdout
    for text, code in ((printed, 0), (printed + "v 1 2 0\n", 1), (printed + "v 1 0\n", 1)):
        assert run("verify", "f.cnf", "-", input=text).exit_code == code
    run(*options, "--out", "m.csv"), run(*options, "--out", "m.npy")
    header, *rows = Path("m.csv").read_text().splitlines()
    assert (header, sorted(rows)) == ("SSL,Small Footprint", ["0,0", "0,1", "1,0"])
    assert sorted(np.load("m.npy").tolist()) == [[False, False], [False, True], [True, False]]


def test_solve_gives_its_model_by_name():
    options = "solve", "--names", "--assume", "Small Footprint"
    assert "c SSL = false\nc Small Footprint = true\n" in run(*options, input=PRODUCT).stdout
    assert json.loads(run(*options, "--json", input=PRODUCT).stdout)["by_name"]["SSL"] is False
