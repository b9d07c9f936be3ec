"""Every swarm beside `climb` under reweighing: as published, at our defaults, and equally tuned.

All is counted in evaluations, so the machine's speed and load make no difference.
"""

from collections.abc import Mapping
from functools import partial
from pathlib import Path
from typing import Any

from fresh import family
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Row, Tables
from satswarm.experiments.tune import tune
from satswarm.support.tables import number
from satswarm.swarms.registry import BUILT_IN, parameter_class, swarm_class

_CONTROL = "climb"
_SWARMS = [name for name in BUILT_IN if name not in ("restart", "pairs")]
_FAMILIES = {
    "uf50": partial(satswarm.uniform_formula, 50, 218, satisfiable=True),
    "flat30": partial(satswarm.flat_formula, 30, 60),
}
_TRAINING_FILES, _TEST_FILES = 5, 40
_FIRST_TRAINING_SEED = 7000
_TRIALS, _TRAINING_EVALUATIONS = 20, 10_000
_BUDGET = {"refine": "reweigh", "max_evaluations": 20_000, "time_limit": 600, "jobs": 1}


def measure(bench: Bench) -> Tables:
    test = [family(bench.out / "test" / n, draw, _TEST_FILES) for n, draw in _FAMILIES.items()]

    def run(name: str, solver: str | list[str], params: Any = None) -> satswarm.Report:
        return satswarm.batch(test, solver=solver, params=params, out=bench.out / name, **_BUDGET)

    defaults = _by_swarm(run("defaults", _SWARMS))
    paper = {name: defaults[name] for name in _SWARMS if name != _CONTROL}
    for name in paper:
        if published := _published(name):
            paper[name] = next(iter(_by_swarm(run(f"paper-{name}", name, published)).values()))
    report = run("tuned", _SWARMS, _tuned(bench))
    columns = {"paper": paper, "defaults": defaults, "tuned": _by_swarm(report)}

    headings = [f"{kind}, {column}" for kind in _FAMILIES for column in columns]
    rows = [
        [
            name,
            *(_cell(column.get(name), kind) for kind in _FAMILIES for column in columns.values()),
        ]
        for name in _SWARMS
    ]
    yield "equal tuning", table_of(["swarm", *headings], rows)


def _published(name: str) -> dict[str, Any]:
    """The settings that undo a swarm's defaults for reweighing."""
    kind = swarm_class(name)
    plain = parameter_class(kind, "reweigh")()
    return {key: getattr(plain, key) for key in kind.reweigh_defaults}


def _tuned(bench: Bench) -> Path:
    training = [
        family(bench.out / "training" / name, draw, _TRAINING_FILES, _FIRST_TRAINING_SEED)
        for name, draw in _FAMILIES.items()
    ]
    file = bench.out / "tuned.json"
    budget = _BUDGET | {"max_evaluations": _TRAINING_EVALUATIONS}
    tune(training, solver=_SWARMS, trials=_TRIALS, seed=1, out=file, **budget)
    return file


def _by_swarm(report: satswarm.Report) -> dict[str, dict[str, Row]]:
    rows: dict[str, dict[str, Row]] = {}
    for row in report.rates:
        rows.setdefault(row["solver"].split()[0], {})[row["family"]] = row
    return rows


def _cell(rows: Mapping[str, Row] | None, kind: str) -> str:
    if rows is None:
        return ""
    row = rows[kind]
    return f"{row['sat']} ({number(row['par2_evaluations'] / 1000)})" if row["sat"] else "0"
