import itertools
from contextlib import closing

import numpy as np
import pytest
from helpers import awkward_clauses, false_count, is_satisfiable, pigeonhole

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean
from satswarm.engines.search import Search


def cleaned(clauses, variables=0):
    return clean(pack(satswarm.Formula.from_clauses(clauses, variables)))


def as_clauses(packed):
    literals = (packed.codes.astype(int) // 2 + 1) * (1 - 2 * (packed.codes.astype(int) & 1))
    return [literals[a:b].tolist() for a, b in itertools.pairwise(packed.starts)]


def test_it_agrees_with_pysat_in_the_callers_variables():
    rng, refuted = np.random.default_rng(1), 0
    for seed in range(300):
        clauses = awkward_clauses(rng)
        search = Search(cleaned(clauses), seed)
        assert search.run(8_000_000) == is_satisfiable(clauses)
        assert (false_count(clauses, signed_literals(search.best > 0)) == 0) == search.has_model
        refuted += search.is_refuted
    assert refuted > 10


@pytest.mark.parametrize("threads", [1, 2])
def test_neither_pauses_nor_threads_change_its_course(threads):
    formula = cleaned(satswarm.uniform_formula(400, 1900, seed=1))
    whole = Search(formula, 1)
    assert not whole.run(150_000_000)
    with closing(Search(formula, 1, threads)) as paused:
        for _ in range(150):
            paused.run(1_000_000)
    assert paused.best.tolist() == whole.best.tolist()
    assert paused.portfolio.steps == whole.portfolio.steps


def test_frozen_variables_can_be_assumed_after_simplification():
    rng, shrunk = np.random.default_rng(2), 0
    for _ in range(300):
        clauses = [clause for clause in awkward_clauses(rng) if len(clause) < 20]
        frozen = np.sort(rng.choice(15, 3, replace=False))
        search = Search(cleaned(clauses, 15), 1, frozen=frozen)
        places = search.reduction.project(np.arange(15)).tolist()
        shrunk += len(places) < len({*frozen + 1, *map(abs, itertools.chain(*clauses))})
        for signs in itertools.product((1, -1), repeat=3):
            given = [[sign * int(v + 1)] for sign, v in zip(signs, frozen, strict=True)]
            assumed = [[np.sign(x).item() * (places.index(abs(x) - 1) + 1)] for (x,) in given]
            rest = satswarm.Formula.from_clauses(as_clauses(search.packed) + assumed, len(places))
            model = satswarm.solve(rest, seed=1, max_generations=0, simplify=False).model
            assert (model is not None) == is_satisfiable(clauses + given)
            if model:
                full = search.reduction.restore((np.array(model) > 0).view(np.uint8))
                assert false_count(clauses + given, signed_literals(full > 0)) == 0
    assert shrunk > 100


def test_engines_start_from_the_points_given_in_the_callers_variables():
    formula = satswarm.planted_formula(300, 1500, seed=1)
    model = np.sign(satswarm.solve(formula, seed=1).model)
    # Simplification takes the first variable away.
    shifted = [[1], *([x + np.sign(x).item() for x in clause] for clause in formula)]
    search = Search(cleaned(shifted), 1, refiner="walk")
    search.restart(np.array([[-1.0, *model]]))
    assert search.run(1)
    assert search.portfolio.steps["flips"] == 0


def test_it_stops_when_told_and_goes_on_afterwards():
    stop = [True]
    search = Search(cleaned(pigeonhole(6)), 1, should_stop=lambda: stop[0])
    assert not search.run(float("inf"))
    stop[0] = False
    search.run_round()
    assert false_count(pigeonhole(6), signed_literals(search.best > 0)) == 1
