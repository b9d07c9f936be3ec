"""The engines for one class of formulas each, on scrambled members of that class."""

import itertools

import numpy as np
import pytest
from formula_helpers import binary_csp, noisy_parities, parity_clauses
from helpers import false_count, is_satisfiable, prepared, shares_of

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.scramble import scramble
from satswarm.engines.catalogue import ENGINES


def scrambled(clauses, seed=0):
    return list(scramble(satswarm.Formula.from_clauses(clauses), np.random.default_rng(seed)))


def false_after(name, clauses, work):
    engine = ENGINES[name].make(ready := prepared(clauses), 1)
    engine.restart(np.random.default_rng(1).uniform(-1, 1, (8, ready.variables)))
    engine.forget_best()
    engine.run(work)
    false = false_count(clauses, signed_literals(engine.best_values().view(bool)))
    assert (engine.fewest, engine.has_model) == (false, not false)
    return false


@pytest.mark.parametrize("seed", range(30))
def test_the_conflict_walk_solves_just_the_problems_that_have_a_model(seed):
    rng, options = np.random.default_rng(seed), [4, 5, 32][seed % 3]
    clauses = binary_csp(seed, 6, options, 12, 0.35)
    for _ in range(8):  # Clauses that demand an option, and that may forbid the planted ones.
        choices = rng.choice(6, 2, replace=False) * options + rng.integers(1, 3, 2)
        clauses.append((choices * rng.choice([-1, 1], 2)).tolist())
    clauses = scrambled(clauses, seed)
    assert prepared(clauses).is_binary_csp
    assert (false_after("conflict walk", clauses, 3_000_000) == 0) == is_satisfiable(clauses)


@pytest.mark.parametrize("extra", [[1, 5, 9], [1, 2], [1, 99]])
def test_other_clauses_make_it_no_binary_problem(extra):
    assert not prepared([*binary_csp(1, 6, 4, 12, 0.3), extra]).is_binary_csp


def random_parities(seed, variables, count):
    rng = np.random.default_rng(seed)
    steps = (rng.choice(range(1, variables), 2, replace=False) for _ in range(count))
    scopes = {
        frozenset((first + np.array([0, *own])) % variables + 1) for first, own in enumerate(steps)
    }
    return [c for scope in scopes for c in parity_clauses(sorted(scope), rng.integers(2))]


@pytest.mark.parametrize("seed", range(20))
def test_decoding_solves_just_the_systems_that_have_a_model(seed):
    clauses = random_parities(seed, 24, 24) + [[1, 2], [-3, 4, 5], [6, -7]][: seed % 4]
    assert (false_after("decoding", clauses, 100_000_000) == 0) == is_satisfiable(clauses)


def test_decoding_finds_a_few_errors_among_many_sums():
    assert false_after("decoding", scrambled(noisy_parities(2, 40, 80, 9)), 5_000_000_000) == 0


def not_all_equal():
    half = list(satswarm.uniform_formula(300, 700, seed=1))
    return half + [[-literal for literal in clause] for clause in half]


def hypergraph_colouring():
    rng, names = np.random.default_rng(1), np.arange(1, 1201).reshape(400, 3)
    edges = [rng.choice(400, 3, replace=False) for _ in range(2000)]
    exclusions = [[-a, -b] for own in names.tolist() for a, b in itertools.combinations(own, 2)]
    return names.tolist() + exclusions + [c for edge in edges for c in (-names[edge].T).tolist()]


@pytest.mark.parametrize(
    ("clauses", "favourite"),
    [
        (binary_csp(1, 20, 11, 180, 0.25), "conflict walk"),
        (not_all_equal(), "one weighted"),
        (hypergraph_colouring(), "ants"),
        (random_parities(1, 300, 300), "decoding"),
    ],
)
def test_each_class_gets_its_engine(clauses, favourite):
    assert next(iter(shares_of(scrambled(clauses)))) == favourite
