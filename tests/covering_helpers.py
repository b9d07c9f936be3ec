"""Brute force for test suites, and formulas to cover."""

import itertools

import numpy as np
from pysat.solvers import Glucose4


def all_models(clauses, count):
    rows = itertools.product(*((-x, x) for x in range(1, count + 1)))
    return [row for row in rows if not any(map(set(row).isdisjoint, clauses))]


def tuples_in(rows, strength, variables=None):
    parts = ([x for x in row if variables is None or abs(x) in variables] for row in rows)
    return {each for part in parts for each in itertools.combinations(part, strength)}


def small_formula(rng):
    """With units, equivalences, alternatives and variables of no clause, as models have them."""
    count = int(rng.integers(1, 10))

    def literals(size):
        chosen = rng.permutation(count)[:size] + 1
        return (chosen * rng.choice([-1, 1], len(chosen))).tolist()

    sizes = rng.choice([1, 2, 3, 4], rng.integers(0, 3 * count), p=[0.03, 0.3, 0.5, 0.17])
    clauses = list(map(literals, sizes))
    if rng.random() < 0.4:
        group = literals(rng.integers(2, 6))
        clauses += [group, *([-a, -b] for a, b in itertools.combinations(group, 2))]
    return clauses, count


def feature_model(seed, count, crossing):
    """A tree of optional, mandatory, alternative and or-features, with some ties across it."""
    rng, clauses, size = np.random.default_rng(seed), [[1]], 1
    while size < count:
        parent = int(rng.integers(1, size + 1))
        children = list(range(size + 1, min(size + int(rng.integers(1, 5)), count) + 1))
        kind, size = rng.integers(4), children[-1]
        clauses += [[-child, parent] for child in children]
        if kind >= 2:
            clauses.append([-parent, *children])
        if kind == 3:
            clauses += [[-a, -b] for a, b in itertools.combinations(children, 2)]
    for _ in range(crossing):
        a, b, c = (rng.choice(count - 1, 3, replace=False) + 2).tolist()
        clauses.append([-a, b, -c])
    return clauses


def check_by_pysat(clauses, suite):
    """Each row is a model, each pair that none holds has no model, and nor have two witnesses."""
    values = np.asarray(suite)[:, np.array(suite.variables) - 1]
    literals = np.array([*suite.variables, *(-x for x in suite.variables)])
    holds = np.hstack([values, ~values]).astype(np.float32)
    with Glucose4(bootstrap_with=clauses) as solver:
        assert all(map(solver.solve, suite))
        for pair in literals[np.argwhere(np.triu(holds.T @ holds == 0))].tolist():
            assert not solver.solve(pair)
        assert all(map(solver.solve, suite.witness))
        for one, other in itertools.combinations(suite.witness, 2):
            assert not solver.solve([*one, *other])
