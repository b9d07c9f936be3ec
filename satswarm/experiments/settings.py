"""The settings that all the runs of a batch share, checked and as they are stored."""

import math
from collections.abc import Mapping
from typing import Any

from satswarm.errors import SettingsError
from satswarm.problems import PROBLEMS, problem_spec
from satswarm.problems.spec import ProblemSpec
from satswarm.support import checks

_MAX_RUNS = 100_000_000


def checked_settings(
    runs: int,
    seed: int,
    time_limit: float,
    max_generations: int | None,
    max_evaluations: int | None,
    max_flips: int | None,
    keywords: Mapping[str, Any],
) -> tuple[ProblemSpec, dict[str, Any]]:
    """`keywords` choose the problem, and give its own options."""
    problem = _chosen_problem(keywords)
    settings = {
        "runs": checks.whole_number("runs", runs, 1),
        "seed": checks.whole_number("seed", seed, 0),
        "time_limit": checks.seconds_limit(time_limit),
        "max_generations": checks.optional_whole_number("max_generations", max_generations, 0),
        "max_evaluations": checks.optional_whole_number("max_evaluations", max_evaluations, 1),
        "max_flips": checks.optional_whole_number("max_flips", max_flips, 1),
        "problem": problem.name,
        "options": {
            name: checks.optional_whole_number(name, keywords.get(name), 1)
            if option.metavar
            else bool(keywords.get(name))
            for name, option in problem.options.items()
        },
    }
    if max_flips is not None and problem.keyword:
        raise SettingsError(f"--max-flips limits only SAT, and not --{problem.keyword}")
    if settings["time_limit"] == math.inf:
        raise SettingsError("a batch needs a finite time limit, since its measures rest on it")
    return problem, settings


def count_runs(*factors: int) -> int:
    if (total := math.prod(map(int, factors))) > _MAX_RUNS:
        raise SettingsError(f"{total:,} runs is past the limit of {_MAX_RUNS:,}")
    return total


def _chosen_problem(keywords: Mapping[str, Any]) -> ProblemSpec:
    specs = [problem_spec(name) for name in PROBLEMS]
    chosen, *others = [spec for spec in specs if keywords.get(spec.keyword)] or specs[:1]
    if others:
        raise SettingsError(f"give --{chosen.keyword} or --{others[0].keyword}, not both")
    for name, value in keywords.items():
        if any(name == spec.keyword for spec in specs):
            continue
        if not (takers := [f"--{spec.keyword}" for spec in specs if name in spec.options]):
            raise TypeError(f"unexpected keyword argument {name!r}")
        if name not in chosen.options and value is not None and value is not False:
            raise SettingsError(f"--{name.replace('_', '-')} needs {' or '.join(takers)}")
    return chosen
