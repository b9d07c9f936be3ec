"""Whole `satswarm cover` commands on feature models, beside the published figures of its peers."""

import csv
import json
import resource
import statistics
from pathlib import Path
from typing import NamedTuple

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, duration, execute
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
    covered(bench, _path(bench, "axtls"), 2, SHORT, SEED)

    rows, ratios = [], []
    for name, theirs in published.items():
        if name not in _LARGE:
            given, mixed = _both_ways(bench, name, 2, SHORT, bench.runs)
            ratios.append([_mean(own) / int(theirs["pairs_best"]) for own in (given, mixed)])
            rows.append([name, *_cells(given, mixed), *_published(theirs, "pairs")])
    means = (f"{statistics.geometric_mean(each):.3f}" for each in zip(*ratios, strict=True))
    rows.append(["ours / theirs, geometric mean", *means, "", "", "", ""])
    headings = ["file", "rows", "scrambled", "bound", "time"]
    yield "pairs", table_of([*headings, "CAmpactor", "its time"], rows)

    rows = [[name, *_cells(*_both_ways(bench, name, 2, LONG, 1))] for name in _LARGE]
    yield "pairs, large", table_of(headings, rows)
    yield "", _most_memory()

    rows = [
        [name, *_cells(*_both_ways(bench, name, 3, LONG, 1)), *_published(theirs, "triples")]
        for name, theirs in published.items()
        if theirs["triples_best"]
    ]
    yield "triples", table_of([*headings, "ScalableCA", "its time"], rows)
    yield "", _most_memory()


def covered(bench: Bench, file: Path, strength: int, limit: float, seed: int) -> Outcome:
    """On every variable, as the peers do. The rows are left in the scratch folder's suite.npy."""
    options = "--strength", strength, "--time-limit", limit, "--seed", seed, "--threads", 1
    out = "--json", "--out", bench.scratch / "suite.npy"
    done = execute(*SATSWARM, "cover", file, "--variables", "all", *options, *out)
    if not (shown := json.loads(done.output))["complete"]:
        raise RuntimeError(f"{file.name}: the suite is not complete")
    return Outcome(shown["rows"], shown["lower_bound"], shown["possible"], done.seconds)


def _path(bench: Bench, name: str) -> Path:
    return bench.data / "covering" / f"{name}.cnf.xz"


def _both_ways(
    bench: Bench, name: str, strength: int, limit: float, runs: int
) -> tuple[list[Outcome], list[Outcome]]:
    file, other, given, mixed = _path(bench, name), bench.scratch / "scrambled.cnf", [], []
    formula = satswarm.read_dimacs(file)
    for seed in range(SEED, SEED + runs):
        satswarm.write_dimacs(scramble(formula, np.random.default_rng(seed)), other)
        given.append(covered(bench, file, strength, limit, seed))
        mixed.append(covered(bench, other, strength, limit, seed))
    if len({each.possible for each in given + mixed}) > 1:
        raise RuntimeError(f"{name}: the runs differ in what is possible")
    return given, mixed


def _mean(outcomes: list[Outcome]) -> float:
    return statistics.mean(each.rows for each in outcomes)


def _span(counts: list[int]) -> str:
    return " to ".join(f"{count:,}" for count in sorted({min(counts), max(counts)}))


def _cells(given: list[Outcome], mixed: list[Outcome]) -> list[str]:
    sizes = (_span([each.rows for each in own]) for own in (given, mixed))
    both = given + mixed
    return [*sizes, _span([x.bound for x in both]), duration(max(x.seconds for x in both))]


def _published(row: dict[str, str], tuples: str) -> list[str]:
    return [row[f"{tuples}_best"], f"{float(row[f'{tuples}_seconds']):,g} s"]


def _most_memory():
    kilobytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    return table_of(["most MB of a command so far"], [[f"{kilobytes * 1024 / 1e6:,.0f}"]], 0)
