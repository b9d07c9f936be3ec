"""Each swarm's rule, on searches that stand still, and then in whole runs."""

import json
import re
import runpy
import shutil
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, false_count, run, stored
from steering_helpers import standing, values_of

import satswarm
from satswarm.problems.sat.chart import run_chart
from satswarm.store import FORMAT_VERSION
from satswarm.swarms.registry import choose_swarm

STEERING = ("icala", "ica", "ica-la-angle", "ica-la-radius", "abc", "sfl", "isfl", "gcaco", "tsia")
QUIET = {"conquests": 0, "rebels": 0, "patience": 0}
NO_MODEL = satswarm.uniform_formula(300, 1400, seed=1)


def ruled(solver, **params):
    maker = choose_swarm(solver, params, "auto", on_sat=True).rule_maker
    return maker(standing(), np.random.default_rng(1))


def origins(rule):
    """After a step, for each search the one whose place it has, or -1 for a new place."""
    before = values_of(rule.searches)
    rule.step()
    after = values_of(rule.searches)
    same = (after[:, None] == before).all(axis=2)
    found = np.where(same.any(axis=1), same.argmax(axis=1), -1)
    return np.where(same.diagonal(), np.arange(512), found)


def moved(found):
    return np.flatnonzero(found != np.arange(512)).tolist()


def noise(rule):
    searches = rule.searches
    chances = np.bitwise_count(searches._masks).reshape(-1, 6, 8).mean(axis=0)[2] / 64
    return chances / searches._rule.make_1_break_2


@pytest.mark.parametrize("solver", ["ica", "ica-la-angle"])
def test_an_empires_strongest_take_over_its_weakest(solver):
    rule = ruled(solver, **QUIET | {"conquests": 3})
    ranked, wanted = rule.searches.ranked(), np.arange(512)
    wanted[ranked[:, :-4:-1]] = ranked[:, :3]
    assert np.array_equal(origins(rule), wanted)


def test_colonies_move_their_share_of_the_way_to_their_imperialist():
    rule = ruled("ica", **QUIET | {"pull": 0.25})
    rulers = rule.searches.ranked()[:, 0].repeat(64)
    before = values_of(rule.searches)
    rule.step()
    gaps = [(each != before[rulers]).sum() for each in (before, values_of(rule.searches))]
    assert gaps[1] / gaps[0] == pytest.approx(0.75, abs=0.02)


def test_colonies_revolt_and_no_imperialist_does():
    rule = ruled("ica", **QUIET | {"rebels": 63})
    rebels = moved(origins(rule))
    assert len(rebels) > 200
    assert not set(rebels) & set(rule.searches.ranked()[:, 0])


@pytest.mark.parametrize(
    ("solver", "params", "steps"), [("ica", QUIET, 4), ("abc", {"onlookers": 0}, 3)]
)
def test_only_a_stalled_group_starts_anew(solver, params, steps):
    rule = ruled(solver, **params | {"patience": 3})
    for _ in range(steps):
        assert not moved(origins(rule))
        rule.searches.costs[64:] *= 0.9
    assert moved(origins(rule)) == list(range(64))
    assert not moved(origins(rule))


def test_an_empire_that_took_long_to_rise_is_given_longer():
    rule = ruled("ica", **QUIET | {"patience": 3})
    for _ in range(20):
        rule.searches.costs *= 0.9
        rule.step()
    assert [bool(moved(origins(rule))) for _ in range(11)] == [False] * 10 + [True]


@pytest.mark.parametrize(
    ("solver", "angle", "radius"),
    [("ica", 0, 0), ("ica-la-angle", 1, 0), ("ica-la-radius", 0, 1), ("icala", 1, 1)],
)
def test_automata_adapt_what_their_variant_says(solver, angle, radius):
    rule = ruled(solver, conquests=16, rebels=0, patience=0)
    for _ in range(60):
        rule.step()
    rule.searches.scatter(rule.searches.groups)
    assert (np.abs(noise(rule) - 1).max() > 0.01) == angle
    assert (len(moved(origins(rule))) != 8 * 16) == radius
    assert len(rule.probabilities()) == angle + radius


