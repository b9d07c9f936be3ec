"""Colouring: beside HEAD, and on large sparse graphs.

Give HEAD as --external 'HEAD=head -q -d {seed} {}'; the number of colours is added at the end.
"""

import json
import lzma
import os
import shlex
import statistics
import subprocess
import time
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from fresh import random_graph, write_graph
from publishing import table_of

from benchmarks.bench import (
    SATSWARM,
    Bench,
    Tables,
    duration,
    execute,
    headline,
    python,
    side_by_side,
    verdict,
)
from satswarm.support.tables import Table, number

_LIMIT = 20
_SPARSE_LIMIT = 10
# Neither these seeds nor the graphs that they draw were used in tuning.
_FIRST_SEED = 101
_RACES = {
    "DSJC250.5": [28],
    "DSJC1000.1": [21],
    "flat300_26_0": [26],
    "flat1000_50_0": [50],
    "le450_15c": [15],
    "G(500, 0.5)": [49, 48],
    "G(1000, 0.5)": [88, 87],
}
_SPARSE_DEGREE = 20
# networkx's other strategies take time quadratic in the nodes.
_GREEDY = ("largest_first", "smallest_last", "random_sequential", "connected_sequential_bfs")


def measure(bench: Bench) -> Tables:
    seeds = range(_FIRST_SEED, _FIRST_SEED + bench.runs)
    _color(_graph_file(bench, "DSJC250.5"), 0, "--colors", 28)  # Compiles the kernels.
    yield from _beside_head(bench, seeds)
    yield "colouring sparse graphs", _sparse(bench)


def _beside_head(bench: Bench, seeds: range) -> Tables:
    files = {name: _graph_file(bench, name) for name in _RACES}
    cases = [(name, colors) for name, counts in _RACES.items() for colors in counts]
    times = side_by_side(
        partial(side, files[name], colors, seed)
        for name, colors in cases
        for seed in seeds
        for side in (_our_seconds, partial(_head_seconds, bench))
    )
    by_case = np.array(times, object).reshape(len(cases), len(seeds), 2)
    rows = [[*case, *_compared(*own.T.tolist())] for case, own in zip(cases, by_case, strict=True)]
    rows.append(["all", "", *_compared(times[::2], times[1::2])])
    headings = ["graph", "colours", "coloured", "HEAD coloured", "PAR-2", "HEAD PAR-2", "ratio"]
    yield "colouring beside HEAD", table_of([*headings, "target", "met"], rows)
    ours, heads = (
        statistics.mean(each or 2 * _LIMIT for each in times[side::2]) for side in (0, 1)
    )
    cells = duration(ours), f"HEAD, {duration(heads)}", ours < heads
    yield headline("color: DIMACS † and random graphs", "PAR-2", *cells)


def _compared(ours: list[float | None], heads: list[float | None]) -> list[str]:
    solved = [sum(each is not None for each in side) for side in (ours, heads)]
    own, head = (statistics.mean(each or 2 * _LIMIT for each in side) for side in (ours, heads))
    met = verdict(solved[0] >= solved[1] and own <= head / 2)
    counts = [f"{count}/{len(ours)}" for count in solved]
    return [*counts, number(own), number(head), f"{own / head:.2f}", "≤ 0.5", met]


def _our_seconds(file: Path, colors: int, seed: int) -> float | None:
    seconds, fields = _color(file, seed, "--colors", colors, "--time-limit", _LIMIT)
    return seconds if fields["status"] == "sat" and seconds <= _LIMIT else None


def _head_seconds(bench: Bench, file: Path, colors: int, seed: int) -> float | None:
    words = shlex.split(bench.external["HEAD"])
    command = [*(word.format(file, seed=seed) for word in words), str(colors)]
    environment, start = os.environ | {"OMP_THREAD_LIMIT": "1"}, time.perf_counter()
    try:
        ended = subprocess.run(command, capture_output=True, timeout=_LIMIT, env=environment)
    except subprocess.TimeoutExpired:
        return None
    if b"conflicted edges:" not in ended.stdout:
        raise RuntimeError(f"HEAD gave no result: {ended.stdout + ended.stderr!r:.300}")
    return time.perf_counter() - start if b"conflicted edges: 0\n" in ended.stdout else None


def _colors_and_peak(arguments: list[str]) -> tuple[int, float]:
    (colors,), peak = python(
        "import json; from click.testing import CliRunner; from satswarm.cli import main\n"
        f"print(json.loads(CliRunner().invoke(main, {arguments!r}).stdout)['colors'])"
    )
    return int(colors), peak


def _sparse(bench: Bench) -> Table:
    rows, peaks = [], []
    for edges in (1_000_000, 10_000_000):
        nodes, file = 2 * edges // _SPARSE_DEGREE, bench.scratch / "sparse.col"
        pairs = np.random.default_rng(_FIRST_SEED).integers(nodes, size=(edges, 2))
        write_graph(file, nodes, pairs[pairs[:, 0] != pairs[:, 1]])
        arguments = [*_arguments(file, _FIRST_SEED), "--time-limit", str(_SPARSE_LIMIT)]
        colors, peak = _colors_and_peak(arguments)
        if peaks:
            greedy, aim = "", ["≤ 12 times the memory", verdict(peak <= 12 * peaks[0])]
        else:
            (least,), _ = python(
                f"import networkx as nx, satswarm; graph = satswarm.read_graph({str(file)!r})\n"
                f"print(min(1 + max(nx.greedy_color(graph, way).values()) for way in {_GREEDY}))"
            )
            greedy, aim = int(least), ["no worse, < 1 GB", verdict(colors <= least, peak < 1000)]
        peaks.append(peak)
        rows.append([f"{edges:,}", f"{nodes:,}", colors, greedy, f"{peak:.0f}", *aim])
    headings = ["edges", "nodes", "colours", "networkx's colours", "peak MB", "target", "met"]
    return table_of(headings, rows)


def _arguments(file: Path, seed: int) -> list[str]:
    return ["color", str(file), "--seed", str(seed), "--threads", "1", "--no-complete", "--json"]


def _color(file: Path, seed: int, *options: object) -> tuple[float, dict[str, Any]]:
    finished = execute(*SATSWARM, *_arguments(file, seed), *options)
    return finished.seconds, json.loads(finished.output)


def _graph_file(bench: Bench, name: str) -> Path:
    if name.startswith("G("):
        return random_graph(bench.scratch, int(name[2 : name.index(",")]), _FIRST_SEED)
    file = bench.scratch / f"{name}.col"
    file.write_bytes(lzma.decompress((bench.data / "graphs" / f"{name}.col.xz").read_bytes()))
    return file
