from collections import Counter

import numpy as np
import pytest
from helpers import awkward_clauses, false_count, is_satisfiable, pigeonhole
from pysat.card import CardEnc
from pysat.solvers import Cadical195

from satswarm import Formula, uniform_formula
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean
from satswarm.engines.bounded_cdcl import search, state
from satswarm.engines.bounded_cdcl.clauses import reduce


def literals(rng, count, size):
    return ((rng.choice(count, size, replace=False) + 1) * rng.choice([-1, 1], size)).tolist()


def asking(clauses, rng):
    """A function from assumptions to the outcome, which checks any model."""
    packed = clean(pack(Formula.from_clauses(clauses, 3)))
    solver = state.new_solver(packed, np.zeros(2 * packed.num_variables, np.int64), rng)
    reduce(solver, 0)

    def ask(assumed):
        first, model = pack(Formula.from_clauses([assumed])).codes, np.zeros_like(solver.seen)
        call = search.Call(first, len(first), model.copy(), True, 10**6, 10**9, 7)
        if (outcome := search.solve(solver, call, model)) == search.MODEL:
            assert not false_count(clauses + [[x] for x in assumed], signed_literals(model > 0))
        return outcome

    return ask


@pytest.mark.parametrize(
    "clauses",
    [[[1], [-1], [1, 2, 3]], [[], [1, 2]], [[1], [2], [-1, -2]], pigeonhole(5)],
)
def test_an_unsatisfiable_formula_has_no_model_however_often_it_is_asked(clauses):
    ask = asking(clauses, np.random.default_rng(1))
    assert [ask([]), ask([]), ask([3])] == [search.NO_MODEL] * 3


def test_it_agrees_with_pysat_with_and_without_assumptions():
    rng, outcomes = np.random.default_rng(1), Counter()
    for seed in range(300):
        clauses = awkward_clauses(rng) if seed % 3 else list(uniform_formula(40, 180, seed=seed))
        ask, has_model = asking(clauses, rng), is_satisfiable(clauses)
        for size in (2, 1, 3):
            outcomes[outcome := ask(assumed := literals(rng, 3, size))] += 1
            assert (outcome == search.MODEL) == is_satisfiable(clauses + [[x] for x in assumed])
            assert not (outcome == search.NO_MODEL and has_model)
        assert ask([]) == (search.MODEL if has_model else search.NO_MODEL)
    assert len(outcomes) == 3
    assert min(outcomes.values()) > 50


@pytest.mark.parametrize("room", [0, 10**5])
def test_the_solver_agrees_with_cadical_under_assumptions_and_a_falling_bound(room):
    outcomes, count = Counter(), 50
    for seed in range(10):
        rng = np.random.default_rng(seed)
        clauses = [literals(rng, count, k) for k in [1, *[2] * 10, *[3] * 130, *[5] * 60]]
        packed = pack(Formula.from_clauses(clauses, count))
        solver = state.new_solver(packed, np.tile([1, 0], count), rng, room)
        reduce(solver, 0)
        for bound in range(30, 8, -2):
            solver.counts[state.BOUND] = bound
            at_most = CardEnc.atmost(list(range(1, count + 1)), bound).clauses
            with Cadical195(bootstrap_with=clauses + at_most) as cadical:
                if not cadical.solve():
                    free = search.Call(
                        packed.codes[:0], 0, solver.seen.copy(), True, 10**6, 10**9, 7
                    )
                    # With no room to learn, a proof may never end.
                    ended = search.solve(solver, free, solver.seen.copy())
                    assert ended == search.NO_MODEL or (ended, room) == (search.FULL, 0)
                    break
                for _ in range(6):
                    assumed, model = literals(rng, count, 3), np.zeros(count, np.uint8)
                    first = pack(Formula.from_clauses([assumed])).codes
                    phases = rng.integers(2, size=count, dtype=np.uint8)
                    call = search.Call(first, 3, phases, False, 10**6, 10**9, 7)
                    outcomes[outcome := search.solve(solver, call, model)] += 1
                    if outcome == search.MODEL:
                        assert cadical.solve(assumed + signed_literals(model > 0))
                    elif outcome != search.FULL:
                        assert not cadical.solve(assumed)
                    if outcome == search.FULL or rng.random() < 0.3:
                        reduce(solver, 300)
    assert min(outcomes[search.MODEL], outcomes[search.ASSUMPTIONS_FAIL]) > 30
    assert (outcomes[search.FULL] > 0) == (room == 0)
