"""Leave each engine out in turn, on the formulas that it is meant for."""

from typing import NamedTuple
from unittest import mock

from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables
from benchmarks.race import library, race
from benchmarks.sat_families import scrambled
from satswarm.engines import shares
from satswarm.support.tables import number


class Trial(NamedTuple):
    """`starts` pick files by their names. Where runs are short, there are `more` seeds."""

    family: str
    starts: tuple[str, ...]
    limit: float
    more: int = 1


_TRIALS = {
    "ants": Trial("fresh-uf250", (), 3),
    "walk": Trial("fresh-5sat4000", (), 2),
    "one weighted": Trial("competition", ("Folkman-175", "Folkman-180"), 3),
    "weighted 30": Trial("competition", ("stable",), 4, 2),
    "transfer bold": Trial("competition", ("Break_08",), 2, 8),
    "transfer gentle": Trial("crafted", ("Steiner",), 5),
    "unit walk": Trial("industrial", ("par16",), 3),
    "choice 3": Trial("fresh-3col3000", (), 2),
    "choice 5": Trial("fresh-4col3000", (), 2),
    "choice 8": Trial("structured", ("ais10",), 1, 20),
    "conflict walk": Trial("competition", ("frb", "rbsat"), 3),
    "symmetric walk": Trial("crafted", ("Green-18",), 5),
    "circuit walk": Trial("crafted", ("MM-23-2-2-2-2-D",), 10),
    "decoding": Trial("competition", ("mdp-28",), 2),
    "flow bold": Trial("fresh-planted200", (), 1),
    "beliefs": Trial("hidden", ("fla-6",), 1),
    "surveys": Trial("uniform-10000-4.2", (), 2),
    # These two are no engines: the ants' trails, and the automaton that moves the shares.
    "trails": Trial("fresh-3sat", (), 3, 2),
    "learning": Trial("structured", (), 2, 3),
}


def measure(bench: Bench) -> Tables:
    if untried := {row.engine for row in shares.TABLE} - {*_TRIALS, "annealing"}:
        raise LookupError(f"name formulas that need {', '.join(untried)}")
    rows = []
    with library() as solving:
        for name, (family, starts, limit, more) in _TRIALS.items():
            files = [f for f in scrambled(bench, family) if f.name.startswith(starts or "")]
            sides = {"all": solving(), f"no {name}": solving(without=[name])}
            if name == "trails":
                sides = {refine: solving(refine=refine) for refine in ("ants", "lone-ants")}
            entrants = {side: (entrant, more * bench.runs) for side, entrant in sides.items()}
            whole, less = race(bench, files, entrants, limit).values()
            where = f"{family}: {', '.join(starts)}" if starts else family
            rows.append([name, where, limit, whole, less, number(less.par2 / whole.par2)])
    rows.insert(-2, _annealing())
    headings = ["left out", "formulas", "limit, s", "with it", "without it", "ratio"]
    yield "engines", table_of(headings, rows, 2)


def _annealing() -> list[object]:
    formula, limit = satswarm.uniform_formula(5000, 30_000, seed=9000), 2
    false = []
    for table in (shares.TABLE, [row for row in shares.TABLE if row.engine != "annealing"]):
        with mock.patch.object(shares, "TABLE", table):
            false.append(satswarm.solve(formula, seed=1, threads=1, time_limit=limit).false_clauses)
    cells = (f"{count} false clauses" for count in false)
    return ["annealing", "uniform, 5,000, ratio 6", limit, *cells, number(false[1] / false[0])]
