"""The engines for large and hard formulas, against plain definitions and brute force."""

import itertools

import numpy as np
import pytest
from helpers import false_count, prepared

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.engines import shares
from satswarm.engines.annealing import annealing
from satswarm.engines.catalogue import ENGINES
from satswarm.engines.messages import survey_messages, surveys
from satswarm.engines.walks.probsat_bits import ProbSatOnBits
from satswarm.engines.walks.unit import UnitWalk

TREE = [[1, -2, 3], [-3, 4], [-1, 5, -6, 7], [6, 8]]


def started(make, clauses, seed=1):
    engine = make(clauses, seed)
    engine.restart(np.random.default_rng(seed).uniform(-1, 1, (1, clauses.packed.num_variables)))
    engine.forget_best()
    return engine


def false_after(make, formula, work):
    engine = started(make, prepared(formula))
    for _ in range(0, work, 5_000_000):
        engine.run(min(work, 5_000_000))
    false = false_count(formula, signed_literals(engine.best_values().view(bool)))
    assert false == engine.fewest
    return false


def test_surveys_on_a_tree_warn_of_just_what_unit_propagation_forces():
    packed = prepared([*TREE, [-4], [-8]]).packed
    state = survey_messages.random_messages(packed, np.random.default_rng(1))
    for _ in range(60):
        survey_messages.sweep(packed, np.arange(packed.num_clauses, dtype=np.uint32), state)
    products = state.products
    warned = [(code // 2 + 1) * (-1) ** code for code in np.flatnonzero(products < 1e-3)]
    assert warned == [-3, -4, 6, -8]
    assert np.sort(products)[4:] == pytest.approx(1, abs=1e-3)


def test_decimation_solves_a_formula_near_the_threshold():
    formula = list(satswarm.uniform_formula(5000, 20_750, seed=2))
    assert false_after(surveys.Surveys, formula, 2_000_000_000) == 0


def test_pins_that_make_a_clause_false_are_taken_back():
    is_fixed = np.zeros(8, np.uint8)
    is_fixed[[1, 3, 7]] = 1  # Variables 1, 2 and 4 are false.
    left = surveys._unsettled(prepared([[1, 2], [3, 4], [-4, 1, 3]]).packed, is_fixed)
    assert (left.codes.tolist(), left.starts.tolist()) == ([0, 2, 4], [0, 2, 3])


def test_a_wrong_guess_costs_no_answer(monkeypatch):
    def fix_all_false(products, is_fixed, *_):
        is_fixed[1::2] = 1

    monkeypatch.setattr(surveys, "_fix_surest", fix_all_false)
    monkeypatch.setattr(
        shares, "TABLE", [*shares.TABLE, shares.Row(shares.Kind.ANY, "surveys", 900)]
    )
    formula = satswarm.uniform_formula(100, 424, satisfiable=True, seed=1)
    result = satswarm.solve(formula, seed=1, simplify=False)
    assert result.history[0].probabilities["surveys"] > 0.5
    assert false_count(formula, result.model) == 0


def test_transfers_keep_the_total_weight_and_true_losses():
    formula = list(satswarm.uniform_formula(30, 200, seed=1))
    clauses = prepared(formula)
    engine = started(ENGINES["transfer bold"].make, clauses)
    engine.run(2_000_000)
    weights, model = engine._weighting.weights, signed_literals(engine.track.values.view(bool))
    codes = clauses.packed.codes.astype(int)
    ordered = (codes // 2 + 1) * (1 - 2 * (codes & 1))

    def weight_false(model):
        return weights @ ~np.isin(ordered, model).reshape(-1, 3).any(axis=1)

    flipped = ([-x if abs(x) == v else x for x in model] for v in range(1, 31))
    losses = [weight_false(each) - weight_false(model) for each in flipped]
    assert engine._scores.breaks[:30].tolist() == losses
    assert weights.sum() == 1000 * len(weights)
    assert weights.min() >= 0
    assert weights.max() > 2000


def test_one_pass_of_the_unit_walk_moves_a_whole_chain():
    ring = [[-v, v % 200 + 1] for v in range(1, 201)] + [[v, -(v % 200 + 1)] for v in range(1, 201)]
    assert false_after(UnitWalk, ring, 1) == 0


def test_annealing_reaches_the_optimum_of_a_small_formula():
    formula = sorted({tuple(sorted(each)) for each in satswarm.uniform_formula(12, 150, seed=1)})
    every = itertools.product(*([v, -v] for v in range(1, 13)))
    optimum = min(false_count(formula, each) for each in every)
    assert false_after(annealing.Annealing, formula, 5_000_000) == optimum > 0


def test_bit_sets_count_clauses_of_up_to_fifteen_literals():
    formula = list(satswarm.uniform_formula(16, 20_000, k=11, seed=1))
    formula += satswarm.uniform_formula(16, 3000, k=15, seed=1)
    assert false_after(ProbSatOnBits, formula, 3_000_000) < 5


def test_a_seed_gives_one_result_at_any_thread_count_through_the_stages():
    formula = satswarm.planted_formula(3000, 15_000, odds=(1, 0.3, 0.9), seed=1)
    one, two = (satswarm.solve(formula, seed=1, threads=n, max_generations=6) for n in (1, 2))
    assert one == two
    assert one.generations > 1
