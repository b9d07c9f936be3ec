import itertools

import numpy as np
import pytest
from helpers import false_count, prepared, shares_of

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.scramble import scramble
from satswarm.engines.messages import beliefs
from satswarm.engines.messages.belief_messages import Guesses, sweep

TREE = [[1, -2, 3], [-3, 4], [-1, 5, -6, 7], [6, 8]]
NEARLY_PARITY = 0.414, 0.028, 0.503


def false_after(formula, work):
    engine = beliefs.Beliefs(clauses := prepared(formula), 1)
    engine.restart(np.ones((1, clauses.packed.num_variables)))
    engine.run(work)
    return false_count(formula, signed_literals(engine.best_values().view(bool)))


def test_each_lane_gives_the_exact_marginals_of_its_odds_on_a_tree():
    rng, packed = np.random.default_rng(1), prepared(TREE).packed
    per_true, if_even = rng.uniform(0.2, 2, (2, 8))
    guesses = Guesses.empty(packed)
    guesses.reset(packed, per_true, if_even, rng.uniform(-0.5, 0.5, (8, 8)))
    for _ in range(60):
        sweep(packed, guesses)
    every = np.array(list(itertools.product(*([v, -v] for v in range(1, 9)))))
    true = np.array([np.isin(every, clause).sum(axis=1) for clause in TREE])[..., None]
    weights = ((true > 0) * per_true**true * if_even ** (1 - true % 2)).prod(axis=0)
    expected = (every > 0).T @ weights / weights.sum(axis=0)
    products = guesses.products
    assert products[1::2] / (products[0::2] + products[1::2]) == pytest.approx(expected, abs=1e-3)


def test_the_signs_show_the_bias_and_the_bias_gives_the_odds():
    # Clauses with one, two and three true literals are as 12 : 3 : 1, so 21 literals in 48 are.
    bias = 2 * 21 / 48 - 1
    estimate, error = prepared(satswarm.planted_formula(5000, odds=(4, 1, 1), seed=1)).squared_bias
    assert abs(estimate - bias**2) < 4 * error < bias**2 / 3
    per_true = beliefs.per_true_for(np.array([bias]), np.array([0.5]), 3)
    assert per_true == pytest.approx([0.5], abs=0.01)


@pytest.mark.parametrize(
    ("odds", "ratio"),
    [(None, 5), (None, 7), (NEARLY_PARITY, 4.41), ((1, 0.8, 0.12), 4.4), ((1, 0.2, 0.6), 4.4)],
)
def test_beliefs_find_a_model_hidden_with_any_odds(odds, ratio):
    formula = satswarm.planted_formula(2000, int(2000 * ratio), odds=odds, seed=11)
    assert false_after(list(formula), 500_000_000) == 0


@pytest.mark.parametrize(("length", "per_true", "ratio"), [(4, 0.839, 20), (5, 0.8, 25)])
def test_beliefs_find_a_model_hidden_in_longer_clauses(length, per_true, ratio):
    rng = np.random.default_rng(1)
    rows = np.array(list(satswarm.uniform_formula(500, 1000 * ratio, k=length, seed=1)))
    true = (rows > 0).sum(axis=1)
    kept = rows[(true > 0) & (rng.random(len(rows)) < per_true ** (true - 1))][: 500 * ratio]
    formula = scramble(satswarm.Formula.from_clauses(kept.tolist()), rng)
    assert false_after(list(formula), 500_000_000) == 0


def test_the_share_is_large_only_where_a_uniform_formula_is_unlikely():
    def share(formula):
        return shares_of(formula).get("beliefs", 0)

    assert share(satswarm.uniform_formula(250, seed=1)) == 0
    assert share(satswarm.uniform_formula(2000, 7000, seed=1)) == 0
    assert all(0 < share(satswarm.uniform_formula(600, seed=seed)) < 2 for seed in range(10))
    assert share(satswarm.planted_formula(400, 1764, odds=NEARLY_PARITY, seed=1)) >= 100
    assert share(satswarm.planted_formula(2000, 8200, odds=(1, 0.3, 0.1), seed=1)) >= 100


def test_the_public_files_with_hidden_models_are_solved_scrambled(shared):
    files = sorted((shared / "data" / "hidden").iterdir())
    for file in files:
        formula = scramble(satswarm.read_dimacs(file), np.random.default_rng(1))
        result = satswarm.solve(formula, seed=1, threads=1, max_generations=20)
        assert result.status == "sat", file.name
    assert files
