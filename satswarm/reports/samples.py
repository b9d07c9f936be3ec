"""Fold a batch's records into a few numbers for each run, leaving models and curves on disk."""

import math
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from satswarm.store import Record
from satswarm.support.arrays import Floats

_GRID_POINTS = 80
_SHORTEST_TIME = 1e-4
_MOST_MESSAGES = 20


class Entrant(NamedTuple):
    solver: str
    refine: str | None
    variant: str

    @property
    def name(self) -> str:
        return f"{self.solver}[{self.variant}]" if self.variant else self.solver

    @property
    def label(self) -> str:
        """The refiner is always named, so that no figure passes for the bare swarm's."""
        if self.refine is None:
            return self.name
        return f"{self.name} alone" if self.refine == "none" else f"{self.name}+{self.refine}"


class Sample:
    """One entrant's runs on one family. A value that a run lacks is NaN."""

    def __init__(self, grid: Floats) -> None:
        self.statuses: Counter[str] = Counter()
        self._columns: defaultdict[str, array[float]] = defaultdict(lambda: array("d"))
        self._grid = grid
        self._curve_sum = np.zeros(len(grid))
        self._curves = 0
        self._first_seconds = math.inf

    def add(self, instance: int, record: Record, status: str) -> None:
        self.statuses[status] += 1
        false = record["false_clauses"] if status != "wrong" else None
        row = {
            "instance": instance,
            "sat": status == "sat",
            "seconds": record["seconds"] if status in ("sat", "unsat") else math.inf,
            "false": false,
            "satisfied": None if false is None else 1 - false / (record["clauses"] or 1),
            "cost": record["cost"],
        }
        for name, value in row.items():
            self._columns[name].append(math.nan if value is None else value)
        if record["curve"]:
            curve = np.array(record["curve"])
            latest = np.maximum(curve[:, 0].searchsorted(self._grid, "right") - 1, 0)
            self._curve_sum += curve[latest, 3]
            self._curves += 1
            self._first_seconds = min(self._first_seconds, curve[0, 0])

    def column(self, name: str) -> Floats:
        """In `seconds`, a run without an answer is infinite."""
        return np.array(self._columns[name])

    def by_instance(self, values: Floats) -> dict[int, float]:
        """The mean of `values`, one for each run, over each instance's runs."""
        instances, places = np.unique(self.column("instance").astype(int), return_inverse=True)
        means = np.bincount(places, values) / np.bincount(places)
        return dict(zip(instances.tolist(), means.tolist(), strict=True))

    def mean_curve(self) -> tuple[Floats, Floats] | None:
        """Seconds, and the mean of the fewest false clauses by then."""
        if not self._curves:
            return None
        first = max(int(self._grid.searchsorted(self._first_seconds)) - 1, 0)
        return self._grid[first:], self._curve_sum[first:] / self._curves


class Samples:
    """`of[family][entrant]`, both in the batch's order. `messages` tells of the first faults."""

    def __init__(self, manifest: dict[str, Any], satisfiable: set[str]) -> None:
        """`satisfiable` holds the digests with a verified model: an `unsat` there is wrong."""
        settings = manifest["settings"]
        self.limit: float = settings["time_limit"]
        self.entrants = [_entrant(each) for each in settings["contenders"]]
        self.messages: dict[str, None] = {}
        self._share = len(self.entrants) * settings["runs"]
        self._seen = bytearray(self._share * len(manifest["instances"]))
        self._satisfiable = satisfiable
        grid = np.geomspace(min(_SHORTEST_TIME, self.limit / 10), self.limit, _GRID_POINTS)
        self.of = {
            family: {entrant: Sample(grid) for entrant in self.entrants}
            for family in dict.fromkeys(each["family"] for each in manifest["instances"])
        }

    @property
    def missing(self) -> int:
        return self._seen.count(0)

    def add_all(self, records: Iterable[Record]) -> None:
        for record in records:
            if self._seen[record["number"]]:
                continue
            self._seen[record["number"]] = 1
            status, message, entrant = record["status"], record["message"], _entrant(record)
            if status == "unsat" and record["sha256"] in self._satisfiable:
                status, message = "wrong", "it claims unsatisfiability, and a model is known"
            self.of[record["family"]][entrant].add(record["number"] // self._share, record, status)
            if message and len(self.messages) < _MOST_MESSAGES:
                kind = status if status in ("error", "wrong") else "warning"
                if not message.startswith(record["instance"]):
                    message = f"{record['instance']}: {entrant.label}: {message}"
                self.messages[f"{kind}: {message}"] = None


def _entrant(fields: dict[str, Any]) -> Entrant:
    return Entrant(fields["solver"], fields["refine"], fields["variant"])
