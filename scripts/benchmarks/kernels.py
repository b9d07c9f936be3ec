"""The speed of the flow and of the walk, and how the work grows with threads."""

import re
import shlex
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import satswarm
from benchmarks.bench import Bench, Tables, at_least, at_most, execute, fastest, targets
from benchmarks.sat_families import scrambled
from satswarm.cnf.packed import Packed, pack
from satswarm.engines.clauses import Clauses
from satswarm.engines.flow.flow import SETTINGS, Flow
from satswarm.support.arrays import Singles

FLIPS = 10_000_000


def measure(bench: Bench) -> Tables:
    rows = [*_flow(bench), _threads(250, 30), _threads(5000, 20)]
    if "probSAT" in bench.external:
        rows += _flips(bench)
    yield "kernels", targets(rows)


def _flow(bench: Bench) -> list[list[str]]:
    packed = pack(satswarm.read_dimacs(scrambled(bench, "uf250-1065")[0]))
    points = np.random.default_rng(0).uniform(-1, 1, (8, packed.num_variables))
    steps = 50

    clauses, repeats = Clauses(packed), 200
    flows = [Flow(clauses, 0, "bold") for _ in range(repeats + 1)]
    for flow in flows:
        flow.restart(points)
        flow.forget_best()

    def compiled(steps: int) -> Singles:
        flow = flows.pop()
        if flow.advance(steps) < steps:
            raise RuntimeError("a model cut the timing short")
        return flow.distance[0::2]

    plain = _numpy_flow(packed, ((1 - points.T) / 2).astype(np.float32))
    np.testing.assert_allclose(compiled(3), plain(3), atol=1e-4)
    ours, theirs = fastest(lambda: compiled(steps), lambda: plain(steps), repeats=repeats)
    detail = f"{theirs / steps * 1e6:.0f} µs against {ours / steps * 1e6:.1f} µs"
    each = ours / steps / len(packed.codes) * 1e9
    return [
        at_most("flow step on uf250, ns per literal per 8 lanes", each, 2.5),
        at_least("the same step in NumPy, times slower", theirs / ours, 20, detail),
    ]


def _numpy_flow(packed: Packed, first: Singles) -> Callable[[int], Singles]:
    codes = packed.codes.reshape(-1, 3).T.astype(np.intp)
    slots = (8 * codes[..., None] + np.arange(8)).ravel()

    bold = SETTINGS["bold"]

    def run(steps: int) -> Singles:
        d, velocity = first, np.zeros_like(first)
        weights = np.ones((packed.num_clauses, 8), np.float32)
        for _ in range(steps):
            a, b, c = far = np.stack([d, 1 - d], axis=1).reshape(-1, 8)[codes]
            if not (far.min(axis=0) >= 0.5).sum(axis=0).all():
                raise RuntimeError("a model cut the timing short")
            shares = np.stack([b * c, a * c, a * b]) * weights
            pull = np.bincount(slots, shares.ravel(), 2 * d.size).reshape(-1, 2, 8)
            weights += bold.growth * a * b * c - bold.decay * (weights - 1)
            slope = (pull[:, 1] - pull[:, 0]).astype(np.float32)
            new = np.clip(d + bold.momentum * velocity + bold.step * slope, 0, 1)
            velocity, d = new - d, new
        return d

    return run


def _threads(variables: int, generations: int) -> list[str]:
    formula = satswarm.uniform_formula(variables, round(4.6 * variables), seed=1)

    def run(threads: int) -> None:
        satswarm.solve(formula, seed=1, threads=threads, max_generations=generations)

    def two_separate_runs() -> None:
        with ThreadPoolExecutor(2) as pool:
            list(pool.map(run, [1, 1]))

    one, two, both = fastest(lambda: run(1), lambda: run(2), two_separate_runs)
    what = f"work a second, 2 threads over 1, {variables:,} variables"
    return at_least(what, one / two, 1.7, f"two separate runs at once give {2 * one / both:.2f}")


def _flips(bench: Bench) -> list[list[str]]:
    """On formulas just past the threshold, so that neither side stops early."""
    rows = []
    program = shlex.split(bench.external["probSAT"])[0]
    for k, variables, ratio in (
        (3, 250, 4.6),
        (3, 5000, 4.4),
        (5, 100, 23),
        (5, 2000, 21),
        (7, 60, 95),
    ):
        formula = satswarm.uniform_formula(variables, round(ratio * variables), k=k, seed=1)
        satswarm.write_dimacs(formula, file := bench.scratch / "flips.cnf")
        start = time.perf_counter()
        output = execute(program, "--runs", 1, "--maxflips", FLIPS // k, file, 1).output
        theirs = FLIPS // k / (time.perf_counter() - start)
        if re.search("^s SATISFIABLE", output, re.MULTILINE):
            raise RuntimeError("a model cut the timing short")
        result = satswarm.solve(formula, refine="walk", threads=1, seed=1, time_limit=2)
        ours = result.flips / result.seconds
        what = f"flips a second over probSAT's, {k}-SAT, {variables:,} variables"
        detail = f"{ours / 1e6:.2f} against {theirs / 1e6:.2f} million"
        rows.append(at_least(what, ours / theirs, 0.9, detail))
    return rows
