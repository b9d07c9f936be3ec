"""Large MaxSAT formulas, drawn from a seed."""

import numpy as np

from satswarm import Formula
from satswarm.problems.maxsat.formula import WeightedFormula


def uniform(seed: int, variables: int, ratio: float, k: int, heaviest: int = 1) -> WeightedFormula:
    rng = np.random.default_rng(seed)
    rows = _distinct(rng, variables, round(ratio * variables), k)
    rows *= rng.choice([-1, 1], rows.shape)
    return WeightedFormula(_formula([]), _formula(rows), _weights(rng, len(rows), heaviest))


def set_cover(
    seed: int, sets: int, elements: int, sets_each: int, heaviest: int
) -> WeightedFormula:
    """Each element is in `sets_each` sets, and must be covered. A chosen set costs its weight."""
    rng = np.random.default_rng(seed)
    rows = [rng.choice(sets, sets_each, replace=False) + 1 for _ in range(elements)]
    unchosen = -np.arange(1, sets + 1)[:, None]
    return WeightedFormula(_formula(rows), _formula(unchosen), _weights(rng, sets, heaviest))


def independent_set(seed: int, nodes: int, degree: int, heaviest: int) -> WeightedFormula:
    """No two neighbours may be chosen, and a node left out costs its weight."""
    rng = np.random.default_rng(seed)
    edges = _distinct(rng, nodes, nodes * degree // 2, 2)
    chosen = np.arange(1, nodes + 1)[:, None]
    return WeightedFormula(_formula(-edges), _formula(chosen), _weights(rng, nodes, heaviest))


def max_cut(seed: int, nodes: int, degree: int, heaviest: int) -> WeightedFormula:
    """An edge that is not cut costs its weight."""
    rng = np.random.default_rng(seed)
    edges = _distinct(rng, nodes, nodes * degree // 2, 2)
    weights = np.tile(_weights(rng, len(edges), heaviest), 2)
    return WeightedFormula(_formula([]), _formula(np.concatenate([edges, -edges])), weights)


def _distinct(rng: np.random.Generator, variables: int, count: int, k: int) -> np.ndarray:
    rows = rng.integers(1, variables + 1, (count, k))
    while (repeats := (np.diff(np.sort(rows)) == 0).any(axis=1)).any():
        rows[repeats] = rng.integers(1, variables + 1, (repeats.sum(), k))
    return rows


def _weights(rng: np.random.Generator, count: int, heaviest: int) -> np.ndarray:
    return rng.integers(1, heaviest + 1, count)


def _formula(rows: np.ndarray | list[np.ndarray]) -> Formula:
    rows = np.array(rows, np.int64)
    return Formula(rows.ravel(), np.arange(len(rows) + 1) * rows.shape[-1])


# Each takes a seed.
LARGE = {
    "3-SAT, 20,000 variables, ratio 6": lambda seed: uniform(seed, 20_000, 6, 3),
    "weighted 3-SAT, 10,000 variables, ratio 7": lambda seed: uniform(seed, 10_000, 7, 3, 100),
    "2-SAT, 20,000 variables, ratio 4": lambda seed: uniform(seed, 20_000, 4, 2),
    "weighted set cover, 10,000 sets": lambda seed: set_cover(seed, 10_000, 20_000, 5, 100),
    "weighted set cover, 20,000 sets": lambda seed: set_cover(seed, 20_000, 10_000, 20, 100),
    "weighted independent set, 20,000 nodes": lambda seed: independent_set(seed, 20_000, 8, 100),
    "max-cut, 10,000 nodes, degree 6": lambda seed: max_cut(seed, 10_000, 6, 1),
}
MILLION = {
    "weighted 3-SAT, 125,000 variables": lambda seed: uniform(seed, 125_000, 8, 3, 100),
    "weighted independent set, 200,000 nodes": lambda seed: independent_set(seed, 200_000, 8, 100),
}
