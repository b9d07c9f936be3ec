"""`satswarm.backbone` beside every algorithm of PySAT's `bbscan`."""

import itertools
import statistics
from pathlib import Path

import numpy as np
from publishing import table_of
from pysat.examples.bbscan import BBScan
from pysat.formula import CNF

import satswarm
from benchmarks.bench import Bench, Tables, duration, fastest
from satswarm.cnf.scramble import scramble
from satswarm.support.tables import number

SEED = 9000
_ALGORITHMS = "enum", "iter", "compl", "chunk", "core", "corechunk"


def measure(bench: Bench) -> Tables:
    satswarm.backbone(satswarm.uniform_formula(200, 800, seed=1))
    files, rows = bench.files("covering"), []
    for label, scrambles in (("as given", False), ("scrambled", True)):
        times = {file.name.partition(".cnf")[0]: _race(file, scrambles) for file in files}
        ratios = {name: ours / theirs for name, (ours, theirs) in times.items()}
        medians = (duration(statistics.median(each)) for each in zip(*times.values(), strict=True))
        worst = max(ratios, key=ratios.get)
        median = number(statistics.median(ratios.values()))
        rows.append([label, *medians, median, f"{number(ratios[worst])} on {worst}"])
        by_file = [[name, *map(duration, times[name]), number(ratios[name])] for name in times]
        yield "", table_of([label, "satswarm", "bbscan", "ratio"], by_file)
    yield "backbone", table_of(["files", "satswarm", "bbscan", "median ratio", "worst"], rows)


def _race(file: Path, scrambles: bool) -> list[float]:
    """Our time, and that of the algorithm that is quickest on this file."""
    formula = satswarm.read_dimacs(file)
    if scrambles:
        formula = scramble(formula, np.random.default_rng(SEED))
    clauses, seeds = CNF(from_clauses=list(formula)), itertools.count(SEED)
    found = set()

    def ours() -> None:
        found.add(tuple(satswarm.backbone(formula, seed=next(seeds), threads=1)))

    def theirs(algorithm: str, rotate: bool) -> None:
        with BBScan(clauses, rotate=rotate) as scan:
            found.add(tuple(scan.compute(algorithm)))

    ways = [lambda way=way: theirs(*way) for way in itertools.product(_ALGORITHMS, (False, True))]
    first_times = fastest(*ways, repeats=1)
    times = fastest(ours, *(ways[at] for at in np.argsort(first_times)[:3]))
    if len(found) > 1:
        raise RuntimeError(f"{file.name}: the backbones differ")
    return [times[0], min(times[1:])]
