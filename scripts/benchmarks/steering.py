"""What a swarm adds by steering the ants: beside its control, other swarms and its own parts."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from publishing import table_of

from benchmarks.bench import Bench, Tables, duration, headline
from benchmarks.race import HERE, Entrant, Times, library, race, ratio_of
from benchmarks.sat_families import scrambled
from satswarm.support.tables import Table

_LIMIT = 3
_MAIN = "fresh-3sat2000"
_FAMILIES = "fresh-3sat", _MAIN, "fresh-3sat3000"
# On these the control is held to the ants, so that steering is the only difference.
_LONG_CLAUSES = "fresh-4sat1500", "fresh-5sat1000", "fresh-6sat400"
_SWARMS = "icala", "ica", "abc", "sfl", "isfl", "gcaco", "tsia"
_PARTS = {
    "without competition": {"params": {"conquests": 0}},
    "without the fall": {"params": {"patience": 0}},
    "without revolution": {"params": {"rebels": 0}},
    "with assimilation": {"params": {"pull": 0.02}},
}


def measure(bench: Bench) -> Tables:
    def raced(files: Sequence[Path], entrants: Mapping[str, Entrant]) -> dict[str, Times]:
        seeded = {name: (entrant, bench.runs) for name, entrant in entrants.items()}
        return race(bench, files, seeded, _LIMIT)

    with library() as ours, library(bench.baseline or HERE) as baseline:
        rows, baseline_rows, solvable = [], [], {}
        for family in (*_FAMILIES, *_LONG_CLAUSES):
            refine = "ants" if family in _LONG_CLAUSES else "auto"
            entrants = {"icala": ours(), "restart": ours(solver="restart", refine=refine)}
            entrants |= {"walk": ours(refine="walk")}
            entrants |= {"baseline": baseline()} if bench.baseline else {}
            times = raced(files := scrambled(bench, family), entrants)
            is_solved = np.isfinite([each.seconds for each in times.values()]).any(axis=(0, 2))
            solvable[family] = [file for file, kept in zip(files, is_solved, strict=True) if kept]
            icala, restart, walk, *old = (
                Times(each.seconds[is_solved], _LIMIT) for each in times.values()
            )
            ratios = ratio_of(icala, restart), ratio_of(icala, walk)
            rows.append([family, is_solved.sum(), *map(_cell, (icala, restart, walk)), *ratios])
            if family == _MAIN:
                yield _headline(icala, {"unsteered ants": restart, "the walk": walk})
            baseline_rows += ([family, _cell(icala), _cell(it), ratio_of(icala, it)] for it in old)
        headings = ["family", "files", "icala", "restart", "walk", "over restart", "over walk"]
        yield "steering", table_of(headings, rows)
        if baseline_rows:
            yield "", table_of(["family", "icala", "baseline", "ratio"], baseline_rows)

        entrants = {name: ours(solver=name) for name in _SWARMS}
        entrants |= {name: ours(**options) for name, options in _PARTS.items()}
        entrants |= {"restart": ours(solver="restart")}
        large, small = (raced(solvable[family], entrants) for family in (_MAIN, "fresh-3sat"))
        rows = [
            [
                name,
                _cell(own),
                *(ratio_of(own, large[x]) for x in ("restart", "icala")),
                small[name],
            ]
            for name, own in large.items()
        ]
        headings = ["solver", _MAIN, "over restart", "over icala", "fresh-3sat, PAR-2"]
        yield "steering swarms", table_of(headings, rows)


def _cell(times: Times) -> str:
    return f"{times.solved}, {duration(times.geometric_mean)}"


def _headline(icala: Times, controls: Mapping[str, Times]) -> tuple[str, Table]:
    ours, (theirs, name) = (
        icala.geometric_mean,
        min((t.geometric_mean, n) for n, t in controls.items()),
    )
    cells = duration(ours), f"{name}, {duration(theirs)}", ours < theirs
    return headline("ICALA steering: 3-SAT, 2,000 variables", "geometric mean", *cells)
