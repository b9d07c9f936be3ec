"""`solve --complete` on two cores, beside Kissat alone, on the files that Kissat answers."""

import shlex
import time
from pathlib import Path
from unittest import mock

import numpy as np
from publishing import table_of

import satswarm
from benchmarks import race as racing
from benchmarks.bench import Bench, Tables, duration
from benchmarks.complete import COMMAND, LIMIT, pinned
from benchmarks.race import race
from benchmarks.sat_families import scrambled
from satswarm.cdcl import in_child
from satswarm.cdcl.asking import flat
from satswarm.support.child import Child

_FAMILIES = {
    "competition": ("6s", "Break", "crn", "or_"),
    "industrial": "",
    "fresh-refutations": "",
}


def measure(bench: Bench) -> Tables:
    easy = shlex.quote(str(scrambled(bench, "uf250-1065")[0]))
    commands = {
        "--complete": f"{COMMAND} --complete",
        **bench.peers("Kissat"),
        "start": COMMAND.format(easy, seed=1),
    }
    sides = {f"{name}, two cores": (pinned(own, 2), bench.runs) for name, own in commands.items()}
    sides["PySAT's Kissat, two cores"] = _pysats_kissat, bench.runs
    rows = []
    for family, starts in _FAMILIES.items():
        files = [file for file in scrambled(bench, family) if file.name.startswith(starts)]
        with mock.patch.object(racing, "core_count", lambda: 1):
            times = race(bench, files, sides, LIMIT).values()
        medians = np.array([np.median(each.penalized, axis=1) for each in times])
        ours, program, start, pysats = medians[:, medians[1] < LIMIT]
        added = map(duration, (np.median(start), np.median(ours - program), (ours - program).max()))
        within = (ours <= 1.1 * each + 2 * np.median(start) for each in (program, pysats))
        rows.append([family, *added, *(f"{each.sum()}/{len(each)}" for each in within)])
    headings = ["start-up", "median added", "most added", "near the program", "near PySAT's"]
    yield "complete on two", table_of(["family", *headings], rows)


def _pysats_kissat(file: Path, seed: int, limit: float) -> float | None:
    """Loading and solving, in a child that has already started."""
    formula = flat(satswarm.read_dimacs(file))
    (child := Child()).is_ready.wait()
    began = time.perf_counter()
    try:
        child.call(in_child.kissat, formula, timeout=limit)
        return time.perf_counter() - began
    except TimeoutError:
        return None
    finally:
        child.kill()
