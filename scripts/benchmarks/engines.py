"""Leave each engine out in turn, on the formulas that it is meant for."""

from unittest import mock

from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from benchmarks.race import library, race
from benchmarks.sat_families import scrambled
from satswarm.engines import shares
from satswarm.support.tables import number

# By the start of an engine's name: a family, the starts of its files' names if not all, the limit.
_MEANT_FOR: dict[str, tuple[str, tuple[str, ...], float]] = {
    "ants": ("fresh-uf250", (), 3),
    "flow": ("fresh-planted200", (), 3),
    "walk": ("fresh-5sat2000", (), 3),
    "transfer": ("structured", (), 3),
    "unit walk": ("industrial", ("par16",), 5),
    "symmetric walk": ("crafted", ("Green-18",), 5),
    "circuit walk": ("crafted", ("MM-23-2-2-2-2-D",), 10),
    "conflict walk": ("competition", ("frb", "rbsat"), 3),
    "decoding": ("competition", ("mdp-28",), 2),
    "one weighted": ("competition", ("Folkman-175", "Folkman-180"), 3),
    "weighted 30": ("competition", ("stable",), 4),
    "learning": ("industrial", (), 2),
    "choice": ("fresh-flat20000", (), 3),
    "surveys": ("uniform-10000-4.2", (), 3),
    "beliefs": ("hidden", ("fla-6",), 1),
}


def measure(bench: Bench) -> Tables:
    rows = []
    with library() as solving:
        for name, (family, starts, limit) in _MEANT_FOR.items():
            files = [f for f in scrambled(bench, family) if f.name.startswith(starts or "")]
            sides = {"all": solving(), f"no {name}": solving(without=[name])}
            entrants = {side: (entrant, bench.runs) for side, entrant in sides.items()}
            whole, less = race(bench, files, entrants, limit).values()
            where = f"{family}: {', '.join(starts)}" if starts else family
            ratio = number(less.par2 / whole.par2)
            rows.append([name, where, limit, whole.solved, less.solved, ratio])
    rows.append(_annealing())
    headings = ["engine", "formulas", "limit, s", "with it", "without it", "ratio"]
    yield "engines", table_of(headings, rows, 2)


def _annealing() -> list[object]:
    formula, limit = satswarm.uniform_formula(5000, 30_000, seed=9000), 2
    false = []
    for table in (shares.TABLE, [row for row in shares.TABLE if row.engine != "annealing"]):
        with mock.patch.object(shares, "TABLE", table):
            false.append(satswarm.solve(formula, seed=1, threads=1, time_limit=limit).false_clauses)
    cells = (f"{count} false clauses" for count in false)
    return ["annealing", "uniform, 5,000, ratio 6", limit, *cells, number(false[1] / false[0])]
