"""`solve --complete` on two cores and for a minute, and the CDCL solvers that it could use."""

import shlex
import sys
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
_PYSAT = (
    "import sys; from pysat.formula import CNF; from pysat.solvers import Solver; "
    "s = Solver(sys.argv[1], CNF(from_file=sys.argv[2])); "
    "print('s SATISFIABLE\\nv', *s.get_model(), 0) if s.solve() else print('s UNSATISFIABLE')"
)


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

    names = ("kissat404", "cadical300", "cadical195")
    entrants = {
        n: (pinned(shlex.join([sys.executable, "-c", _PYSAT, n]) + " {}"), 1) for n in names
    }
    hard = [file for file in files if file.name.startswith(("6s", "Break", "crn", "or_"))]
    times = race(bench, hard + scrambled(bench, "industrial"), entrants, LIMIT)
    yield "cdcl choice", table_of(["PySAT's solver", "solved, PAR-2"], list(times.items()))
