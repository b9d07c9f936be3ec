"""Crafted and industrial formulas, file by file, and flat200 beside Kissat."""

from functools import partial
from itertools import chain
from pathlib import Path

from publishing import table_of

import satswarm
from benchmarks.bench import PEERS, Bench, Tables, solved_and_par2
from satswarm.support.tables import Table, number


def measure(bench: Bench) -> Tables:
    yield "flat200", _flat(bench)
    yield "industrial", _by_file(bench, "industrial", 10, bench.runs)
    # The peers use up their minute on most of these, so they get one seed.
    yield "crafted", _by_file(bench, "crafted", 60, 1)


def _flat(bench: Bench) -> Table:
    options = {"runs": 10, "time_limit": 10, "out": bench.out / "flat"}
    report = satswarm.batch(bench.data / "flat200-479", external=bench.peers("Kissat"), **options)
    row = ["flat200-479", *map(solved_and_par2, report.rates)]
    return table_of(["family", "icala + auto", "Kissat"], [row])


def _by_file(bench: Bench, family: str, limit: float, peer_runs: int) -> Table:
    batch = partial(satswarm.batch, bench.data / family, time_limit=limit)
    ours = batch(runs=bench.runs, out=bench.out / f"{family}-ours")
    theirs = batch(solver=[], external=bench.peers(*PEERS), runs=peer_runs, out=bench.out / family)
    in_order = (sorted(each.records(), key=lambda run: run["number"]) for each in (ours, theirs))
    times: dict[str, dict[str, list[str]]] = {}
    for run in chain(*in_order):
        file = times.setdefault(Path(run["instance"]).name.partition(".cnf")[0], {})
        shown = {"sat": number(run["seconds"]), "unknown": "-"}.get(run["status"], run["status"])
        file.setdefault(run["solver"], []).append(shown)
    rows = [[name, *map(", ".join, solvers.values())] for name, solvers in times.items()]
    rows.append(["solved, PAR-2", *map(solved_and_par2, [*ours.rates, *theirs.rates])])
    return table_of(["file", "icala + auto", *PEERS], rows)
