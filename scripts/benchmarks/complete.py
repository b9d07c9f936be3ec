"""`solve --complete` as a whole command, pinned to its cores, beside Kissat and TaSSAT."""

import compileall
import math
import os
import shlex
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from publishing import table_of

from benchmarks.bench import SATSWARM, Bench, Tables, headline
from benchmarks.race import HERE, Entrant, Times, race, timed_answer
from benchmarks.sat_families import scrambled

LIMIT = 10
OURS = "--complete"
COMMAND = f"{shlex.join(SATSWARM)} solve {{}} --seed={{seed}} --time-limit=inf"
_PLAIN, _ON_TWO = "plain solve", "on two cores"
# What somebody who knew the kind of formula would run.
_KNOWN_KINDS = {"industrial": "Kissat", "fresh-refutations": "Kissat", "table11": _PLAIN}

_cores: dict[int, int] = {}
_verdicts: dict[str, str] = {}


def pinned(command: str, cores: int = 1) -> Entrant:
    """The seconds to any answer. Each lane of the race keeps to its own core."""
    every = sorted(os.sched_getaffinity(0))

    def run(file: Path, seed: int, limit: float) -> float | None:
        lane = _cores.setdefault(threading.get_native_id(), len(_cores))
        os.sched_setaffinity(0, [every[(lane + at) % len(every)] for at in range(cores)])
        status, seconds = timed_answer(command, file, seed, limit)
        if status not in ("sat", "unsat"):
            return None
        if _verdicts.setdefault(file.name, status) != status:
            raise RuntimeError(f"{command} may be wrong on {file}")
        return seconds

    return run


def measure(bench: Bench) -> Tables:
    compileall.compile_dir(HERE / "satswarm", quiet=1)
    peers = bench.peers("Kissat", "TaSSAT")
    sides = {OURS: f"{COMMAND} --complete", **peers, _PLAIN: COMMAND}
    sides[_ON_TWO] = sides[OURS]
    python = shlex.join(["env", f"PYTHONPATH={bench.baseline}", sys.executable, "-P"])
    sides["baseline"] = f"{python} -m{sides[OURS].partition(' -m')[2]}"

    def timed(files: Sequence[Path], seeds: dict[str, int], cores: int = 1) -> dict[str, Times]:
        entrants = {name: (pinned(sides[name], cores), count) for name, count in seeds.items()}
        return race(bench, files, entrants, LIMIT, cores)

    rows = []
    for family, rival in _KNOWN_KINDS.items():
        files = scrambled(bench, family)
        times = timed(files, {rival: 1, OURS: 1}) | timed(files, {_ON_TWO: 1}, 2)
        rows.append([family, len(files), rival, *times.values()])
    yield "complete costs", table_of(["family", "files", "rival", "its time", OURS, _ON_TWO], rows)

    files = scrambled(bench, "competition")
    older = {"baseline": bench.runs} if bench.baseline else {}
    times = timed(files, {OURS: bench.runs} | dict.fromkeys(peers, 1) | older)
    by_file = [
        [file.stem[:24], *(_shown(own.seconds[row]) for own in times.values())]
        for row, file in enumerate(files)
    ]
    yield "", table_of(["file", *times], by_file)
    either = Times(np.minimum(*(times[peer].seconds for peer in peers)), LIMIT)
    counts = [*(times[side].solved for side in (OURS, *peers)), either.solved]
    yield "complete totals", table_of([OURS, *peers, "either peer"], [counts], 0)
    best = min(peers, key=lambda peer: times[peer].par2)
    cells = f"{times[OURS].solved} of {len(files)}", f"{best}, {times[best].solved}"
    wins = times[OURS].par2 < times[best].par2
    yield headline("--complete: SAT Competition 2024 †", f"solved in {LIMIT} s", *cells, wins)


def _shown(seconds: np.ndarray) -> str:
    return ", ".join(f"{each:.2g}" if math.isfinite(each) else "-" for each in seconds)
