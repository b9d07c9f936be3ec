"""What a swarm can see of a formula, and what that costs it."""

import networkx as nx
import numpy as np
import pytest
from helpers import awkward_clauses, false_count, pigeonhole

import satswarm
from satswarm import SettingsError, Swarm, UniSAT, solve
from satswarm.problems.coloring.encoding import encode_coloring


@pytest.mark.parametrize("seed", range(40))
def test_make_and_break_are_what_a_flip_would_do(seed):
    rng = np.random.default_rng(seed)
    clauses = [clause for clause in awkward_clauses(rng) if len(clause) < 99] + [[1, -1, 2, 2]]
    cost = UniSAT(clauses)
    cost.weights[:] = rng.uniform(1, 5, len(clauses))
    point = rng.uniform(-1, 1, cost.dimensions)

    def false(at):
        return np.array([false_count([clause], cost.round(at)) for clause in clauses], bool)

    before = false(point)
    assert cost.unsatisfied(point).tolist() == np.flatnonzero(before).tolist()
    assert list(cost.formula) == clauses
    for variable, scores in enumerate(zip(*cost.scores(point), strict=True)):
        after = false(np.where(np.arange(len(point)) == variable, -point, point))
        expected = cost.weights @ (before & ~after), cost.weights @ (after & ~before)
        assert scores == pytest.approx(expected)


def watching(seen):
    class Watcher(Swarm):
        def step(self):
            point, problem = self.positions[0], self.problem
            false, (make, _) = problem.unsatisfied(point), problem.scores(point)
            seen.append((problem.formula, point, false, make, problem.gradient(self.positions)))

    return Watcher


@pytest.mark.parametrize("refine", ["none", "reweigh", "auto"])
def test_each_look_costs_an_evaluation_and_the_budget_is_exact(refine):
    options = {"solver": watching(seen := []), "refine": refine, "params": {"population": 4}}
    result = solve(pigeonhole(6), max_generations=3, seed=1, **options)
    assert refine == "auto" or result.evaluations == 4 + 3 * (1 + 1 + 4)
    assert solve(pigeonhole(6), max_evaluations=13, **options).evaluations == 13
    formula, point, false, _, slopes = seen[2]
    assert slopes.shape == (4, formula.num_variables)
    assert refine == "auto" or false.tolist() == formula.false_clauses(point > 0).tolist()


def test_under_reweighing_the_scores_follow_the_weights():
    solve(pigeonhole(6), solver=watching(seen := []), refine="reweigh", max_generations=60, seed=1)
    assert (seen[0][3] % 1).max() == 0 < (seen[-1][3] % 1).max()


def test_a_colouring_formula_shows_its_clauses_and_other_problems_say_that_they_have_none():
    edges = np.array(nx.convert_node_labels_to_integers(nx.mycielski_graph(6)).edges)
    solve(encode_coloring(47, edges, 5), solver=watching(seen := []), max_generations=2)
    assert len(seen) == 2
    with pytest.raises(SettingsError, match="solves only SAT"):
        satswarm.minimize(sum, [(0, 1)], solver=watching([]))


@pytest.mark.parametrize("refine", ["none", "reweigh"])
@pytest.mark.parametrize(
    "options", [{"solver": "icala-aimed"}, {"solver": "climb", "params": {"move": "aim"}}]
)
def test_those_that_aim_solve_what_icala_does_not(options, refine):
    formula, same = satswarm.uniform_formula(100, 390, seed=1), {"seed": 1, "max_evaluations": 4000}
    assert solve(formula, refine=refine, **options, **same).status == "sat"
    assert solve(formula, refine=refine, **same).status == "unknown"
