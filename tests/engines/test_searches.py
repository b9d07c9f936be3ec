"""The ants as a population: each move against NumPy on the plain bits, and when a rule is asked."""

import numpy as np
import pytest
from helpers import prepared
from steering_helpers import standing, values_of

import satswarm
from satswarm.engines.ants import ants
from satswarm.engines.ants.colony import SWEEPS
from satswarm.engines.ants.sweep import FlipRule
from satswarm.engines.shares import schedule

EVERY = np.arange(512)


@pytest.mark.parametrize("variables", [3, 64, 150])
def test_a_copy_reads_every_source_before_it_writes(variables):
    searches, rng = standing(variables), np.random.default_rng(1)
    wanted = values_of(searches)
    for count in (512, 40, 1, 0):
        targets, sources = rng.permutation(512)[:count], rng.integers(512, size=count)
        searches.copy(targets, sources)
        wanted[targets] = wanted[sources]
    searches.copy([], [])
    assert np.array_equal(values_of(searches), wanted)


@pytest.mark.parametrize("share", [0, 0.004, 0.3, 1])
def test_a_blend_takes_its_share_of_every_variable_alike(share):
    searches = standing()
    before = values_of(searches)
    searches.blend(EVERY[:400], 511, share)
    after = values_of(searches)
    differs, moved = before != before[511], after != before
    assert not moved[400:].any()
    assert not moved[~differs].any()
    assert moved[:400].sum() / differs[:400].sum() == pytest.approx(share, rel=0.2)
    assert moved[:400].sum(axis=0) / differs[:400].sum(axis=0) == pytest.approx(share, abs=0.15)


def test_a_group_is_pulled_toward_its_cheapest():
    searches = standing()
    wanted, leader = values_of(searches), 128 + searches.costs[128:192].argmin()
    wanted[128:192] = wanted[leader]
    searches.pull(np.arange(8) == 2)
    assert np.array_equal(values_of(searches), wanted)
    assert searches.ranked()[2, 0] == leader
    assert (np.diff(searches.costs[searches.ranked()]) >= 0).all()


def test_scattered_searches_part_and_find_their_way_back():
    searches = standing()
    searches.copy(EVERY, 0)
    searches.remember(EVERY)
    home = values_of(searches)
    searches.scatter(searches.groups[:2], [[1.0], [0.2]])
    away = values_of(searches)
    moved = (away != home).reshape(8, -1).mean(axis=1)
    assert moved == pytest.approx([0.5, 0.1, *[0] * 6], abs=0.02)
    assert len(np.unique(away[:64], axis=0)) == 64
    searches.remember(5)
    searches.recall(EVERY)
    home[5] = away[5]
    assert np.array_equal(values_of(searches), home)


def test_noise_scales_one_groups_dear_flips_only():
    searches = standing()
    searches.set_noise([1, 2, 0, 100, 1, 1, 1, 1])
    chances = np.bitwise_count(searches._masks).reshape(-1, 6, 8).mean(axis=0).T / 64
    rule = np.array(searches._rule)
    for group, factor in enumerate([1, 2, 0, 100]):
        wanted = np.minimum(rule * float(factor) ** np.array([0, 0, 1, 2, 1, 2]), 1)
        assert chances[group] == pytest.approx(wanted, abs=0.002)


@pytest.mark.parametrize(
    "move",
    [
        lambda searches: searches.copy([1, 512], 0),
        lambda searches: searches.copy(-1, 0),
        lambda searches: searches.copy(1, -1),
        lambda searches: searches.copy([1, 2], [0, 512]),
        lambda searches: searches.copy([1, 2], [3, 4, 5]),
        lambda searches: searches.copy(1.5, 0),
        lambda searches: searches.copy(EVERY > 9, 0),
        lambda searches: searches.blend(1, 0, 1.1),
        lambda searches: searches.scatter(1, np.nan),
        lambda searches: searches.pull([0.5, 0.5]),
        lambda searches: searches.set_noise(-1),
        lambda searches: searches.set_noise([1, 2]),
    ],
)
def test_a_move_that_is_amiss_is_refused_and_changes_nothing(move):
    searches = standing()
    before = values_of(searches)
    with pytest.raises(satswarm.SettingsError):
        move(searches)
    assert np.array_equal(values_of(searches), before)


class Watch(satswarm.Steering):
    def start(self):
        self.seen = []

    def step(self):
        colony = self.searches._colony
        sweeps, weights = int(colony.counters[SWEEPS]), colony.weights.copy()
        self.seen.append((sweeps, self.searches.costs, values_of(self.searches), weights))
        self.searches.scatter(self.searches.groups[0])
        self.searches.set_noise(0.5)


def watched(clauses, setting):
    engine = ants.Ants(clauses, 1, setting)
    engine.steer_by(lambda searches, rng: Watch(searches, None, rng))
    engine.restart(np.zeros((8, clauses.variables)))
    return engine


@pytest.mark.parametrize("work", [20_000, 2_000_000])
def test_a_rule_gets_weighted_costs_at_even_intervals_however_the_work_is_cut(work):
    clauses = prepared(satswarm.uniform_formula(100, 600, seed=1))
    setting = ants.settings(clauses)[0]._replace(literals_per_step=50 * clauses.literals)
    engine, usual = watched(clauses, setting), ants._masks_of(setting.flips).copy()
    while engine.colony.counters[SWEEPS] < 320:
        engine.run(work)
    seen = engine._steering[1].seen
    assert [sweeps for sweeps, *_ in seen[:6]] == [50, 100, 150, 200, 250, 300]
    assert engine.steered().steps == len(seen)
    codes = clauses.packed.codes.reshape(-1, 3)
    for _, costs, values, weights in seen:
        assert np.array_equal(
            costs, (values[:, codes >> 1] == codes & 1).all(axis=2) @ weights.astype(int)
        )
    assert weights.max() > 1
    assert np.array_equal(ants._masks_of(setting.flips), usual)


def test_no_step_loses_a_model_that_the_sweep_has_yet_to_notice():
    formula = satswarm.planted_formula(60, 300, seed=1)
    clauses = prepared(formula)
    engine = watched(clauses, ants.Setting(FlipRule(*[0.3] * 6)))
    engine.restart(np.vstack([np.sign(satswarm.solve(formula, seed=1).model), np.zeros((7, 60))]))
    engine._steer()
    assert (engine.has_model, engine.fewest, engine.steered()) == (True, 0, None)


def leaders(formula, is_steered):
    return [next(iter(shares)) for _, shares in schedule(prepared(formula), "auto", is_steered)]


def test_steering_takes_the_ants_further_on_hard_formulas_only():
    hard, easy = (satswarm.uniform_formula(1500, ratio * 1500, k=5, seed=1) for ratio in (20, 17))
    assert (leaders(hard, True), leaders(hard, False)) == (["ants"], ["walk"])
    assert leaders(easy, True) == ["walk"]


@pytest.mark.parametrize(
    ("variables", "clauses", "first", "late"),
    [(200, 900, "ants", "transfer gentle"), (2600, 11_080, "surveys", "ants")],
)
def test_some_engines_join_late(variables, clauses, first, late):
    def has_joined(progress):
        return late in progress.probabilities

    formula = satswarm.uniform_formula(variables, clauses, seed=4)
    result = satswarm.solve(formula, seed=1, max_generations=20, callback=has_joined)
    opening = result.history[2].probabilities
    assert opening[first] > 0.8
    assert late not in opening
    assert result.stopped_by == "callback"
