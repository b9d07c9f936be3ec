"""Runs in IOHprofiler's layout, which IOHanalyzer and `iohinspector` read."""

import contextlib
import json
import re
import shutil
import tempfile
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

from satswarm.errors import InputWarning, SettingsError
from satswarm.reports.entrants import Entrant, describe_mode, entrant_of
from satswarm.reports.joining import Batches
from satswarm.scoring.base import Scoring
from satswarm.support.outfile import writing

# Of the layout: readers tell its older forms by this number.
_VERSION = "0.3.3"
# `iohinspector` holds a dimension in 16 bits.
_LARGEST_DIMENSION = 2**16 - 1


class _Run(NamedTuple):
    """`values` maps evaluations to the best value by then. `total` were spent."""

    instance: int
    dimension: int
    values: dict[int, float]
    total: int


def export(batches: Batches, scoring: Scoring, target: Path) -> None:
    """`target` appears whole or not at all."""
    if target.exists() and (not target.is_dir() or any(target.iterdir())):
        raise SettingsError(f"{target}: the export needs a new or empty folder")
    functions = _gather(batches, scoring)
    if not any(functions.values()):
        raise SettingsError("there is nothing to export: no run here has counted evaluations")
    if baselines := [each.label for each in batches.entrants if not each.refine]:
        message = f"the export leaves out {', '.join(baselines)}: only swarms count evaluations"
        warnings.warn(message, InputWarning, stacklevel=3)
    target = target.resolve()
    home = target if target.exists() else target.parent
    with writing(target):
        home.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".", dir=home) as scratch:
            draft, entrants = Path(scratch, "draft"), list(batches.entrants)
            for number, (name, found) in enumerate(functions.items(), 1):
                seen = (y for runs in found.values() for run in runs for y in run.values.values())
                worst = max(seen, default=0)
                for entrant, runs in found.items():
                    folder = draft / f"{entrants.index(entrant) + 1}-{_plain(entrant.label)}"
                    about = {
                        "version": _VERSION,
                        "suite": f"satswarm-{batches.settings['problem']}",
                        "function_id": number,
                        "function_name": name,
                        "maximization": False,
                        "algorithm": {"name": entrant.label, "info": _info(entrant)},
                        "attributes": ["evaluations", "raw_y"],
                    }
                    _write(folder, about, runs, worst + 1)
            _move_in(draft, target)


def _move_in(draft: Path, target: Path) -> None:
    """An existing folder stays itself: it has its permissions, and a shell may stand in it."""
    if not target.exists():
        draft.rename(target)
        return
    with contextlib.ExitStack() as undo:
        for each in list(draft.iterdir()):
            undo.callback(shutil.rmtree, each.rename(target / each.name))
        undo.pop_all()


def _gather(batches: Batches, scoring: Scoring) -> dict[str, dict[Entrant, list[_Run]]]:
    """By function: a family, if its instances share a target value, and otherwise one file."""
    members: dict[str, list[int]] = defaultdict(list)
    for place, each in enumerate(batches.instances):
        members[each["family" if scoring.shared_target else "name"]].append(place)
    homes = {at: (name, n) for name, own in members.items() for n, at in enumerate(own, 1)}
    functions: dict[str, dict[Entrant, list[_Run]]] = {name: defaultdict(list) for name in members}
    for place, record in batches.runs():
        if record["evaluations"] is not None and record["status"] not in ("error", "wrong"):
            name, instance = homes[place]
            values = {max(1, spent): float(y) for spent, y in scoring.trace(record)}
            dimension = min(record["variables"], _LARGEST_DIMENSION)
            run = _Run(instance, dimension, values, max(1, record["evaluations"]))
            functions[name][entrant_of(record)].append(run)
    return functions


def _write(folder: Path, about: dict[str, Any], runs: list[_Run], unknown: float) -> None:
    """Readers need a value at the first evaluation. `unknown` there credits no target early."""
    stem = f"f{about['function_id']}"
    named = f"{stem}_{_plain(Path(about['function_name']).name)}"
    (folder / f"data_{named}").mkdir(parents=True)
    scenarios = []
    for dimension in sorted({run.dimension for run in runs}):
        path, lines, listed = f"data_{named}/IOHprofiler_{stem}_DIM{dimension}.dat", [], []
        for run in sorted((r for r in runs if r.dimension == dimension), key=lambda r: r.instance):
            values = {1: unknown} | run.values
            found = min(values, key=values.__getitem__)
            values.setdefault(run.total, values[found])
            lines += ["evaluations raw_y", *(f"{spent} {y}" for spent, y in values.items())]
            best = {"evals": found, "y": float(values[found]), "x": []}
            listed.append({"instance": run.instance, "evals": run.total, "best": best})
        (folder / path).write_text("\n".join(lines) + "\n")
        scenarios.append({"dimension": dimension, "path": path, "runs": listed})
    text = json.dumps(about | {"scenarios": scenarios}, indent=1)
    (folder / f"IOHprofiler_{named}.json").write_text(text + "\n")


def _info(entrant: Entrant) -> str:
    uncounted = "" if entrant.works_by_evaluations else "; evaluations leave out the engines' work"
    return describe_mode(entrant.refine or "") + uncounted


def _plain(name: str) -> str:
    return re.sub(r"[^A-Za-z0-9+]+", "-", name).strip("-")[:60]
