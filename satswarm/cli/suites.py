"""What `cover` and `coverage` share."""

from typing import TYPE_CHECKING, Any

import click

from satswarm.cli import options
from satswarm.cli.console import ENDINGS, comment
from satswarm.support.wording import counted

if TYPE_CHECKING:
    from satswarm.problems.sat.covering.results import Measure
    from satswarm.problems.sat.covering.task import Task

INCOMPLETE = 40
_ENDINGS = ENDINGS | {"bound": "the bound was met", "stall": "the search had stalled"}


def begin(
    file: str, suite: str | None, is_silent: bool, given: dict[str, Any], out: str | None = None
) -> "Task":
    """Check the arguments, read the formula, and say what is to be covered."""
    from satswarm.problems.sat.covering.results import TUPLE_NAMES
    from satswarm.problems.sat.covering.task import Task
    from satswarm.support.figures import format_of

    if given["plot"]:
        format_of(given["plot"])
    if file == suite == "-":
        raise click.UsageError("only one of the two files can be standard input")
    for source in filter(None, (file, suite)):
        options.check_outputs(source, out, given["plot"])
    formula = options.read_formula(file, given["lenient"])
    names = "strength", "variables", "assumptions", "seed", "time_limit", "threads"
    task = Task(formula, forbidden=None, **{name: given[name] for name in names})
    if not is_silent:
        covered = f"{len(task.variables)} of {counted(formula.num_variables, 'variable')}"
        tuples = f"{TUPLE_NAMES[task.strength]}s"
        comment(f"{file}: the {tuples} of {covered} ({task.choice}), seed {task.seed}")
    return task


def say_ending(found: "Measure") -> None:
    ending = f": {_ENDINGS[found.stopped_by]}" if found.stopped_by in _ENDINGS else ""
    comment(f"{found.seconds:.3f} s{ending}")


def as_dict(found: "Measure", *more: str) -> dict[str, Any]:
    names = "status", "complete", "coverage", "covered", "possible", "undecided", "strength"
    ending = "stopped_by", "clash", "seed", "seconds", "variables", "curve"
    return {name: getattr(found, name) for name in (*names, *more, *ending)}
