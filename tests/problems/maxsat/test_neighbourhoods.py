import itertools

import numpy as np
from weighted_helpers import awkward_weighted, least_cost

from satswarm import WeightedFormula
from satswarm.problems.maxsat.engines import neighbourhoods
from satswarm.problems.maxsat.engines.neighbourhoods import Kind, Neighbourhoods
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.problems.maxsat.packed import pack_wcnf
from satswarm.problems.maxsat.simplification import simplified


def improved(formula, work, seed=0):
    rng = np.random.default_rng(seed)
    engine = Neighbourhoods(formula, rng)
    start = np.zeros(formula.packed.num_variables, np.uint8)
    first = engine.first_model(start, Turn(10**8, rng, bool))
    return first, engine.improve(first, (first, first), Turn(work, rng, bool))


def test_the_moves_reach_the_optimum_of_awkward_formulas():
    gained = 0
    for seed in range(100):
        parts = awkward_weighted(np.random.default_rng(seed), 7)
        if (least := least_cost(*parts)) is None:
            continue
        reduction = simplified(pack_wcnf(WeightedFormula.from_clauses(*parts)), False, bool)
        if reduction.formula.packed.num_clauses:
            first, last = map(reduction.formula.score, improved(reduction.formula, 3 * 10**6))
            assert not (first.false_hard or last.false_hard)
            # Enormous weights are rounded for the solver.
            assert last.cost + reduction.floor - least <= sum(parts[2]) >> 55
            gained += last < first
    assert gained > 10


def test_the_moves_solve_an_assignment_problem_in_which_no_flip_keeps_a_model():
    rng, cells = np.random.default_rng(1), np.arange(1, 50).reshape(7, 7)
    lines = [*cells.tolist(), *cells.T.tolist()]
    hard = lines + [[-a, -b] for line in lines for a, b in itertools.combinations(line, 2)]
    costs = rng.integers(1, 100, (7, 7))
    formula = pack_wcnf(WeightedFormula.from_clauses(hard, -cells.reshape(-1, 1), costs.ravel()))
    least = min(costs[range(7), order].sum() for order in itertools.permutations(range(7)))
    first, last = map(formula.score, improved(formula, 10**8))
    assert first > last == (0, least)


def test_flipping_hubs_learns_a_rule_from_its_examples(monkeypatch):
    monkeypatch.setattr(
        neighbourhoods, "_KINDS", {"hubs": Kind(0, (), 1), "patient": Kind(100, (0,), 0)}
    )
    examples = np.random.default_rng(1).random((600, 12)) < 0.3
    hard = []
    for error, example in enumerate(examples, 13):
        features = (np.flatnonzero(example) + 1).tolist()
        is_positive = example[2] or example[7]
        hard += [[error, *features]] if is_positive else [[error, -each] for each in features]
    soft = [[-variable] for variable in range(1, 613)]
    formula = pack_wcnf(WeightedFormula.from_clauses(hard, soft))
    assert np.flatnonzero(improved(formula, 3 * 10**7)[1]).tolist() == [2, 7]
