"""The fast mode against itself with its trails taken away."""

from publishing import table_of

from benchmarks.bench import Bench, Tables
from benchmarks.peers import LIMIT
from benchmarks.race import library, race
from benchmarks.sat_families import scrambled
from satswarm.support.tables import number

_FOR_TRAILS = ("fresh-3sat", "fresh-uf250", "sat09-k3", "table11")


def measure(bench: Bench) -> Tables:
    with library() as solving:
        entrants = {name: (solving(refine=name), 2 * bench.runs) for name in ("ants", "lone-ants")}
        rows = []
        for family in _FOR_TRAILS:
            ants, lone = race(bench, scrambled(bench, family), entrants, LIMIT).values()
            rows.append([family, ants.solved, lone.solved, number(ants.par2 / lone.par2)])
        yield "trails", table_of(["family", *entrants, "ratio"], rows)
