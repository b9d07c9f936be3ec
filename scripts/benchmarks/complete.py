"""`solve --complete` as a whole command on one core, beside Kissat and TaSSAT."""

import compileall
import math
import os
import shlex
import statistics
import sys
import threading
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import SATSWARM, Bench, Tables, duration
from benchmarks.race import HERE, Entrant, Times, race
from benchmarks.sat_families import as_given, scrambled
from satswarm.cnf.answers import parse_answer
from satswarm.support import programs
from satswarm.support.tables import number

LIMIT = 10
OURS = "--complete"
COMMAND = f"{shlex.join(SATSWARM)} solve {{}} --seed={{seed}} --time-limit=inf"
_EASY = ("industrial", "structured", "uuf50-218")
_RANDOM = ("uf250-1065", "table11", "sat09-k7")
_MOST_FILES = 20

_cores: dict[int, int] = {}
_verdicts: dict[str, str] = {}


def pinned(command: str, cores: int = 1) -> Entrant:
    """The seconds to any answer. Each lane of the race keeps to its own core."""
    every = sorted(os.sched_getaffinity(0))

    def run(file: Path, seed: int, limit: float) -> float | None:
        lane = _cores.setdefault(threading.get_native_id(), len(_cores))
        os.sched_setaffinity(0, [every[(lane + at) % len(every)] for at in range(cores)])
        words = programs.filled(shlex.split(command), {"{}": file, "{seed}": seed})
        if (ran := programs.run(words, limit)).seconds >= limit:
            return None
        status, model = parse_answer(ran.output.text(), words[0], bare_lists=False)
        if status not in ("sat", "unsat"):
            return None
        if str(file) not in words:
            return ran.seconds
        is_false = status == "sat" and not satswarm.verify(file, model or [], partial=True)
        if is_false or _verdicts.setdefault(file.name, status) != status:
            raise RuntimeError(f"{command} may be wrong on {file}")
        return ran.seconds

    return run


def measure(bench: Bench) -> Tables:
    compileall.compile_dir(HERE / "satswarm", quiet=1)
    peers = bench.peers("Kissat", "TaSSAT")
    sides = {OURS: f"{COMMAND} --complete", **peers, "plain": COMMAND}
    # Our start-up is a plain `solve` of one easy file, in turn with the others.
    easy = scrambled(bench, _RANDOM[0])[0]
    sides["start"] = COMMAND.format(shlex.quote(str(easy)), seed=1)

    def timed(files: Sequence[Path], *names: str) -> dict[str, Times]:
        return race(bench, files, {name: (pinned(sides[name]), 1) for name in names}, LIMIT)

    def some_of(family: str) -> list[Path]:
        files = scrambled(bench, family)
        return files[:: math.ceil(len(files) / _MOST_FILES)]

    rows = []
    for family in _RANDOM:
        ours, plain = timed(some_of(family), OURS, "plain").values()
        rows.append([family, ours, plain, number(ours.par2 / plain.par2)])
    yield "complete on random", table_of(["family", OURS, "plain solve", "ratio"], rows)

    rows = []
    for family in _EASY:
        times = timed(some_of(family), OURS, "Kissat", "start").values()
        ours, kissat, start = (statistics.median(each.seconds[:, 0]) for each in times)
        rows.append([family, *map(duration, (ours, kissat, start + 2 * kissat))])
    headings = ["family", OURS, "Kissat", "our start and twice Kissat's"]
    yield "complete on easy", table_of(headings, rows)

    given = as_given(bench, "competition")
    older = ["baseline"] if bench.baseline else []
    python = shlex.join(["env", f"PYTHONPATH={bench.baseline}", sys.executable, "-P"])
    sides["baseline"] = f"{python} -m{sides[OURS].partition(' -m')[2]}"
    both = [timed(own, OURS, *older, *peers) for own in (given, scrambled(bench, "competition"))]
    if older:
        rows = [[each[OURS], each.pop("baseline")] for each in both]
        yield "", table_of([OURS, "baseline"], rows, 0)
    yield (
        "complete totals",
        table_of(
            ["files", OURS, *peers, "either peer", "missed of Kissat's in 3 s"],
            [
                [name, *_totals(times)]
                for name, times in zip(("as given", "scrambled"), both, strict=True)
            ],
        ),
    )
    rows = [
        [
            file.stem[:24],
            *(" / ".join(_shown(each[name], row) for each in both) for name in both[0]),
        ]
        for row, file in enumerate(given)
    ]
    solved = [row for row in rows if set(row[1:]) != {"- / -"}]
    yield "complete by file", table_of(["file", *both[0]], solved)


def _totals(times: dict[str, Times]) -> list[int]:
    ours, kissat, tassat = (np.isfinite(each.seconds) for each in times.values())
    missed = (times["Kissat"].seconds <= 3) & ~ours
    return [int(each.sum()) for each in (ours, kissat, tassat, kissat | tassat, missed)]


def _shown(times: Times, row: int) -> str:
    return f"{seconds:.2g}" if math.isfinite(seconds := times.seconds[row, 0]) else "-"
