"""What a run gives back."""

from dataclasses import InitVar, dataclass, field, fields
from typing import TYPE_CHECKING, Any

from satswarm.cnf.annotations import Annotations
from satswarm.cnf.answers import Status
from satswarm.search.plan import Progress
from satswarm.search.result import AlwaysTrue

if TYPE_CHECKING:
    from satswarm.problems.sat.clash import Clash

_MOST_POINTS = 1024


@dataclass(frozen=True)
class Result(AlwaysTrue):
    """`model` is set only when PySAT has accepted it. docs/python.md explains each field."""

    status: Status
    model: list[int] | None = field(repr=False)
    assignment: list[int] | None = field(repr=False)
    false_clauses: int | None
    seconds: float = field(compare=False)
    seed: int
    solver: str
    refine: str
    params: dict[str, Any] = field(repr=False)
    found_by: str | None
    stopped_by: str
    cost: float | None
    generations: int
    evaluations: int
    flips: int
    flow_steps: int
    history: list[Progress] = field(repr=False)
    steering_steps: int = 0
    clash: "Clash | None" = None
    # No field, so that `dataclasses.asdict` gives only plain values.
    _annotations: InitVar[Annotations | None] = None

    def __post_init__(self, annotations: Annotations | None) -> None:
        vars(self)["_annotations"] = annotations

    def by_name(self) -> dict[str, bool] | None:
        """The `model`, with each variable under its name, or else under its number."""
        annotations: Annotations = vars(self).get("_annotations") or Annotations((), 0)
        return None if self.model is None else annotations.names.values_in(self.model)

    def to_dict(self) -> dict[str, Any]:
        """What `satswarm solve --json` prints: every field but `history`."""
        return {f.name: getattr(self, f.name) for f in fields(self) if f.name != "history"}


def unstarted(seed: int, solver: str, refine: str) -> Result:
    """The result of a run that was interrupted while its file was read or its kernels compiled."""
    nothing = dict.fromkeys(("model", "assignment", "false_clauses", "found_by", "cost"))
    counts = dict.fromkeys(("seconds", "generations", "evaluations", "flips", "flow_steps"), 0)
    rest: dict[str, Any] = {**nothing, **counts, "params": {}, "history": []}
    return Result(
        "unknown", seed=seed, solver=solver, refine=refine, stopped_by="interrupt", **rest
    )


class History:
    """Keeps evenly spaced generations and the latest one, in bounded memory."""

    def __init__(self) -> None:
        # The first population as it was before a refiner's first round, which often ends the run.
        self.unrefined: list[Progress] = []
        self._kept: list[Progress] = []
        self._latest: Progress | None = None
        self._stride = 1

    def add(self, progress: Progress) -> None:
        self._latest = progress
        if progress.generation == len(self._kept) * self._stride:
            self._kept.append(progress)
            if len(self._kept) == _MOST_POINTS:
                del self._kept[1::2]
                self._stride *= 2

    def points(self) -> list[Progress]:
        if self._latest is None:
            return []
        earlier = [point for point in self._kept if point.generation < self._latest.generation]
        return [*self.unrefined, *earlier, self._latest]
