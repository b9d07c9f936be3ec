"""What a swarm adds by steering the ants: beside its control, other swarms and its own parts."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np
from publishing import table_of

from benchmarks.bench import Bench, Tables, duration
from benchmarks.race import HERE, Entrant, Times, library, race, ratio_of
from benchmarks.sat_families import scrambled

_LIMIT = 3
_MAIN = "fresh-3sat2000"
_FAMILIES = "fresh-uf250", "fresh-3sat", _MAIN, "fresh-3sat3000"
# On these the control is held to the ants, so that steering is the only difference.
_LONG_CLAUSES = "fresh-4sat1500", "fresh-5sat1000", "fresh-6sat400"
_SWARMS = "icala", "ica", "ica-la-angle", "ica-la-radius", "abc", "sfl", "isfl", "gcaco", "tsia"
_PARTS = {
    "without competition": {"params": {"conquests": 0}},
    "without the fall": {"params": {"patience": 0}},
    "without revolution": {"params": {"rebels": 0}},
    "without automata": {"solver": "ica"},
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
            rows.append([family, *map(_cell, (icala, restart, walk)), ratio_of(icala, restart)])
            baseline_rows += ([family, _cell(icala), _cell(it), ratio_of(icala, it)] for it in old)
        yield "steering", table_of(["family", "icala", "restart", "walk", "ratio"], rows)
        if baseline_rows:
            yield "", table_of(["family", "icala", "baseline", "ratio"], baseline_rows)

        entrants = {name: ours(solver=name) for name in (*_SWARMS, "restart")}
        times = raced(solvable[_MAIN], entrants)
        rows = [[name, _cell(own), ratio_of(own, times["restart"])] for name, own in times.items()]
        yield "steering swarms", table_of(["solver", _MAIN, "over restart"], rows)

        entrants = {"icala": ours()} | {name: ours(**options) for name, options in _PARTS.items()}
        races = [raced(solvable[family], entrants) for family in ("fresh-3sat", _MAIN)]
        rows = [
            [
                name,
                *(cell for t in races for cell in (_cell(t[name]), ratio_of(t[name], t["icala"]))),
            ]
            for name in entrants
        ]
        yield "steering parts", table_of(["", "fresh-3sat", "ratio", _MAIN, "ratio"], rows)


def _cell(times: Times) -> str:
    return f"{times.solved}, {duration(times.geometric_mean)}, {duration(times.par2)}"
