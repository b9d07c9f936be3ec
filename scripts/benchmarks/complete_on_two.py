"""`solve --complete` on two cores, beside Kissat alone, on the files that Kissat answers."""

import shlex
from unittest import mock

import numpy as np
from publishing import table_of

from benchmarks import race as racing
from benchmarks.bench import Bench, Tables, duration
from benchmarks.complete import COMMAND, LIMIT, pinned
from benchmarks.race import race
from benchmarks.sat_families import scrambled
from satswarm.support.tables import number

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
    rows = []
    for family, starts in _FAMILIES.items():
        files = [file for file in scrambled(bench, family) if file.name.startswith(starts)]
        with mock.patch.object(racing, "core_count", lambda: 1):
            times = race(bench, files, sides, LIMIT).values()
        medians = np.array([np.median(each.penalized, axis=1) for each in times])
        ours, kissat, start = medians[:, medians[1] < LIMIT]
        ratios, added = ours / (1.1 * kissat + 2 * np.median(start)), ours - kissat
        within = f"{np.count_nonzero(ratios <= 1)}/{len(ratios)}"
        seconds = map(duration, (np.median(start), np.median(added), added.max()))
        rows.append([family, *seconds, within, number(ratios.max())])
    headings = ["family", "start-up", "median added", "most added", "within", "worst ratio"]
    yield "complete on two", table_of(headings, rows)
