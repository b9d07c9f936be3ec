"""Random formulas. The same arguments and seed give the same formula."""

import itertools
import math
import numbers
from collections.abc import Iterable, Mapping, Set

import networkx as nx
import numpy as np

from satswarm.cnf.formula import MAX_VARIABLES, Formula
from satswarm.cnf.threshold import threshold_ratio
from satswarm.errors import SettingsError
from satswarm.instances.filtering import has_model
from satswarm.problems.coloring.encoding import encode_coloring
from satswarm.support import checks
from satswarm.support.arrays import Floats, Longs

Seed = int | np.random.Generator | None

_MAX_LITERALS = 100_000_000
_MOST_DRAWS = 1000
# Clauses per variable in SATLIB's uf families, and edges per node in its flat ones.
_UF_RATIO = 4.26
_FLAT_RATIO = 2.395
_PLANTED_RATIO = 7.0
_P0 = 0.08
# The shares of the clauses that have one, two and three true literals.
_BARTHEL_SHARES = np.array([(1 + 2 * _P0) / 2, (1 - 4 * _P0) / 2, _P0])


def uniform_formula(
    variables: int,
    clauses: int | None = None,
    *,
    k: int = 3,
    satisfiable: bool = False,
    seed: Seed = None,
) -> Formula:
    """Uniform random k-SAT, at the satisfiability threshold unless `clauses` is given.

    With `satisfiable`, formulas are drawn until CaDiCaL finds a model: slow past 300 variables.
    """
    k = checks.whole_number("k", k, 1)
    ratio = _UF_RATIO if k == 3 else threshold_ratio(k)
    clauses = _check_size(variables, clauses, k, ratio)
    rng = _generator(seed)
    for _ in range(_MOST_DRAWS):
        members = _distinct_variables(rng, variables, clauses, k)
        formula = _from_rows(members * rng.choice([-1, 1], members.shape), variables)
        if not satisfiable or has_model(formula):
            return formula
    raise SettingsError(f"none of {_MOST_DRAWS} formulas was satisfiable; ask for fewer clauses")


def planted_formula(
    variables: int,
    clauses: int | None = None,
    *,
    odds: Iterable[float] | None = None,
    seed: Seed = None,
) -> Formula:
    """3-SAT with a hidden model, by default from the ensemble of Barthel et al. (2002).

    `odds` are three numbers: the relative chances of each single pattern of signs that has one, two
    and three true literals under the model. The default, 0.58/3, 0.34/3 and 0.08, leaves each
    literal true half of the time, so that counting signs gives nothing away.
    """
    clauses = _check_size(variables, clauses, 3, _PLANTED_RATIO)
    shares = _BARTHEL_SHARES if odds is None else _shares_of(odds)
    rng = _generator(seed)
    hidden = rng.choice([-1, 1], variables)
    members = _distinct_variables(rng, variables, clauses, 3)
    true_counts = rng.choice([3, 2, 1], clauses, p=shares[::-1])
    agrees = rng.permuted(np.arange(3) < true_counts[:, None], axis=1)
    return _from_rows(members * hidden[members - 1] * np.where(agrees, 1, -1), variables)


def flat_formula(nodes: int, edges: int | None = None, *, seed: Seed = None) -> Formula:
    """The 3-colouring of a flat graph, in SATLIB's encoding. It is always satisfiable."""
    graph = flat_graph(nodes, edges, seed=seed)
    return encode_coloring(nodes, np.array(sorted(graph.edges), np.int64).reshape(-1, 2), 3)


def flat_graph(nodes: int, edges: int | None = None, *, seed: Seed = None) -> "nx.Graph[int]":
    """Three hidden classes of equal size, with edges and degrees spread evenly between them."""
    edges = _check_size(nodes, edges, 3, _FLAT_RATIO, names=("nodes", "edges"))
    rng = _generator(seed)
    order = rng.permutation(nodes)
    graph: nx.Graph[int] = nx.empty_graph(nodes)
    pairs = itertools.combinations([order[first::3] for first in range(3)], 2)
    for place, (left, right) in enumerate(pairs):
        count = (edges + 2 - place) // 3
        if count > len(left) * len(right):
            raise SettingsError(f"a flat graph of {nodes} nodes cannot hold {edges} edges")
        graph.add_edges_from(_even_edges(rng, left, right, count))
    return graph


def _even_edges(
    rng: np.random.Generator, left: Longs, right: Longs, count: int
) -> Iterable[tuple[int, int]]:
    """`count` distinct edges; on each side, degrees differ by at most one."""
    sides = [rng.permutation(side) for side in (left, right)]
    # Walking both sides in step, shifted whenever the pairs would repeat, is even and simple.
    steps = np.arange(count)
    shifts = steps // np.lcm(len(left), len(right))
    ends = sides[0][steps % len(left)].tolist()
    others = sides[1][(steps + shifts) % len(right)].tolist()
    present = set(zip(ends, others, strict=True))
    # Swapping the ends of two edges keeps every degree, and makes the graph random.
    for one, two in rng.integers(max(count, 1), size=(10 * count, 2)).tolist():
        swapped = {(ends[one], others[two]), (ends[two], others[one])}
        if present.isdisjoint(swapped):
            present -= {(ends[one], others[one]), (ends[two], others[two])}
            present |= swapped
            others[one], others[two] = others[two], others[one]
    return zip(ends, others, strict=True)


def _check_size(
    variables: int,
    clauses: int | None,
    k: int,
    ratio: float,
    names: tuple[str, str] = ("variables", "clauses"),
) -> int:
    if checks.whole_number(names[0], variables, k) > MAX_VARIABLES // 3:
        raise SettingsError(f"{names[0]} must be at most {MAX_VARIABLES // 3:,}")
    count = round(ratio * variables) if clauses is None else clauses
    if checks.whole_number(names[1], count, 0) * k > _MAX_LITERALS:
        raise SettingsError(f"{count:,} {names[1]} is past the limit of {_MAX_LITERALS // k:,}")
    return count


def _shares_of(odds: Iterable[float]) -> Floats:
    """Three patterns of signs have one true literal, three have two, and one has three."""
    in_order = np.iterable(odds) and not isinstance(odds, Set | Mapping | bytes)
    given = list(odds) if in_order else []
    if len(given) != 3 or not all(isinstance(each, numbers.Real) for each in given):
        raise SettingsError(
            f"odds must be three numbers, for one, two and three true literals, not {odds!r}"
        )
    if not any(given) or not all(0 <= float(each) < math.inf for each in given):
        raise SettingsError(f"odds must be finite, at least 0 and not all 0, not {odds!r}")
    weights: Floats = np.array(given, float) / float(max(given)) * [3, 3, 1]
    return weights / float(weights.sum())


def _generator(seed: Seed) -> np.random.Generator:
    if isinstance(seed, np.random.Generator):
        return seed
    return np.random.default_rng(checks.seed_or_draw(seed))


def _distinct_variables(rng: np.random.Generator, variables: int, rows: int, k: int) -> Longs:
    """Floyd's sampling, for all rows at once."""
    members = np.empty((rows, k), np.int64)
    for place, top in enumerate(range(variables - k + 1, variables + 1)):
        drawn = rng.integers(1, top + 1, rows)
        taken = (members[:, :place] == drawn[:, None]).any(axis=1)
        members[:, place] = np.where(taken, top, drawn)
    return rng.permuted(members, axis=1)


def _from_rows(rows: Longs, variables: int) -> Formula:
    return Formula(rows.ravel(), np.arange(len(rows) + 1) * rows.shape[1], variables)