def test_an_automaton_learns_the_action_after_which_the_cost_falls():
    rule = ruled("ica-la-angle", scheme="lri", **QUIET)
    for _ in range(100):
        rule.act()
        followed = np.array(rule.actions["angle"]).repeat(64)
        rule.searches.costs = rule.searches.costs * np.where(followed, 0.99, 1.01)
    assert rule.probabilities()["empires' angle: keep going"] < 0.1
    assert np.ptp(noise(rule)) < 0.02  # All follow the best.


def test_onlookers_leave_the_poorest_sources_for_rich_ones_of_their_hive():
    rule = ruled("abc", onlookers=20)
    ranked, costs, found = rule.searches.ranked(), rule.searches.costs, origins(rule)
    left = ranked[:, -20:]
    assert moved(found) == sorted(left.ravel())
    assert np.array_equal(found[left] // 64, left // 64)
    assert costs[found[left]].mean() < 0.5 * costs[ranked[:, :-20]].mean()


def test_a_frog_leaps_to_its_memeplexs_best_then_to_the_best_of_all_and_is_then_redrawn():
    rule = ruled("sfl", leapers=1, stride=1)
    order = rule.searches.costs.argsort()
    worst, wanted = order[-8:], values_of(rule.searches)
    for targets in (order[:8], order[0]):
        rule.step()
        wanted[worst] = wanted[targets]
        assert np.array_equal(values_of(rule.searches), wanted)
    assert np.flatnonzero(origins(rule) < 0).tolist() == sorted(worst)


def test_frogs_are_dealt_again_after_their_leaps():
    rule = ruled("sfl", leaps=2)
    rule.step()
    first, rule.searches.costs = rule.memeplexes, rule.searches.costs[::-1]
    rule.step()
    assert np.array_equal(rule.memeplexes, first)
    rule.step()
    assert np.array_equal(rule.memeplexes[:, 0], rule.searches.costs.argsort()[:8])


@pytest.mark.parametrize(("solver", "agreement"), [("sfl", 0.5), ("isfl", 0.625)])
def test_cognition_draws_a_frog_to_its_own_best_place(solver, agreement):
    rule = ruled(solver, leapers=16, stride=0)
    searches, homes = rule.searches, values_of(rule.searches)
    rule.step()
    searches.scatter(searches.groups)
    searches.costs = 2000 - searches.costs
    leapers = searches.costs.argsort()[-128:]
    rule.step()
    assert (values_of(searches) == homes)[leapers].mean() == pytest.approx(agreement, abs=0.03)


def test_a_colony_cools_and_the_next_nests_at_its_best_ant():
    rule = ruled("gcaco", lifetime=4, colonies=2)
    noises = []
    for _ in range(3):
        assert not moved(origins(rule))
        noises.append(noise(rule).mean())
    assert noises[0] > noises[1] > noises[2]
    assert np.array_equal(origins(rule), rule.searches.ranked()[:, 0].repeat(64))
    assert [len(moved(origins(rule))) for _ in range(4)] == [0, 0, 0, 512]


def test_the_worst_ants_rebel_or_follow_their_best():
    rule = ruled("tsia", movers=30)
    ranked, found = rule.searches.ranked(), origins(rule)
    movers = ranked[:, -30:]
    assert moved(found) == sorted(movers.ravel())
    assert ((found[movers] == -1) | (found[movers] == ranked[:, :1])).all()
    assert (found[movers] == -1).mean() == pytest.approx(0.3, abs=0.1)


def test_icala_needs_fewer_flips_than_its_control():
    formula = satswarm.uniform_formula(2000, 8440, seed=3)
    flips = {"icala": 0, "restart": 0}
    for solver in flips:
        for seed in range(4):
            options = {"refine": "ants", "max_generations": 8, "time_limit": None}
            result = satswarm.solve(formula, solver=solver, seed=seed, **options)
            assert solver == "restart" or false_count(formula, result.model) == 0
            flips[solver] += result.flips
    assert flips["icala"] < 0.7 * flips["restart"]


@pytest.mark.parametrize("solver", [*STEERING, "restart", "pso", "icala-aimed"])
def test_a_result_counts_the_steps_and_is_the_same_at_any_thread_count(solver):
    one, three = (
        satswarm.solve(NO_MODEL, solver=solver, seed=1, max_generations=4, threads=threads)
        for threads in (1, 3)
    )
    assert one == three
    assert one.steering_steps == one.history[-1].steering_steps
    assert (one.steering_steps > 10) == bool(one.history[-1].group_costs) == (solver in STEERING)


def test_the_parameters_of_steering_exist_only_where_it_can_happen():
    given = {"params": {"conquests": 2}, "max_generations": 0}
    assert satswarm.solve(NO_MODEL, **given).params["conquests"] == 2
    for refine in ("none", "reweigh", "walk"):
        with pytest.raises(satswarm.SettingsError, match="no parameter 'conquests'"):
            satswarm.solve(NO_MODEL, refine=refine, **given)
    # This one is searched as a graph.
    assert satswarm.solve(satswarm.flat_formula(400, 600, seed=1), **given).status == "sat"
    assert re.search(r"conquests=\d+ +when it steers", run("solvers", "ica").stdout)


def test_a_swarm_with_a_steering_of_another_kind_runs_as_ever():
    kind = type("Own", (choose_swarm("pso").kind,), {"steering": 0.5})
    assert satswarm.solve(NO_MODEL, solver=kind, max_generations=2).steering_steps == 0


def test_the_command_reports_and_draws_the_steering():
    satswarm.write_dimacs(NO_MODEL, "f.cnf")
    assert " steering steps" in run("solve", "f.cnf", "--max-generations=3").stdout
    result = satswarm.solve(NO_MODEL, seed=1, max_generations=4)
    *_, groups, learned = run_chart(result, "f").axes
    assert [line.get_ydata()[-1] for line in groups.lines] == list(result.history[-1].group_costs)
    assert "empires' radius: keep going" in [line.get_label() for line in learned.lines]


def test_the_manuals_rule_steers_in_a_batch():
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs/steering.md").read_text(), re.S)[1]
    assert len(example.splitlines()) <= 30
    Path("my_swarm.py").write_text(example)
    kind = runpy.run_path("my_swarm.py")["Tournament"]
    rule = ruled(kind)
    found, costs = origins(rule), rule.searches.costs
    assert len(losers := moved(found)) > 10
    assert (costs[found[losers]] < costs[losers]).all()
    satswarm.write_dimacs(NO_MODEL, "f.cnf")
    options = {"refine": "auto,none", "max_generations": 3, "jobs": 1, "out": "o"}
    satswarm.batch("f.cnf", solver=[kind, "restart"], **options)
    steps = [record["steering_steps"] for record in stored("o")]
    assert steps[0] > 0
    assert steps[1:] == [None, 0, None]


def test_a_batch_in_format_4_resumes_with_the_steering_at_its_defaults():
    shutil.copytree(ROOT / "tests/stored/format-4-icala", "o")
    before = stored("o")
    Path("o/runs.jsonl").write_text(json.dumps(before[0]) + "\n")
    satswarm.batch(ROOT / "instances/gen-uniform-20/gen-uniform3-20-001.cnf", runs=2, out="o")
    assert stored("o")[0] == before[0]
    assert stored("o")[1]["steering_steps"] == 0
    assert json.loads(Path("o/batch.json").read_text())["format_version"] == FORMAT_VERSION


def test_a_folder_in_format_5_opens_whole():
    records = satswarm.report(ROOT / "tests/stored/format-5").records()
    steps = {record["solver"]: record["steering_steps"] for record in records}
    assert steps == {"icala": 4, "restart": 0}
