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
