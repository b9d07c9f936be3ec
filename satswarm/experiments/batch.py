"""Run every contender on every instance, storing each run as it ends."""

import contextlib
import dataclasses
import functools
import json
import math
import os
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import cloudpickle

from satswarm.errors import InputError, SettingsError
from satswarm.experiments import resuming
from satswarm.experiments.cluster import ClusterPool
from satswarm.experiments.contenders import Contender, list_contenders, require_programs
from satswarm.experiments.pools import LocalPool
from satswarm.experiments.tasks import Task, run_seed
from satswarm.instances.archives import CNF, WCNF
from satswarm.instances.finding import Instance, contents, find_instances
from satswarm.reports.report import Report, report
from satswarm.store import Record, open_journal
from satswarm.support import checks
from satswarm.support.resources import core_count
from satswarm.swarms.registry import SolverLike

PathLike = str | os.PathLike[str]

_MAX_RUNS = 100_000_000


def batch(
    paths: PathLike | Sequence[PathLike],
    *,
    solver: SolverLike | Sequence[SolverLike] = "icala",
    refine: str | Sequence[str] = "auto",
    runs: int = 1,
    seed: int = 0,
    time_limit: float = 60,
    max_generations: int | None = None,
    max_evaluations: int | None = None,
    params: Mapping[str, Any] | None = None,
    external: Mapping[str, str | Sequence[str]] | None = None,
    maxsat: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: PathLike | None = None,
    progress: Callable[[int, int], object] | None = None,
) -> Report:
    """Do what `satswarm batch` does, and return the report. The same call resumes a batch.

    A list as a value in `params` compares those settings. `external` maps names to commands.
    With `maxsat`, solvers are compared by the weight of the soft clauses that they leave false.
    `progress(done, total)` is called at the start and after each run.
    """
    contenders = list_contenders(solver, refine, params or {}, external or {}, maxsat)
    settings: dict[str, Any] = {
        "runs": checks.whole_number("runs", runs, 1),
        "seed": checks.whole_number("seed", seed, 0),
        "time_limit": checks.seconds_limit(time_limit),
        "max_generations": checks.optional_whole_number("max_generations", max_generations, 0),
        "max_evaluations": checks.optional_whole_number("max_evaluations", max_evaluations, 1),
        "maxsat": bool(maxsat),
        "contenders": [contender.described() for contender in contenders],
    }
    if settings["time_limit"] == math.inf:
        raise SettingsError("a batch needs a finite time limit, since its measures rest on it")
    jobs = checks.optional_whole_number("jobs", jobs, 1) or core_count()
    if scheduler is None:
        require_programs(contenders)
    kind = WCNF if maxsat else CNF
    instances = find_instances([paths] if isinstance(paths, str | os.PathLike) else paths, kind)
    total = len(instances) * len(contenders) * runs
    if total > _MAX_RUNS:
        raise SettingsError(f"{total:,} runs is past the limit of {_MAX_RUNS:,}")

    listed = [{"name": i.name, "family": i.family, "sha256": i.sha256} for i in instances]
    asked = _as_stored({"settings": settings, "instances": listed})
    defaults = _as_stored([contender.defaults(maxsat) for contender in contenders])
    differences = functools.partial(resuming.differences, asked, defaults)
    folder = Path(out) if out else resuming.default_folder(asked, differences)
    pool = LocalPool(jobs) if scheduler is None else ClusterPool(scheduler)
    with (
        contextlib.closing(pool),
        open_journal(folder, asked, differences, pool.environments(), total) as journal,
    ):
        done = sum(journal.done)
        progress = progress or (lambda *_: None)
        progress(done, total)
        for record in pool.records(_tasks(instances, contenders, settings, journal.done)):
            journal.append(record)
            done += 1
            progress(done, total)
    return report(folder)


def _as_stored(value: Any) -> Any:
    """Through JSON and back, so that it compares equal to what is stored."""
    return json.loads(json.dumps(value, default=repr))


def _tasks(
    instances: list[Instance],
    contenders: list[Contender],
    settings: dict[str, Any],
    done: bytearray,
) -> Iterator[Task | Record]:
    """Contenders take turns, so a drift in the machine's speed falls on all of them alike."""
    portable = [
        (dataclasses.replace(each, swarm=None), _pickled(each.swarm)) for each in contenders
    ]
    share = len(contenders) * settings["runs"]
    starts = [first for first in range(0, len(done), share) if 0 in done[first : first + share]]
    pending = contents(instances[first // share] for first in starts)
    for first, (instance, data) in zip(starts, pending, strict=True):
        for number in range(first, first + share):
            if done[number]:
                continue
            run, place = divmod(number - first, len(contenders))
            task = Task(
                number,
                instance,
                b"" if isinstance(data, InputError) else data,
                *portable[place],
                run,
                run_seed(settings["seed"], instance.sha256, run),
                settings["time_limit"],
                settings["max_generations"],
                settings["max_evaluations"],
                settings["maxsat"],
            )
            yield task.record("error", message=str(data)) if isinstance(data, InputError) else task


def _pickled(swarm: type | None) -> bytes:
    """A class from the user's own file travels whole, as another machine may not have the file."""
    module = sys.modules.get(swarm.__module__) if swarm else None
    file = getattr(module, "__file__", None) or "site-packages"
    if not module or module.__name__.startswith("satswarm.") or "site-packages" in file:
        return bytes(cloudpickle.dumps(swarm))
    cloudpickle.register_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(swarm))
    except Exception:  # It holds something that cannot be pickled, so workers must import it.
        return pickle.dumps(swarm)
    finally:
        cloudpickle.unregister_pickle_by_value(module)
