"""`solve --complete` on two cores and for a minute."""

from unittest import mock

import numpy as np
from publishing import table_of

from benchmarks import race as racing
from benchmarks.bench import Bench, Tables
from benchmarks.complete import COMMAND, LIMIT, pinned
from benchmarks.race import race
from benchmarks.sat_families import scrambled
from satswarm.support.tables import number

_MINUTE = 60
# The files that `--complete` misses in ten seconds are many, and each then takes a whole minute.
_EVERY = 3


def measure(bench: Bench) -> Tables:
    files, command = scrambled(bench, "competition"), f"{COMMAND} --complete"
    (one,) = race(bench, files, {"--complete": (pinned(command), 1)}, LIMIT).values()
    is_solved = np.isfinite(one.seconds[:, 0])
    solved, missed = (
        [f for f, s in zip(files, is_solved, strict=True) if s == k] for k in (True, False)
    )
    some = missed[::_EVERY]
    with mock.patch.object(racing, "core_count", lambda: 1):
        two = {"two cores": (pinned(command, 2), 1)}
        again, anew = (race(bench, own, two, LIMIT)["two cores"] for own in (solved, some))
    sides = {"--complete": command, **bench.peers("Kissat")}
    longer = race(bench, some, {name: (pinned(own), 1) for name, own in sides.items()}, _MINUTE)
    median = np.median(again.seconds[:, 0] / one.seconds[is_solved, 0])
    rows = [
        ["two cores, 10 s", "solved on one", again.solved, f"{number(median)} of the time"],
        ["two cores, 10 s", "missed on one", anew.solved, ""],
        [
            "one core, 60 s",
            "missed in 10 s",
            longer["--complete"].solved,
            f"Kissat {longer['Kissat'].solved}",
        ],
    ]
    yield "complete longer", table_of(["run", "files", "solved", "remark"], rows, 2)
