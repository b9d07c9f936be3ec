import random
import signal
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import check_against_pysat, false_count, pigeonhole
from pysat.formula import CNF
from pysat.solvers import Cadical195

import satswarm
from satswarm import Formula, InputError, SettingsError, VerificationError, solve, verify
from satswarm.problems.sat.incumbent import SatIncumbent
from satswarm.problems.sat.result import History
from satswarm.search.plan import Progress
from satswarm.support import resources
from satswarm.swarms.registry import BUILT_IN

FORMULA = satswarm.uniform_formula(100, satisfiable=True, seed=1)


def test_each_form_of_a_formula_gives_the_same_model():
    satswarm.write_dimacs(FORMULA, "f.cnf")
    forms = [FORMULA, "f.cnf", Path("f.cnf"), list(FORMULA), CNF(from_clauses=list(FORMULA))]
    first, *others = (solve(form, seed=1) for form in [*forms, np.array(list(FORMULA))])
    assert all(other == first for other in others)
    with Cadical195(bootstrap_with=FORMULA) as solver:
        assert solver.solve(assumptions=first.model)


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize("refine", ["auto", "flow", "walk"])
def test_each_swarm_solves_with_each_refiner(solver, refine):
    assert check_against_pysat(list(FORMULA), solver=solver, refine=refine, seed=1).status == "sat"


@pytest.mark.parametrize("solver", BUILT_IN)
@pytest.mark.parametrize("refine", ["auto", "none"])
def test_out_of_budget_is_unknown_with_the_best_assignment(solver, refine):
    result = check_against_pysat(pigeonhole(4), solver=solver, refine=refine, max_generations=3)
    assert (result.status, result.stopped_by, result.generations) == ("unknown", "generations", 3)
    assert (result.flips + result.flow_steps == 0) == (refine == "none")
    lows = [point.false_clauses for point in result.history]
    assert lows == sorted(lows, reverse=True)
    assert lows[-1] == result.false_clauses


def test_without_a_refiner_the_run_is_the_bare_swarm_on_the_papers_cost():
    clauses = [*pigeonhole(4), [1], [2, -2]]
    result = solve(clauses, refine="none", seed=5, max_generations=20)
    cost = satswarm.UniSAT(clauses)
    bare = satswarm.minimize(cost, cost.bounds, vectorized=True, seed=5, max_generations=20)
    assert (result.cost, result.evaluations) == (bare.fun, bare.nfev)


@pytest.mark.parametrize("clauses", [[[1, 2], []], [[1], [-1, 2], [-2, -1]], [[1, 1], [-1]]])
def test_unsat_by_propagation(clauses):
    result = solve(clauses)
    assert (result.status, result.model, result.found_by) == ("unsat", None, "propagation")


def test_the_model_lists_unused_variables():
    assert list(map(abs, solve(Formula.from_clauses([[2]], 4)).model)) == [1, 2, 3, 4]
    assert solve([]).model == []


def test_verify_rejects_corrupt_partial_and_contradictory_models():
    clauses = [[1, 2], [-1, 2], [3, -2]]
    assert verify(clauses, [1, 2, 3])
    for model in ([1, -2, 3], [2, 3], [1, -1, 2, 3], [1, 2, 3, 4], [1, 2, 0], []):
        assert not verify(clauses, model)


def test_a_wrong_model_from_the_search_is_never_reported(monkeypatch):
    offer = SatIncumbent.offer
    monkeypatch.setattr(SatIncumbent, "offer", lambda self, _, *rest: offer(self, 0, *rest))
    with pytest.raises(VerificationError):
        solve(pigeonhole(3), seed=1)


def test_a_drawn_seed_repeats_the_run_and_global_state_is_untouched():
    states = random.getstate(), np.random.get_state()[1].tolist()  # noqa: NPY002
    first = solve(FORMULA)
    assert solve(FORMULA, seed=first.seed) == first
    assert solve(FORMULA).seed != first.seed
    assert states == (random.getstate(), np.random.get_state()[1].tolist())  # noqa: NPY002


def test_the_thread_count_does_not_change_the_result():
    hard = satswarm.uniform_formula(1000, 4200, seed=1)
    lengths = []
    for seed in range(4):
        one, *more = (solve(hard, seed=seed, threads=n, max_generations=12) for n in (1, 2, 5))
        assert more == [one, one]
        lengths.append(one.generations)
    assert max(lengths) > 4  # Threads join in only after the first rounds.


@pytest.mark.parametrize("refine", ["auto", "none"])
def test_the_time_limit_ends_a_run(refine):
    result = solve(pigeonhole(6), refine=refine, time_limit=0.1)
    assert (result.status, result.stopped_by) == ("unknown", "time")


def test_a_limit_too_short_to_start_still_gives_an_assignment():
    result = solve(FORMULA, time_limit=1e-9)
    assert result.false_clauses == false_count(FORMULA, result.assignment) > 0


def test_the_callback_sees_each_generation_and_can_stop_the_run():
    seen = []
    result = solve(pigeonhole(4), callback=lambda now: seen.append(now) or now.generation == 2)
    assert [now.generation for now in seen] == [0, 1, 2]
    assert result.stopped_by == "callback"


def test_ctrl_c_returns_the_best_so_far():
    result = solve(pigeonhole(4), callback=lambda _: signal.raise_signal(signal.SIGINT))
    assert (result.stopped_by, result.false_clauses) == ("interrupt", 1)
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "icalla"}, "choose from icala, ica,"),
        ({"refine": "fast"}, "choose from auto, flow"),
        ({"params": {"betta": 1}}, "choose from population, imperialists"),
        ({"params": {"scheme": "x"}}, "one of lrp, lrep, lri, lip"),
        ({"params": {"revolution_rate": 2}}, "from 0 to 1"),
        ({"params": {"beta": "nan"}}, "from 0 to 100"),
        ({"params": {"population": 3}}, "must be below population"),
        ({"time_limit": 0}, "above 0"),
        ({"seed": -1}, "at least 0"),
        ({"threads": 0}, "at least 1"),
    ],
)
def test_bad_settings_are_refused_with_the_choices(options, message):
    with pytest.raises(SettingsError, match=message):
        solve([[1]], **options)


def test_a_search_that_cannot_fit_is_refused(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 10**9)
    with pytest.raises(InputError, match="GB of memory"):
        solve(FORMULA, params={"population": 1_000_000})


def test_history_opens_before_the_refiner_has_worked():
    formula = satswarm.planted_formula(100, seed=1)
    first, *_, last = satswarm.solve(formula, seed=1).history
    assert (first.generation, first.evaluations) == (0, 30)
    assert first.false_clauses > 20
    assert last.false_clauses == 0


def test_history_is_bounded_and_keeps_both_ends():
    history = History()
    for generation in range(10_001):
        history.add(Progress(generation, 0, 0.0, 0.0, 0))
    kept = [point.generation for point in history.points()]
    assert (kept[0], kept[-1]) == (0, 10_000)
    assert 500 < len(kept) <= 1025


def test_a_result_without_a_solution_is_still_true_but_warns():
    graph, clauses = nx.complete_graph(3), [[1], [-1]]
    unknown = satswarm.solve(pigeonhole(5), max_generations=0)
    refuted = satswarm.maxsat(hard=clauses), satswarm.search_coloring(graph, 2)
    for result in (satswarm.solve(clauses), unknown, *refuted):
        with pytest.warns(UserWarning, match=rf"{result.status}'; test its \.status"):
            assert result
    with warnings.catch_warnings(action="error"):
        assert satswarm.solve([[1]])
        assert satswarm.maxsat(clauses)
        assert satswarm.search_coloring(graph)
