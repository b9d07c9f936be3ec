"""Whole `satswarm cover` commands on feature models, beside the published figures of its peers."""

import csv
import json
import resource
import statistics
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, duration, execute, side_by_side, span
from satswarm.cnf.scramble import scramble

SEED, SHORT, LONG = 9000, 10, 60
_LARGE = "fiasco-2017", "uclibc-2008", "financial-2017-09", "pc-richmond", "tankwar"
_LARGE += "automotive01", "uClinux-config"


class Outcome(NamedTuple):
    """`seconds` are those of the whole command."""

    rows: int
    bound: int
    possible: int
    seconds: float


def measure(bench: Bench) -> Tables:
    with (bench.data / "covering" / "published.tsv").open() as stream:
        published = {row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}
    _each(bench, ["axtls"], 2, SHORT)  # Loads the kernels.

    rows, ratios = [], []
    small = [name for name in published if name not in _LARGE]
    given, mixed = (_each(bench, small, 2, SHORT, bench.runs, way) for way in (False, True))
    for name in small:
        if len({each.possible for each in given[name] + mixed[name]}) > 1:
            raise RuntimeError(f"{name}: the runs differ in what is possible")
        theirs = published[name]
        ratios.append([_mean(own[name]) / int(theirs["pairs_best"]) for own in (given, mixed)])
        as_given = span(each.rows for each in given[name])
        rows.append([name, as_given, *_cells(mixed[name]), *_published(theirs, "pairs")])
    means = (f"{statistics.geometric_mean(each):.3f}" for each in zip(*ratios, strict=True))
    rows.append(["ours / theirs, geometric mean", *means, "", "", "", ""])
    headings = ["file", "rows", "scrambled", "bound", "time", "CAmpactor", "its time"]
    yield "pairs", table_of(headings, rows)

    headings = ["file", "rows", "bound", "time"]
    rows = [[name, *_cells(own)] for name, own in _each(bench, _LARGE, 2, LONG).items()]
    yield "pairs, large", table_of(headings, rows)
    yield "", _most_memory()

    tripled = [name for name, theirs in published.items() if theirs["triples_best"]]
    rows = [
        [name, *_cells(own), *_published(published[name], "triples")]
        for name, own in _each(bench, tripled, 3, LONG).items()
    ]
    yield "triples", table_of([*headings, "ScalableCA", "its time"], rows)
    yield "", _most_memory()


def covered(file: Path, strength: int, limit: float, seed: int) -> Outcome:
    """On every variable, as the peers do. The rows are left beside the file, as .npy."""
    options = "--strength", strength, "--time-limit", limit, "--seed", seed, "--threads", 1
    out = "--json", "--out", file.with_suffix(".npy")
    done = execute(*SATSWARM, "cover", file, "--variables", "all", *options, *out)
    if not (shown := json.loads(done.output))["complete"]:
        raise RuntimeError(f"{file.name}: the suite is not complete")
    return Outcome(shown["rows"], shown["lower_bound"], shown["possible"], done.seconds)


def copy_of(bench: Bench, source: Path, seed: int, scrambles: bool) -> Path:
    formula, file = satswarm.read_dimacs(source), bench.scratch / f"{source.name}-{seed}.cnf"
    if scrambles:
        formula = scramble(formula, np.random.default_rng(seed))
    satswarm.write_dimacs(formula, file)
    return file


def _each(
    bench: Bench,
    names: Sequence[str],
    strength: int,
    limit: float,
    runs: int = 1,
    scrambles: bool = True,
) -> dict[str, list[Outcome]]:
    jobs = [
        partial(covered, copy_of(bench, source, seed, scrambles), strength, limit, seed)
        for source in (bench.data / "covering" / f"{name}.cnf.xz" for name in names)
        for seed in range(SEED, SEED + runs)
    ]
    outcomes = side_by_side(jobs)
    return {name: outcomes[at * runs :][:runs] for at, name in enumerate(names)}


def _mean(outcomes: list[Outcome]) -> float:
    return statistics.mean(each.rows for each in outcomes)


def _cells(own: list[Outcome]) -> list[str]:
    rows, bounds, _, seconds = zip(*own, strict=True)
    return [span(rows), span(bounds), duration(max(seconds))]


def _published(row: dict[str, str], tuples: str) -> list[str]:
    return [row[f"{tuples}_best"], f"{float(row[f'{tuples}_seconds']):,g} s"]


def _most_memory():
    kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return table_of(["most MB of a command so far"], [[f"{kilobytes * 1024 / 1e6:,.0f}"]], 0)
