"""Tune each swarm's parameters with the same budget. A trial is a small batch."""

import contextlib
import dataclasses
import functools
import importlib.metadata
import math
import os
import statistics
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from satswarm.errors import InputError, SatswarmError, SettingsError
from satswarm.experiments import resuming
from satswarm.experiments.cluster import open_pool
from satswarm.experiments.contenders import Contender, list_contenders
from satswarm.experiments.proposals import Proposer
from satswarm.experiments.settings import checked_settings, count_runs
from satswarm.experiments.tasks import tasks_to_do
from satswarm.instances.finding import Paths, find_instances
from satswarm.problems.spec import ProblemSpec
from satswarm.search.tuned import Tuning, read_tuning
from satswarm.store import Record, discard, open_journal, read_records
from satswarm.support import checks
from satswarm.support.outfile import Draft
from satswarm.swarms.registry import SolverLike

_MANIFEST = "tuning.json"


def tune(
    paths: Paths,
    *,
    solver: SolverLike | Sequence[SolverLike] = "icala",
    refine: str = "auto",
    max_evaluations: int | None = None,
    trials: int = 50,
    seed: int = 0,
    out: str | os.PathLike[str] | None = None,
    runs: int = 1,
    time_limit: float = 60,
    max_generations: int | None = None,
    max_flips: int | None = None,
    params: Mapping[str, Any] | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[int, int], object] | None = None,
    **options: Any,
) -> Tuning:
    """Do what `satswarm tune` does: try `trials` settings of each swarm, and return the best.

    With `out`, the result is written there and the same call resumes. `params` holds parameters
    fixed. The other keywords are those of `batch`, `maxsat` and `color` among them.
    """
    limits = time_limit, max_generations, max_evaluations, max_flips
    problem, settings = checked_settings(runs, seed, *limits, options)
    trials = checks.whole_number("trials", trials, 1)
    swarms = _swarms(solver, refine, params or {}, problem)
    instances = find_instances(paths, problem.files)
    if fault := next(filter(None, (instance.fault for instance in instances)), None):
        raise InputError(fault)
    share = count_runs(len(instances), len(swarms), runs)
    total = count_runs(trials, share)
    proposers = [Proposer(each, problem, params or {}, settings["seed"]) for each in swarms]
    asked = resuming.describe(settings | {"fixed": sorted(params or {})}, swarms, instances)
    differences = functools.partial(resuming.differences, asked, swarms)
    progress = progress or (lambda *_: None)

    with contextlib.ExitStack() as stack:
        folder = (
            _folder_beside(out) if out else Path(stack.enter_context(tempfile.TemporaryDirectory()))
        )
        pool = stack.enter_context(contextlib.closing(open_pool(jobs, scheduler)))
        # An earlier call may have asked for more trials than this one.
        stored = {record["number"]: record for record in read_records(folder)}
        size = max(total, 1 + max(stored, default=0))
        journal = stack.enter_context(
            open_journal(folder, asked, differences, pool.environments(), size, _MANIFEST)
        )
        done = sum(number < total for number in stored)
        progress(done, total)
        for first in range(0, total, share):
            records = [stored.pop(first + place, {}) for place in range(share)]
            tried = [
                next((r["params"] for r in records[place :: len(swarms)] if r), None)
                or proposer.propose()
                for place, proposer in enumerate(proposers)
            ]
            contenders = [
                dataclasses.replace(swarm, params=swarm.params | values)
                for swarm, values in zip(swarms, tried, strict=True)
            ]
            tasks = tasks_to_do(instances, contenders, settings, bytearray(map(bool, records)))
            for record in pool.records(tasks):
                if record["status"] == "error" and not first:
                    # With the defaults, the file or the swarm is at fault. Mending that makes
                    # another tuning, which these few runs must not keep out of the folder.
                    stack.close()
                    discard(folder, _MANIFEST)
                    raise SatswarmError(_failure(record))
                place = record["number"]
                trial = {"number": first + place, "params": tried[place % len(swarms)]}
                records[place] = _scored(record, problem, settings) | trial
                journal.append(records[place])
                progress(done := done + 1, total)
            for place, proposer in enumerate(proposers):
                losses = [record["loss"] for record in records[place :: len(swarms)]]
                proposer.tell(
                    tried[place], math.inf if None in losses else statistics.fmean(losses)
                )

    best = {swarm.solver: _best(each) for swarm, each in zip(swarms, proposers, strict=True)}
    method = {"trials": trials, "optuna": importlib.metadata.version("optuna")}
    tuning = Tuning(refine, best, settings | method, asked["instances"])
    if out:
        tuning.save(out)
    return tuning


def _swarms(
    solver: SolverLike | Sequence[SolverLike],
    refine: str,
    fixed: Mapping[str, Any],
    problem: ProblemSpec,
) -> list[Contender]:
    checks.one_of("refiner", refine, problem.refiners)
    if not isinstance(fixed, Mapping):
        raise SettingsError("here params is a mapping of the parameters to hold fixed")
    swarms = list_contenders(solver, refine, fixed, {}, problem)
    for each in swarms:
        if not each.swarm:
            raise SettingsError(f"{each.solver} is no swarm, so it cannot be tuned")
        if each.variant:
            raise SettingsError("--set holds a parameter fixed here, so it takes one value")
    return swarms


def _folder_beside(out: str | os.PathLike[str]) -> Path:
    """Where the runs are stored. Fails now if `out` cannot be written, or holds something else."""
    Draft(out).discard()
    if Path(out).exists() and Path(out).stat().st_size:
        try:
            read_tuning(out)
        except InputError:
            raise SettingsError(f"{out} holds something else; use another --out") from None
    return Path(f"{os.fspath(out)}.runs")


def _failure(record: Record) -> str:
    cause = record["message"].removeprefix(f"{record['instance']}: ")
    return f"{record['instance']}: {record['solver']} cannot run on it: {cause}"


def _scored(record: Record, problem: ProblemSpec, settings: dict[str, Any]) -> Record:
    """A run that failed has no loss, which rules its trial out."""
    loss = None if record["status"] == "error" else problem.runs.loss(record, settings)
    return {name: record[name] for name in record if name not in ("model", "curve")} | {
        "loss": loss
    }


def _best(proposer: Proposer) -> dict[str, Any]:
    losses = [loss for _, loss in proposer.trials]
    place = losses.index(min(losses))
    values, loss = proposer.trials[place]
    return {"params": values, "trial": place + 1, "loss": loss, "default_loss": losses[0]}
