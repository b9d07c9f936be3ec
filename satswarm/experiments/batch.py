"""Run every contender on every instance, storing each run as it ends."""

import contextlib
import functools
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from satswarm.experiments import resuming
from satswarm.experiments.cluster import open_pool
from satswarm.experiments.contenders import list_contenders, listed, require_programs
from satswarm.experiments.settings import checked_settings, count_runs
from satswarm.experiments.tasks import tasks_to_do
from satswarm.instances.finding import Paths, find_instances
from satswarm.reports.report import Report, report
from satswarm.search.tuned import ParamsLike
from satswarm.store import open_journal
from satswarm.support.messages import warn
from satswarm.swarms.registry import SolverLike

# A batch that was stored when `all` did not yet mean these resumes without them.
_LATER_SWARMS = ("climb", "pairs")


def batch(
    paths: Paths,
    *,
    solver: SolverLike | Sequence[SolverLike] = "icala",
    refine: str | Sequence[str] = "auto",
    runs: int = 1,
    seed: int = 0,
    time_limit: float = 60,
    max_generations: int | None = None,
    max_flips: int | None = None,
    max_evaluations: int | None = None,
    params: ParamsLike = None,
    external: Mapping[str, str | Sequence[str]] | None = None,
    maxsat: bool = False,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    progress: Callable[[int, int], object] | None = None,
    color: bool = False,
    **options: Any,
) -> Report:
    """Do what `satswarm batch` does, and return the report. The same call resumes a batch.

    `params` may be the result of `tune` or its file; in a mapping, a list compares those values.
    `external` maps names to commands. `maxsat` and `color` choose those problems, and `options`
    are the problems' own flags: `complete`, `colors` and `drop_loops`.
    `progress(done, total)` is called at the start and after each run.
    """
    limits = time_limit, max_generations, max_evaluations, max_flips
    problem, settings = checked_settings(
        runs, seed, *limits, {"maxsat": maxsat, "color": color, **options}
    )
    settings["maxsat"] = bool(maxsat)  # Programs read it in `Report.settings`.
    contenders = list_contenders(solver, refine, params, external or {}, problem)
    contenders = [each.marked(problem.marks(settings["options"])) for each in contenders]
    require_programs(contenders, settings["options"], here=scheduler is None)
    instances = find_instances(paths, problem.files)

    later = [name for name in _LATER_SWARMS if name not in listed(solver)]
    earlier = [each for each in contenders if not (each.swarm and each.solver in later)]
    asked, asked_earlier = (
        resuming.describe(settings, c, instances) for c in (contenders, earlier)
    )
    differences = functools.partial(resuming.differences, asked, contenders)
    from_earlier = functools.partial(resuming.differences, asked_earlier, earlier)
    folder = Path(out or resuming.default_folder(asked, differences, from_earlier))
    if earlier != contenders and not from_earlier(resuming.manifest_in(folder)):
        names = " and ".join(later)
        warn(f"{folder} was begun before `all` included {names}; another --out runs those too")
        contenders, differences = earlier, from_earlier
    total = count_runs(len(instances), len(contenders), runs)

    with (
        contextlib.closing(open_pool(jobs, scheduler)) as pool,
        open_journal(folder, asked, differences, pool.environments(), total) as journal,
    ):
        done = sum(journal.done)
        progress = progress or (lambda *_: None)
        progress(done, total)
        for record in pool.records(tasks_to_do(instances, contenders, settings, journal.done)):
            journal.append(record)
            done += 1
            progress(done, total)
    return report(folder)
