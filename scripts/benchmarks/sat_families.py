"""The formulas of the SAT benchmarks. Every one is scrambled, and every solver gets that copy."""

import itertools
import zlib
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import cnfgen
import networkx as nx
import numpy as np
from pysat.solvers import Solver

import satswarm
from benchmarks import generators
from benchmarks.bench import Bench
from satswarm.cnf.scramble import scramble

_FIRST_SEED = 9000
# By size, the first eight seeds from there on at which a model was found. They are listed so that
# the family does not change with the engines.
_SATISFIABLE = {
    400: (0, 1, 4, 5, 7, 8, 9, 12),
    600: (0, 2, 5, 7, 9, 14, 15, 16),
    800: (2, 5, 6, 7, 8, 9, 10, 11),
    1000: (2, 5, 6, 7, 8, 9, 10, 13),
}

Named = Iterable[tuple[str, satswarm.Formula]]


def _solvable(k: int, sizes: dict[int, int], count: int, rounds: int) -> Named:
    """`count` uniform formulas of each size, which `auto` or `walk` solves in so many rounds."""

    def has_model(formula: satswarm.Formula) -> bool:
        budget = {"seed": 0, "threads": 1, "max_generations": rounds, "time_limit": None}
        return any(satswarm.solve(formula, refine=r, **budget).model for r in ("auto", "walk"))

    for variables, clauses in sizes.items():
        drawn = (
            (f"{variables}-{seed}", satswarm.uniform_formula(variables, clauses, k=k, seed=seed))
            for seed in itertools.count(_FIRST_SEED)
        )
        yield from itertools.islice((each for each in drawn if has_model(each[1])), count)


def _threshold_3sat() -> Named:
    for variables, offsets in _SATISFIABLE.items():
        for seed in (_FIRST_SEED + offset for offset in offsets):
            clauses = round(4.25 * variables)
            yield f"{variables}-{seed}", satswarm.uniform_formula(variables, clauses, seed=seed)


def _past_the_surveys() -> Named:
    """Picked from 700 seeds: the surveys fail on these, and the walk or the ants succeed."""
    for name, offsets in {"walk": (6, 7, 15), "ants": (242, 258, 285, 352, 389)}.items():
        for seed in (_FIRST_SEED + offset for offset in offsets):
            yield f"{name}-{seed}", satswarm.uniform_formula(2450, 10_339, seed=seed)


def _drawn(draw: Callable[..., satswarm.Formula], count: int) -> Named:
    return ((str(seed), draw(seed=seed)) for seed in range(_FIRST_SEED, _FIRST_SEED + count))


def _at_ratio(
    draw: Callable[..., satswarm.Formula], variables: int, ratio: float, count: int = 3, **more: int
) -> Named:
    """Nothing is left out, so some uniform formulas have no model."""
    return _drawn(partial(draw, variables, round(ratio * variables), **more), count)


def _with_drawn_odds() -> Named:
    for seed in range(_FIRST_SEED, _FIRST_SEED + 10):
        odds = np.exp(np.random.default_rng(seed).uniform(*np.log([[1, 0.03, 0.1], [1, 1, 3]])))
        yield str(seed), satswarm.planted_formula(2000, 9000, odds=odds.tolist(), seed=seed)


def _with_balanced_odds() -> Named:
    """Each formula has its own odds, at which counting signs gives nothing away."""
    for seed, two_true in enumerate(np.linspace(0.05, 0.55, 10), _FIRST_SEED):
        odds = 1, two_true, 1 - two_true
        yield str(seed), satswarm.planted_formula(2000, 10_000, odds=odds, seed=seed)


def _not_all_equal(formulas: Named) -> Named:
    return ((name, generators.not_all_equal(formula)) for name, formula in formulas)


def _in_small_parts(seed: int) -> satswarm.Formula:
    """Seventeen tiny formulas at the threshold of 7-SAT, each with a model."""
    rng = np.random.default_rng(seed)
    drawn = (satswarm.uniform_formula(14, 1232, k=7, seed=rng) for _ in itertools.count())
    satisfiable = (part for part in drawn if Solver(bootstrap_with=part).solve())
    return generators.disjoint(itertools.islice(satisfiable, 17))


def _in_two_parts(seed: int) -> satswarm.Formula:
    """Easy 3-SAT beside hard 5-SAT."""
    easy = satswarm.uniform_formula(1000, 3000, seed=seed)
    return generators.disjoint([easy, satswarm.uniform_formula(4000, 75_200, k=5, seed=seed)])


def _mostly_unsatisfiable() -> Named:
    """Few of them have a model, which is where only CDCL can answer."""
    for size in range(3):
        made = {
            "pigeonhole": cnfgen.PigeonholePrinciple(8 + size, 7 + size),
            "ordering": cnfgen.OrderingPrinciple(30 + 10 * size),
            "tseitin": cnfgen.TseitinFormula(nx.random_regular_graph(4, 28 + 4 * size, seed=size)),
            "clique": cnfgen.CliqueFormula(nx.gnp_random_graph(60 + 15 * size, 0.5, size), 11),
            "colouring": generators.graph_colouring(90 + 10 * size, 400 + 45 * size, 4, size),
            "waerden": cnfgen.VanDerWaerden(*((97, 3, 10), (109, 4, 7), (114, 3, 11))[size]),
            "uniform3": satswarm.uniform_formula(200 + 15 * size, 900 + 68 * size, seed=size),
            "uniform5": satswarm.uniform_formula(45 + 5 * size, 1100 + 100 * size, k=5, seed=size),
        }
        for name, clauses in made.items():
            yield f"{name}-{size}", satswarm.Formula.from_clauses(list(clauses))


