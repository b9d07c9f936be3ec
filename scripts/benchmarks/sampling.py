"""`satswarm.sample` beside CMSGen, which needs `pip install pycmsgen`."""

import math
import multiprocessing
import operator
import statistics
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, headline, python
from satswarm.cnf.scramble import scramble
from satswarm.problems.sat.sampling.sample import Request
from satswarm.support.resources import core_count
from satswarm.support.tables import number

MODELS, LIMIT, SEED = 100_000, 10, 9000
_FEW, _MOST_PAIRED = 1000, 2000
_UNIFORM_FILES = 10


class Outcome(NamedTuple):
    """Distinct models a second. `coverage` is our pairs of literals over CMSGen's."""

    ours: float
    theirs: float
    control: float | None
    has_fewer: bool
    coverage: float | None

    @property
    def ratio(self) -> float:
        return self.ours / self.theirs if self.theirs else math.inf if self.ours else 1


def cmsgen(formula, variables: list[int], count: int, limit: float) -> tuple[list[bytes], float]:
    """Distinct models on the `variables`, a byte for each, and the seconds with loading."""
    import pycmsgen

    began, solver, found = time.perf_counter(), pycmsgen.Solver(seed=SEED), {}
    solver.add_clauses([*formula, [formula.num_variables, -formula.num_variables]])
    project = operator.itemgetter(*variables)
    while len(found) < count and (left := began + limit - time.perf_counter()) > 0:
        if (answer := solver.solve(time_limit=left))[0]:
            found[bytes(project(answer[1]))] = None
    return list(found), time.perf_counter() - began


def measure(bench: Bench) -> Tables:
    # Some feature models are in both folders.
    files = list({f.name: f for f in bench.files("sampling") + bench.files("covering")}.values())
    uniform = bench.files("uf250-1065")[:_UNIFORM_FILES]
    with ProcessPoolExecutor(core_count(), multiprocessing.get_context("spawn"), _warm_up) as pool:
        given, mixed = (list(pool.map(_race, files, [each] * len(files))) for each in (False, True))
        rates = list(pool.map(_uniform, uniform))
    rows = [
        [
            file.name.partition(".cnf")[0][:18] + "*" * one.has_fewer,
            *(_rate(rate) for rate in (one.ours, one.theirs, one.control)),
            *(_rate(each.ratio) for each in (one, other)),
            " / ".join(
                "-" if (c := each.coverage) is None else f"{c:.3f}" for each in (one, other)
            ),
        ]
        for file, one, other in zip(files, given, mixed, strict=True)
    ]
    headings = [
        "file",
        "satswarm",
        "CMSGen",
        "control",
        "ratio",
        "ratio, scrambled",
        "pairs covered",
    ]
    yield "", table_of(headings, rows)
    rows = [[name, *_summary(own)] for name, own in (("as given", given), ("scrambled", mixed))]
    headings = ["files", "median ratio", "worst", "median pairs", "fewest pairs", "over control"]
    yield "sampling", table_of(headings, rows)
    ours, theirs = (statistics.median(each[side] for each in mixed) for side in (0, 1))
    cells = _rate(ours), f"CMSGen, {_rate(theirs)}", ours > theirs
    yield headline(f"sample: {len(files)} real formulas †", "median models a second", *cells)
    rows = [
        [file.name.partition(".")[0], f"{len_:,}", ending, _rate(rate)]
        for file, (len_, ending, rate) in zip(uniform, rates, strict=True)
    ]
    yield "", table_of(["file", "models", "stopped by", "a second"], rows)
    yield "", _memory(next(file for file in files if file.name.startswith("uClinux")))


def _warm_up() -> None:
    warnings.simplefilter("ignore", satswarm.InputWarning)
    satswarm.sample(satswarm.uniform_formula(400, 1600, seed=1), 5000, seed=1)


def _race(file: Path, scrambles: bool) -> Outcome:
    formula = satswarm.read_dimacs(file)
    if scrambles:
        formula = scramble(formula, np.random.default_rng(SEED))
    variables = np.array(formula.sampling_set or range(1, formula.num_variables + 1))

    def ours(count: int, share: bool = True) -> tuple[satswarm.Samples, float]:
        began = time.perf_counter()
        found = Request(formula, count, variables, (), SEED, LIMIT, 1).run(share=share)
        return found, len(found) / (time.perf_counter() - began)

    found, rate = ours(MODELS)
    theirs, seconds = cmsgen(formula, variables.tolist(), MODELS, LIMIT)
    coverage = None
    if len(theirs) >= _FEW:
        columns = np.random.default_rng(SEED).permutation(len(variables))[:_MOST_PAIRED]
        few = np.asarray(ours(_FEW)[0])[:, variables - 1], np.array(list(map(list, theirs[:_FEW])))
        coverage = operator.truediv(*(_pairs(each[:, columns] > 0) for each in few))
    control = None if scrambles else ours(MODELS, share=False)[1]
    return Outcome(rate, len(theirs) / seconds, control, found.exhausted, coverage)


def _pairs(models: np.ndarray) -> int:
    literals = np.hstack([models, ~models]).astype(np.float32)
    return int(np.count_nonzero(np.triu(literals.T @ literals, 1)))


def _uniform(file: Path) -> tuple[int, str, float]:
    found = satswarm.sample(file, MODELS, seed=SEED, time_limit=LIMIT, threads=1)
    return len(found), found.stopped_by, len(found) / found.seconds


def _summary(outcomes: list[Outcome]) -> list[str]:
    ratios, pairs = [each.ratio for each in outcomes], [each.coverage for each in outcomes]
    pairs = list(filter(None, pairs))
    gains = [each.ours / each.control for each in outcomes if each.control]
    return [
        *map(_rate, (statistics.median(ratios), min(ratios))),
        *(f"{share:.3f}" for share in (statistics.median(pairs), min(pairs))),
        f"{statistics.median(gains):.2f} ({min(gains):.2f} to {max(gains):.2f})" if gains else "",
    ]


def _rate(value: float) -> str:
    return (
        "∞"
        if value == math.inf
        else f"{float(f'{value:.3g}'):,.0f}"
        if value >= 100
        else number(value)
    )


def _memory(file: Path):
    _, solving = python(f"import satswarm; satswarm.solve({str(file)!r}, seed=1, time_limit=2)")
    (size,), peak = python(
        f"import satswarm; print(satswarm.sample({str(file)!r}, {MODELS}).num_variables / 8)"
    )
    figures = peak - solving, MODELS * size / 1e6
    return table_of(["MB above solve", "MB of packed bits"], [list(map(number, figures))], 0)
