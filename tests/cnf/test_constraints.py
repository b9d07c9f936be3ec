"""At-most constraints in `Solver`, `solve`, `sample`, `maxsat` and `verify`, beside their sums."""

import io
import itertools

import numpy as np
import pytest
from helpers import false_count
from pysat.formula import CNFPlus, WCNFPlus

import satswarm
from satswarm import InputError, SettingsError, Solver
from satswarm.cnf import encodings

MODELS = [list(model) for model in itertools.product(*([-v, v] for v in range(1, 8)))]


def drawn(rng, scale):
    """With repeats, opposites and negative weights, and a bound that some sum only just meets."""
    size = int(rng.integers(1, 11))
    literals = (rng.integers(1, 8, size) * rng.choice([-1, 1], size)).tolist()
    weights = [int(a) * scale + int(b) for a, b in rng.integers([-2, -1], [9, 2], (size, 2))]
    weights = weights if scale else [1] * size
    bound = weight_of(MODELS[rng.integers(len(MODELS))], literals, weights) - int(rng.integers(2))
    return [literals, bound, weights]


def weight_of(model, literals, weights):
    return sum(weight for x, weight in zip(literals, weights, strict=True) if x in model)


def allowed(constraints, clauses=()):
    return [
        model
        for model in MODELS
        if all(weight_of(model, lits, weights) <= k for lits, k, weights in constraints)
        and not false_count(clauses, model)
    ]


@pytest.mark.parametrize("scale", [0, 1, 10**4, 2**57, 2**63, 10**50])
@pytest.mark.parametrize(
    "names", [("seqcounter", "bdd"), ("cardnetwrk", "binmerge"), ("seqcounter", "adder")], ids=str
)
def test_each_encoding_allows_just_the_sums_within_the_bound(monkeypatch, scale, names):
    monkeypatch.setattr(encodings, "encoding_for", lambda each: names[max(each.weights) > 1])
    rng = np.random.default_rng(1)
    for _ in range(40):
        solver = Solver(bootstrap_with=[constraint := drawn(rng, scale)])
        assert [model for model in MODELS if solver.solve(model)] == allowed([constraint])


def test_a_mapping_gives_each_literal_its_weight():
    weights = {1: 3, 2: 3, 3: 1}
    (solver := Solver()).add_atmost([1, 2, 3], 3, weights=weights)
    (formula := CNFPlus()).append([[1, 2, 3], 3, weights], is_atmost=True)
    for each in (
        solver,
        Solver(bootstrap_with=formula),
        Solver(bootstrap_with=[[weights, 3, weights]]),
    ):
        assert [each.solve(pair) for pair in ([1, 2], [1, 3], [2], [3])] == [
            False,
            False,
            True,
            True,
        ]
    assert len(satswarm.sample(formula, None)) == 4


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (([1, 2], 1, {1: 5}), "none for the literal 2"),
        (([1, -2], 1, {1: 5, 2: 5}), "none for the literal -2"),
        (([1, 2], 1, [5]), "1 weight for 2 literals"),
        (([1, 2], 1, {5, 3}), "no order"),
        (({1, 2}, 1, [5, 3]), "no order"),
        (({1: 5, 2: 3}, 4), "not dict"),
        (([1, 2], 1, [0.5, 2]), "whole numbers"),
        (([1, 2], 1.5), "whole numbers"),
        (([1, 0], 1), "0 is not a literal"),
    ],
)
def test_an_unclear_constraint_is_refused(arguments, cause):
    (formula := CNFPlus()).atmosts.append(arguments)
    for take in (lambda: Solver().add_atmost(*arguments), lambda: satswarm.solve(formula)):
        with pytest.raises(InputError, match=cause):
            take()


def test_large_weights_give_few_clauses():
    (solver := Solver()).add_atmost([1, 2, 3], 15_000, [10_000] * 3)
    assert (solver.nof_clauses(), solver.solve([1]), solver.solve([1, 3])) == (3, True, False)
    weights = np.random.default_rng(1).integers(1, 1000, 50).tolist()
    (solver := Solver()).add_atmost(range(1, 51), sum(weights) // 2, weights)
    assert 50 < solver.nof_clauses() < 50_000


@pytest.mark.parametrize("seed", range(40))
def test_every_function_hides_the_helpers(seed):
    rng, formula, weighted = np.random.default_rng(seed), CNFPlus(), WCNFPlus()
    clauses = list(satswarm.uniform_formula(6, 4, seed=seed))
    constraints = [drawn(rng, [0, 1, 10**20][seed % 3]), [[*range(1, 8)], 4, [1] * 7]]
    formula.extend(clauses), weighted.extend(clauses)
    for constraint in constraints:
        formula.append(constraint, is_atmost=True), weighted.append(constraint, is_atmost=True)
    soft, costs = [[v] for v in range(1, 8)], rng.integers(1, 9, 7).tolist()
    weighted.extend(soft, costs)
    models = allowed(constraints, clauses)

    assert satswarm.solve(formula, complete=True).model in (models or [None])
    assert sorted(satswarm.sample(formula, None, seed=seed)) == models
    assert [model for model in MODELS if satswarm.verify(formula, model)] == models
    least = min((weight_of(model, range(-1, -8, -1), costs) for model in models), default=None)
    for found in (
        satswarm.maxsat(weighted),
        satswarm.maxsat(hard=formula, soft=soft, weights=costs),
    ):
        assert (found.cost, found.model in (models or [None])) == (least, True)
    assert (formula.atmosts, weighted.atms, formula.nv) == (constraints, constraints, 7)


def test_soft_clauses_keep_their_variables_and_a_cnf_plus_has_hard_constraints():
    (formula := CNFPlus()).append([[*range(1, 9)], 2], is_atmost=True)
    assert satswarm.maxsat(hard=formula, soft=[[9], [-10], [1], [2], [3]]).model[8:] == [9, -10]
    formula.extend([v] for v in range(1, 6))
    assert satswarm.maxsat(formula).cost == 3
    assert len(satswarm.solve(formula, max_generations=0).assignment or range(8)) == 8


def test_a_partial_model_must_hold_whatever_the_rest_is():
    (formula := CNFPlus()).append([[1, 2, 3], 2], is_atmost=True)
    assert [satswarm.verify(formula, model, partial=True) for model in ([-1], [1])] == [True, False]


def test_a_faulty_encoding_gives_no_answer(monkeypatch):
    monkeypatch.setattr(encodings, "at_most", lambda *_: [])
    (formula := CNFPlus()).extend([[1], [2], [[1, 2], 1]])
    for take in (satswarm.solve, satswarm.maxsat, lambda given: satswarm.sample(given, 1)):
        with pytest.raises(satswarm.VerificationError):
            take(formula)


def test_what_has_no_place_for_constraints_refuses_them():
    (formula := CNFPlus()).append([[1, 2], 1], is_atmost=True)
    with pytest.raises(SettingsError, match="proof cannot"):
        satswarm.solve(formula, proof="p")
    for take in (
        satswarm.UniSAT,
        lambda given: satswarm.write_dimacs(given, io.StringIO()),
        lambda given: satswarm.write_wcnf(given.weighted(), io.StringIO()),
        lambda given: satswarm.maxsat(soft=given),
    ):
        with pytest.raises(InputError, match="at-most constraints"):
            take(formula)
