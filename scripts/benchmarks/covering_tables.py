"""`satswarm.cover` on tables of parameters, beside PICT and allpairspy."""

import itertools
import shlex
import time
from pathlib import Path

from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration, execute

SEED, LIMIT = 9000, 1
# For each number of values, how many parameters have it.
SHAPES = (
    {3: 4},
    {3: 13},
    {4: 15, 3: 17, 2: 29},
    {4: 1, 3: 39, 2: 35},
    {2: 100},
    {10: 20},
    {5: 10},
    {6: 4, 4: 5, 2: 6},
    {10: 1, 9: 1, 8: 1, 7: 1, 6: 1, 5: 1, 4: 1, 3: 1, 2: 1},
    {5: 3, 4: 4, 3: 5, 2: 8},
)
# The last so many have combinations that are forbidden.
_CONSTRAINED = 3


def measure(bench: Bench) -> Tables:
    pict, rows = bench.peers("PICT")["PICT"], []
    satswarm.cover(_table(SHAPES[1]), time_limit=LIMIT)
    for at, shape in enumerate(SHAPES):
        table = _table(shape)
        forbidden = _forbidden(table) if at >= len(SHAPES) - _CONSTRAINED else []
        began = time.perf_counter()
        ours = satswarm.cover(table, forbidden=forbidden, seed=SEED, time_limit=LIMIT, threads=1)
        seconds = time.perf_counter() - began
        theirs = _pict(pict, table, forbidden, bench.scratch), _allpairspy(table, forbidden)
        if not ours.complete or any(_pairs(each) - _pairs(ours) for each in theirs):
            raise RuntimeError(f"{shape}: our suite lacks a pair")
        sizes = [f"{len(each)}{'*' * (_pairs(each) < _pairs(ours))}" for each in theirs]
        name = ", ".join(f"{count} of {values}" for values, count in shape.items())
        name = "9, of 2 to 10" if len(shape) > 4 else name
        figures = len(forbidden), len(ours), ours.lower_bound, duration(seconds), *sizes
        rows.append([name, *map(str, figures)])
    headings = [
        "parameters, of so many values",
        "forbidden",
        "rows",
        "bound",
        "time",
        "PICT",
        "allpairspy",
    ]
    yield "parameters", table_of(headings, rows)


def _table(shape: dict[int, int]) -> dict[str, list[str]]:
    sizes = [values for values, count in shape.items() for _ in range(count)]
    return {f"p{at}": [f"v{value}" for value in range(size)] for at, size in enumerate(sizes)}


def _forbidden(table: dict[str, list[str]]) -> list[dict[str, str]]:
    return [{one: "v0", other: "v1"} for one, other in list(itertools.pairwise(table))[::2]]


def _pairs(cases) -> set:
    return {pair for case in cases for pair in itertools.combinations(case.items(), 2)}


def _pict(command: str, table: dict, forbidden: list[dict], scratch: Path) -> list[dict]:
    lines = [f"{name}: {', '.join(values)}" for name, values in table.items()]
    for combination in forbidden:
        lines.append(" OR ".join(f'[{name}] <> "{x}"' for name, x in combination.items()) + ";")
    (model := scratch / "model.txt").write_text("\n".join(lines))
    words = (word.replace("{}", str(model)) for word in shlex.split(command))
    names, *rows = map(str.split, execute(*words).output.splitlines())
    return [dict(zip(names, row, strict=True)) for row in rows]


def _allpairspy(table: dict, forbidden: list[dict]) -> list[dict]:
    from allpairspy import AllPairs

    def case(row: list[str]) -> dict:
        return dict(zip(table, row, strict=False))

    def is_allowed(row: list[str]) -> bool:
        return not any(combination.items() <= case(row).items() for combination in forbidden)

    return list(map(case, AllPairs(list(table.values()), filter_func=is_allowed)))