FRESH: dict[str, Callable[[], Named]] = {
    "fresh-3sat": _threshold_3sat,
    "fresh-uf250": partial(_solvable, 3, {250: 1065}, 30, 8),
    "fresh-flat200": partial(_drawn, partial(satswarm.flat_formula, 200, 479), 30),
    "fresh-5sat": partial(_solvable, 5, {90: 1917, 100: 2130}, 5, 12),
    "fresh-7sat": partial(_solvable, 7, {60: 5340, 65: 5785}, 4, 25),
    "fresh-planted200": partial(_drawn, partial(satswarm.planted_formula, 200, 1000), 20),
    "fresh-5sat4000": partial(_at_ratio, satswarm.uniform_formula, 4000, 18.5, 2, k=5),
    "fresh-3sat2000": partial(_at_ratio, satswarm.uniform_formula, 2000, 4.22, 44, k=3),
    "fresh-3sat2450": _past_the_surveys,
    "fresh-3sat3000": partial(_at_ratio, satswarm.uniform_formula, 3000, 4.2, 36, k=3),
    "fresh-4sat1500": partial(_at_ratio, satswarm.uniform_formula, 1500, 9.55, 10, k=4),
    "fresh-5sat1000": partial(_at_ratio, satswarm.uniform_formula, 1000, 19.5, 10, k=5),
    "fresh-6sat400": partial(_at_ratio, satswarm.uniform_formula, 400, 38.5, 10, k=6),
    "fresh-refutations": _mostly_unsatisfiable,
    "fresh-odds2000": _with_drawn_odds,
    "fresh-balanced2000": _with_balanced_odds,
    "fresh-3col3000": partial(_drawn, partial(generators.graph_colouring, 3000, 6675, 3), 3),
    "fresh-4col3000": partial(_drawn, partial(generators.graph_colouring, 3000, 12_000, 4), 2),
    "fresh-3sat5000-dense": partial(_at_ratio, satswarm.uniform_formula, 5000, 6, 1),
    "fresh-3sat10000-dense": partial(_at_ratio, satswarm.uniform_formula, 10_000, 4.5, 1),
    "fresh-planted2000": partial(_at_ratio, satswarm.planted_formula, 2000, 4.25, 4),
    "fresh-planted-6sat": partial(
        _drawn, partial(generators.planted, 600, 27_000, (0.4, 0.06, 0.06, 0.05, 0.2, 1)), 2
    ),
    "fresh-mixed-signs": partial(_drawn, partial(generators.with_mixed_signs, 60, 7200, 7), 4),
    "fresh-2+3sat": partial(
        _drawn, partial(generators.with_mixed_lengths, 5000, {2: 5000, 3: 20_000}), 1
    ),
    "fresh-5+6sat": partial(
        _drawn, partial(generators.with_mixed_lengths, 4000, {5: 44_000, 6: 48_000}), 1
    ),
    "fresh-small-parts": partial(_drawn, _in_small_parts, 2),
    "fresh-two-parts": partial(_drawn, _in_two_parts, 1),
    "fresh-hypergraph": partial(_drawn, partial(generators.hypergraph_colouring, 3000, 26_000), 1),
    "fresh-nae-3": lambda: _not_all_equal(_at_ratio(satswarm.uniform_formula, 20_000, 1.95, 2)),
    "fresh-nae-3+5": lambda: _not_all_equal(
        _drawn(partial(generators.with_mixed_lengths, 3000, {3: 5940, 5: 900}), 3)
    ),
    "fresh-parities": partial(_at_ratio, generators.parities, 500, 0.9, 2),
    "fresh-puzzles": lambda: (
        ("all-interval", generators.all_interval_series(13)),
        ("factoring", generators.factoring(4093 * 2999, 12)),
        ("quasigroup", generators.quasigroup(13)),
        ("ramsey", generators.ramsey_triples(12)),
    ),
    "uniform-10000-4.2": partial(_at_ratio, satswarm.uniform_formula, 10_000, 4.2),
    "uniform-100000-4.24": partial(_at_ratio, satswarm.uniform_formula, 100_000, 4.24),
    "planted-100000-7": partial(_at_ratio, satswarm.planted_formula, 100_000, 7),
}


def scrambled(bench: Bench, family: str) -> list[Path]:
    """A fresh family, or one of `bench.data`. It is written once, into `bench.out`."""
    folder = bench.out / "formulas" / family.replace("/", " ")
    if not folder.exists():
        (draft := folder.with_name(f".{folder.name}")).mkdir(parents=True, exist_ok=True)
        for name, formula in FRESH[family]() if family in FRESH else _stored(bench, family):
            rng = np.random.default_rng([_FIRST_SEED, zlib.crc32(name.encode())])
            satswarm.write_dimacs(scramble(formula, rng), draft / f"{name}.cnf")
        draft.rename(folder)
    return sorted(folder.iterdir())


def _stored(bench: Bench, family: str) -> Named:
    files = sorted(file for file in (bench.data / family).rglob("*.cnf*") if file.is_file())
    return ((file.name.partition(".cnf")[0], satswarm.read_dimacs(file)) for file in files)
