"""Time SAT solvers side by side: in turns, on the same files and seeds, one run to a core."""

import json
import math
import os
import shlex
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import PEERS, Bench, Tables, duration, span
from satswarm.cnf.answers import parse_answer
from satswarm.support import programs
from satswarm.support.resources import core_count
from satswarm.support.tables import number

HERE = Path(__file__).resolve().parents[2]
OURS = "satswarm"
FIRST_SEED = 7001
_WARM_UP_SECONDS = 0.05
RESAMPLES = 2000
# Takes a file, a seed and a limit, and gives the seconds to a verified model.
Entrant = Callable[[Path, int, float], float | None]


class Times(NamedTuple):
    """One entrant's seconds, a row for each file and a column for each seed. A miss is infinite."""

    seconds: np.ndarray
    limit: float

    @property
    def penalized(self) -> np.ndarray:
        return np.where(np.isfinite(self.seconds), self.seconds, 2 * self.limit)

    @property
    def par2(self) -> float:
        return float(self.penalized.mean())

    @property
    def geometric_mean(self) -> float:
        return float(np.exp(np.log(self.penalized).mean()))

    @property
    def solved(self) -> str:
        """The files, as a range over the seeds."""
        return span(np.isfinite(self.seconds).sum(axis=0))

    def __str__(self) -> str:
        return f"{self.solved}, {duration(self.par2)}"


def ratio_of(one: Times, other: Times) -> str:
    """Of geometric means, with a 95% interval from resampling the files."""
    if one is other:
        return "1"
    gaps = np.log(one.penalized / other.penalized).mean(axis=1)
    means = np.random.default_rng(0).choice(gaps, (RESAMPLES, len(gaps))).mean(axis=1)
    low, high = np.exp(np.quantile(means, [0.025, 0.975]))
    return f"{np.exp(gaps.mean()):.2f} ({low:.2f} to {high:.2f})"


@contextmanager
def library(checkout: Path = HERE) -> Iterator[Callable[..., Entrant]]:
    """Makes entrants that call `solve` in warm processes, and give the time that it reports."""
    workers: dict[int, subprocess.Popen[str]] = {}
    warmed: set[tuple[object, ...]] = set()

    def ask(*request: object) -> float | None:
        if (me := threading.get_ident()) not in workers:
            workers[me] = subprocess.Popen(
                [sys.executable, "-P", Path(__file__).with_name("solve_worker.py")],
                env=os.environ | {"PYTHONPATH": str(checkout), "OPENBLAS_NUM_THREADS": "1"},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                text=True,
            )
        print(json.dumps(request, default=str), file=workers[me].stdin, flush=True)
        return json.loads(workers[me].stdout.readline())

    def entrant(**options: Any) -> Entrant:
        def run(file: Path, seed: int, limit: float) -> float | None:
            if (key := (threading.get_ident(), file.parent, run)) not in warmed:
                warmed.add(key)  # A first call imports modules, which is start-up.
                ask(file, options | {"seed": 0, "time_limit": _WARM_UP_SECONDS})
            return ask(file, options | {"seed": seed, "time_limit": limit})

        return run

    try:
        yield entrant
    finally:
        for worker in workers.values():
            worker.kill()
            worker.communicate()


def timed_answer(command: str, file: Path, seed: int, limit: float) -> tuple[str | None, float]:
    """A program's status, and the seconds from its start to its exit. A false model is an error."""
    words = programs.filled(shlex.split(command), {"{}": file, "{seed}": seed})
    if (ran := programs.run(words, limit)).seconds >= limit:
        return None, limit
    status, model = parse_answer(ran.output.text(), words[0], bare_lists=False)
    if status == "sat" and not satswarm.verify(file, model or [], partial=True):
        raise RuntimeError(f"{command} gives a false model of {file}")
    return status, ran.seconds


def program(command: str) -> Entrant:
    def run(file: Path, seed: int, limit: float) -> float | None:
        status, seconds = timed_answer(command, file, seed, limit)
        return seconds if status == "sat" else None

    return run


def race(
    bench: Bench,
    files: Sequence[Path],
    entrants: Mapping[str, tuple[Entrant, int]],
    limit: float,
    cores_each: int = 1,
) -> dict[str, Times]:
    """Each entrant comes with its number of seeds. Runs kept in `bench.out` are not repeated."""
    journal = bench.out / "races.jsonl"
    journal.touch()
    known = dict(map(json.loads, journal.read_text().splitlines()))

    def key(file: Path, name: str, seed: int) -> str:
        return f"{file.parent.name}/{file.name} {name} {seed} {limit}"

    def measure(file: Path, name: str, seed: int) -> None:
        if (run := key(file, name, seed)) not in known:
            known[run] = entrants[name][0](file, FIRST_SEED + seed, limit)
            with journal.open("a") as stream:
                print(json.dumps([run, known[run]]), file=stream)

    most = max(seeds for _, seeds in entrants.values())
    turns = [
        (file, name, seed)
        for file in files
        for seed in range(most)
        for name, (_, seeds) in entrants.items()
        if seed < seeds
    ]
    with ThreadPoolExecutor(max(1, core_count() // cores_each)) as lanes:
        list(lanes.map(lambda turn: measure(*turn), turns))

    def times(name: str, seeds: int) -> Times:
        rows = [
            [known[key(file, name, seed)] or math.inf for seed in range(seeds)] for file in files
        ]
        return Times(np.array(rows), limit)

    return {name: times(name, seeds) for name, (_, seeds) in entrants.items()}


def against_peers(
    bench: Bench, files: Sequence[Path], limit: float, seeds: int, peer_seeds: int
) -> dict[str, Times]:
    """The default solver, the same in `bench.baseline` if that is given, and the peers."""
    with library() as ours, library(bench.baseline or HERE) as baseline:
        entrants = {OURS: (ours(), seeds)}
        if bench.baseline:
            entrants["baseline"] = baseline(), seeds
        for name, command in bench.peers(*PEERS).items() if peer_seeds else ():
            entrants[name] = program(command), peer_seeds
        return race(bench, files, entrants, limit)


def baseline_table(results: Mapping[str, dict[str, Times]]) -> Tables:
    """It has no name, so it is printed and goes into no page."""
    rows = [
        [family, times[OURS], times["baseline"], number(times[OURS].par2 / times["baseline"].par2)]
        for family, times in results.items()
        if "baseline" in times
    ]
    if rows:
        yield "", table_of(["family", OURS, "baseline", "ratio"], rows)
