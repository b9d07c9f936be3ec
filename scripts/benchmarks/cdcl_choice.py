"""Which of PySAT's two strongest solvers `--complete` should run in its child."""

import csv
import shlex
import sys
from pathlib import Path

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from benchmarks.complete import LIMIT, pinned
from benchmarks.race import Times, race, ratio_of
from benchmarks.sat_families import FRESH, Named
from satswarm.cnf.scramble import scramble

_NAMES = "kissat404", "cadical300"
_SCRAMBLES = 3
_PYSAT = (
    "import sys; from pysat.formula import CNF; from pysat.solvers import Solver; "
    "s = Solver(sys.argv[1], CNF(from_file=sys.argv[2])); "
    "print('s SATISFIABLE\\nv', *s.get_model(), 0) if s.solve() else print('s UNSATISFIABLE')"
)


def measure(bench: Bench) -> Tables:
    sides = {n: (pinned(shlex.join([sys.executable, "-c", _PYSAT, n]) + " {}"), 1) for n in _NAMES}
    families = {
        "competition": _within_reach(bench),
        "industrial": _read(bench.files("industrial")),
        "crafted": _read(bench.files("crafted")),
        "generated": FRESH["fresh-refutations"](),
    }
    seconds: dict[str, list[np.ndarray]] = {}
    for family, formulas in families.items():
        copies = _copies(bench, family, formulas)
        # What neither solves at the first try would only cost time.
        first = race(bench, list(copies[0]), sides, LIMIT).values()
        is_kept = np.isfinite([each.seconds[:, 0] for each in first]).any(axis=0)
        kept = [file for files in copies.T[is_kept] for file in files]
        times = race(bench, kept, sides, LIMIT).values()
        seconds[family] = [each.seconds.reshape(-1, _SCRAMBLES) for each in times]
    seconds["all"] = [np.concatenate(own) for own in zip(*seconds.values(), strict=True)]
    rows = []
    for family, both in seconds.items():
        kissat, cadical = (Times(own, LIMIT) for own in both)
        rows.append([family, len(both[0]), kissat, cadical, ratio_of(kissat, cadical)])
    yield "cdcl choice", table_of(["family", "files", *_NAMES, "ratio"], rows)


def _copies(bench: Bench, family: str, formulas: Named) -> np.ndarray:
    """Paths, a row for each scramble."""
    folders = [bench.out / "formulas" / f"{family} {turn}" for turn in range(_SCRAMBLES)]
    rng, names = np.random.default_rng(0), []
    for name, formula in formulas:
        names.append(f"{name}.cnf")
        for folder in folders:
            folder.mkdir(parents=True, exist_ok=True)
            satswarm.write_dimacs(scramble(formula, rng), folder / names[-1])
    return np.array([[folder / name for name in names] for folder in folders])


def _read(files: list[Path]) -> Named:
    return ((file.name.partition(".cnf")[0], satswarm.read_dimacs(file)) for file in files)


def _within_reach(bench: Bench) -> Named:
    """By the competition's best entrant, which favours neither side."""
    with (bench.data / "competition/results.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    quick = [row["file"] for row in rows if float(row["best_entrant_seconds"] or "inf") < LIMIT]
    return _read([bench.data / "competition" / name for name in quick])
