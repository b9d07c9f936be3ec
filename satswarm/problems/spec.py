"""What batches, tuning and reports ask of a problem. `--help` reads it, so it imports little."""

import importlib
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

# It stands in the name of a swarm whose figures are those of CDCL too.
WITH_CDCL = "with CDCL"


class FileType(NamedTuple):
    """Files are told by a pattern for their `suffixes`, or for their `opening` past comments."""

    title: str
    suffixes: str
    opening: bytes


class Option(NamedTuple):
    """A switch that is off by default or, with a `metavar`, an optional whole number from 1.

    A switch with a `mark` adds that to the name of each swarm, so batches may differ in it.
    """

    help: str
    metavar: str | None = None
    mark: str = ""


class ProblemSpec(NamedTuple):
    """`keyword` chooses the problem, in Python and as a flag; the default problem has none.

    `search` is the module that runs a swarm. `slots` stand for the file in a program's command.
    `options` are the problem's own settings of a batch.
    """

    name: str
    title: str
    keyword: str
    help: str
    files: FileType
    refiners: Sequence[str]
    search: str
    slots: Sequence[str] = ("{}",)
    options: Mapping[str, Option] = {}
    takes_pysat: bool = False

    def marks(self, options: Mapping[str, Any]) -> list[str]:
        return [own.mark for name, own in self.options.items() if own.mark and options[name]]

    @property
    def runs(self) -> Any:
        """The problem's subclass of `Runs`."""
        return self.module("batch").RUNS

    def module(self, name: str) -> Any:
        """A module of the problem's folder, imported only now: `batch`, `scoring` or the search."""
        return importlib.import_module(f"satswarm.problems.{self.name}.{name}")
