import math
from collections import Counter

import numpy as np
import pytest
from formula_helpers import binary_csp, noisy_parities, random_circuit, van_der_waerden
from helpers import false_count, pigeonhole, prepared, shares_of

import satswarm
from satswarm.cnf.formula import signed_literals
from satswarm.engines.catalogue import ENGINES
from satswarm.engines.flow.flow import SETTINGS, Flow
from satswarm.engines.learning import LearnedShares
from satswarm.engines.shares import NAMED, TABLE
from satswarm.engines.walks.probsat import ProbSat
from satswarm.engines.walks.probsat_bits import ProbSatOnBits
from satswarm.problems.sat.modes import REFINERS

BOLD = SETTINGS["bold"]
MAKERS = {name: entry.make for name, entry in ENGINES.items()}
MAKERS |= {"walk on lists": ProbSat, "walk on bits": ProbSatOnBits}


def plain_flow(clauses, d, steps):
    velocity, weights = np.zeros(len(d)), np.ones(len(clauses))
    for _ in range(steps):
        pull = np.zeros(len(d))
        for index, clause in enumerate(clauses):
            far = [d[x - 1] if x > 0 else 1 - d[-x - 1] for x in clause]
            for place, x in enumerate(clause):
                others = math.prod(far[:place] + far[place + 1 :])
                pull[abs(x) - 1] -= np.sign(x) * weights[index] * others
            weights[index] += BOLD.growth * math.prod(far) - BOLD.decay * (weights[index] - 1)
        new = np.clip(d + BOLD.momentum * velocity + BOLD.step * pull, 0, 1)
        velocity, d = new - d, new
    return d


def test_each_lane_follows_the_plain_definition_of_the_flow():
    clauses = [*pigeonhole(3), [5], [1, -2, 3, -4, 12], [-6, 7, -8, 9]]
    points = np.random.default_rng(1).uniform(-1, 1, (8, 12))
    flow = Flow(prepared(clauses), 0, "bold")
    flow.restart(points)
    flow.forget_best()
    assert flow.advance(6) == 6
    for lane, point in enumerate(points):
        expected = plain_flow(clauses, (1 - point) / 2, 6)
        assert flow.distance[0::2, lane] == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("kind", [ProbSat, ProbSatOnBits])
def test_a_flip_follows_the_probsat_rule(kind):
    # From all false only the first clause is false, and its variables break 0, 1 and 2 clauses.
    clauses = prepared([[1, 2, 3], [-2, 4, 5], [-3, 4, 5], [-3, 4, 6]])
    walk, flipped = kind(clauses, 1), Counter()
    for _ in range(4000):
        walk.restart(np.full((1, 6), -1.0))
        assert walk.run(1) == 1
        flipped[walk.track.values.argmax()] += 1
    weights = (1 + np.arange(3)) ** -2.3
    assert [flipped[v] / 4000 for v in range(3)] == pytest.approx(weights / weights.sum(), abs=0.02)


@pytest.mark.parametrize("name", [name for name in MAKERS if name != "conflict walk"])
def test_an_engine_counts_its_false_clauses_truly(name):
    colouring = list(satswarm.flat_formula(90, seed=1))
    clauses = [*colouring, *([x + 270 * np.sign(x) for x in c] for c in pigeonhole(4))]
    clauses += [[291, 1, -5], [-291, 7], [-292, 291], [292, -9, -3]]
    engine, rng = MAKERS[name](prepared(clauses), 1), np.random.default_rng(1)
    for work in (1, 3_000, 3_000_000, 100_000):
        if work < 1_000_000:
            engine.restart(rng.uniform(-1, 1, (8, 292)))
        engine.forget_best()
        engine.run(work)
        model = signed_literals(engine.best_values().view(bool))
        assert engine.fewest == false_count(clauses, model)


def suited_to(name):
    if name == "surveys":
        return satswarm.uniform_formula(2000, 8200, seed=1)
    if name == "beliefs" or name.startswith("flow"):
        return satswarm.planted_formula(400, 2400, seed=1)
    if name == "conflict walk":
        return binary_csp(1, 20, 11, 180, 0.25)
    if name == "decoding":
        return noisy_parities(1, 20, 40, 5)
    if name == "symmetric walk":
        return van_der_waerden(40, 3, 7)
    if name == "circuit walk":
        return random_circuit(1, 12, 60, 80)
    return satswarm.flat_formula(30, seed=1)


@pytest.mark.parametrize("name", MAKERS)
def test_an_engine_gets_from_a_poor_start_to_a_model(name):
    formula = list(suited_to(name))
    engine = MAKERS[name](clauses := prepared(formula), 1)
    engine.restart(points := np.random.default_rng(1).uniform(-1, 1, (8, clauses.variables)))
    assert false_count(formula, signed_literals(points[0] > 0)) > 10
    engine.forget_best()
    for _ in range(1000):
        engine.run(5_000_000)
        if engine.has_model:
            break
    assert false_count(formula, signed_literals(engine.best_values().view(bool))) == 0


def test_the_table_and_the_catalogue_name_the_same_engines():
    assert {row.engine for rows in (TABLE, *NAMED.values()) for row in rows} == set(ENGINES)
    assert {"auto", "none", "reweigh", *NAMED} == set(REFINERS)


@pytest.mark.parametrize(
    ("formula", "favourite"),
    [
        (satswarm.flat_formula(60, seed=1), "ants"),
        (satswarm.planted_formula(200, seed=1), "flow"),
        (satswarm.planted_formula(3000, seed=1), "beliefs"),
        (satswarm.uniform_formula(6000, 25_200, seed=1), "surveys"),
        (satswarm.uniform_formula(60, k=5, seed=1), "ants"),
    ],
)
def test_the_first_shares_follow_the_structure(formula, favourite):
    assert next(iter(shares_of(formula))).startswith(favourite)


def test_a_starved_method_that_leads_gets_most_of_the_work_until_it_is_matched():
    sharing = LearnedShares({"favourite": 77, "outsider": 3, "unjudged": 20})
    for _ in range(60):
        sharing.learn({"favourite": 300, "outsider": 9})
    assert sharing.shares() == pytest.approx(
        {"favourite": 0.77 / 4, "outsider": 0.03 / 4 + 0.6, "unjudged": 0.2}, abs=0.002
    )
    for _ in range(60):
        sharing.learn({"favourite": 9})
    assert list(sharing.shares().values()) == pytest.approx([0.77, 0.03, 0.2], abs=0.002)
