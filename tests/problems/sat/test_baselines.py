import json
import shutil
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import (
    ROOT,
    awkward_clauses,
    check_against_pysat,
    is_satisfiable,
    pigeonhole,
    prepared,
    run,
    stored,
    write_family,
)

import satswarm
from satswarm import SettingsError, batch, solve
from satswarm.engines.walks.probsat import ProbSat
from satswarm.engines.walks.probsat_bits import ProbSatOnBits
from satswarm.swarms.registry import choose_swarm, solver_names

BASELINES = "walksat", "probsat"
# From all false only the first clause is false, and its variables break 1, 1 and 2 clauses.
TRAP = [[1, 2, 3], [-1, 4, 5], [-2, 4, 5], [-3, 4, 5], [-3, 4, 6]]


def first_flips(solver, clauses, **params):
    choice = choose_swarm(solver, params, on_sat=True)
    walk, flipped = choice.kind.walker(prepared(clauses), 1, choice.params), Counter()
    for _ in range(4000):
        walk.restart(np.full((1, 6), -1.0))
        assert walk.flip(1) == 1
        flipped[walk.track.values.argmax()] += 1
    return pytest.approx([flipped[variable] / 4000 for variable in range(3)], abs=0.025)


def test_a_flip_follows_the_published_rule():
    assert first_flips("walksat", TRAP, noise=0.6) == [0.4, 0.4, 0.2]
    assert first_flips("walksat", TRAP[:1] + TRAP[2:], noise=1) == [1, 0, 0]
    breaks = np.array([1, 1, 2])
    for params, weights in (({}, (0.9 + breaks) ** -2.06), ({"fct": "exp", "cb": 5}, 0.2**breaks)):
        assert first_flips("probsat", TRAP, **params) == list(weights / weights.sum())


@pytest.mark.parametrize("kind", [ProbSat, ProbSatOnBits])
def test_each_false_clause_is_as_likely_to_be_taken(kind):
    cycle = [[-each, -(each % 6 + 1)] for each in range(1, 7)]
    walk, flipped = kind(prepared([[1, 2], [3, 4], [5, 6], *cycle]), 1), Counter()
    for _ in range(3000):
        walk.restart(np.full((1, 6), -1.0))
        walk.flip(1)
        flipped[walk.track.values.argmax()] += 1
    assert [flipped[variable] for variable in range(6)] == pytest.approx([500] * 6, abs=80)


@pytest.mark.parametrize("solver", BASELINES)
def test_the_flips_are_exact(solver):
    for most in (1, 65, 300_001):
        result = solve(pigeonhole(5), solver=solver, max_flips=most)
        assert (result.flips, result.stopped_by, result.refine) == (most, "flips", "none")
    formula, options = satswarm.uniform_formula(100, 400, seed=1), {"solver": solver, "seed": 1}
    needed = solve(formula, **options).flips
    statuses = [solve(formula, max_flips=needed + more, **options).status for more in (-1, 0)]
    assert statuses == ["unknown", "sat"]


@pytest.mark.parametrize("seed", range(60))
def test_awkward_formulas(seed):
    clauses = awkward_clauses(np.random.default_rng(seed))
    result = check_against_pysat(clauses, solver=BASELINES[seed % 2], seed=seed, max_flips=50_000)
    assert (result.status == "sat") == is_satisfiable(clauses)


def test_the_engines_stop_soon_after_their_flips():
    result = solve(pigeonhole(9), max_flips=1000)
    assert (result.stopped_by, result.generations, result.flips >= 1000) == ("flips", 0, True)


def test_they_are_for_sat_alone_and_not_in_all():
    assert not {*BASELINES, "icala-aimed"} & set(solver_names())
    assert "noise=0.5" in run("solvers").stdout
    with pytest.raises(SettingsError, match="nothing else"):
        satswarm.maxsat([[1]], solver="walksat")
    with pytest.raises(SettingsError, match="nothing else"):
        satswarm.color(nx.path_graph(2), solver="probsat")
    with pytest.raises(SettingsError, match="only SAT"):
        batch(write_family("a", 1), maxsat=True, max_flips=5)


def test_a_batch_stores_flips_and_never_mixes_them_with_evaluations():
    write_family("a", 6, variables=40)
    options = {"refine": "reweigh,auto", "max_flips": 10**6, "max_evaluations": 300, "out": "o"}
    found = batch("a", solver="walksat,probsat,climb", **options)
    walksat, probsat, reweighed, fast = stored("o")[:4]
    assert (walksat["refine"], walksat["evaluations"], reweighed["flips"]) == (None, None, None)
    assert probsat["flips"] == solve("a/f1.cnf", solver="probsat", seed=probsat["seed"]).flips
    assert fast["flips"] is not None
    by_flips = [(row["first"], row["second"]) for row in found.tests if row["measure"] == "flips"]
    assert by_flips == [BASELINES]
    assert "mean flips" in found.format(table="rates")
    for effort, shown in (("flips", [True, False]), ("evaluations", [False, True])):
        assert run("report", "o", "--effort", effort, "--plot", "p.svg").exit_code == 0
        assert [name in Path("p.svg").read_text() for name in ("walksat", "+reweigh")] == shown


def test_they_are_tuned_in_flips_and_the_untuned_run_at_their_defaults():
    write_family("a", 3, variables=40)
    tuning = satswarm.tune("a", solver="walksat", trials=3, max_flips=10**5, jobs=1, out="t.json")
    found = batch("a", solver="walksat,probsat,icala", params="t.json", out="o")
    walksat, probsat, _ = (each["params"] for each in found.settings["contenders"])
    assert (walksat, probsat["eps"]) == (tuning.solvers["walksat"]["params"], 0.9)
    assert "not tuned: probsat, icala+auto ran at the defaults" in str(found)
    batch("a", solver="walksat", max_flips=10**5, out="plain")
    flips = [max(1, record["flips"]) for record in stored("plain")]
    assert tuning.solvers["walksat"]["default_loss"] == pytest.approx(np.log(flips).mean())


def test_a_folder_in_format_4_opens_whole():
    shutil.copytree(ROOT / "tests/stored/format-4", "o")
    assert json.loads(Path("o/batch.json").read_text())["format_version"] == 4
    assert satswarm.report("o").rates[0]["mean_flips"] == np.mean([r["flips"] for r in stored("o")])
