"""Fold a batch's records into samples, leaving models and curves on disk."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from satswarm.reports.entrants import Entrant, entrant_of
from satswarm.reports.sample import Sample
from satswarm.store import Record
from satswarm.support.arrays import Floats

ALL_FAMILIES = "(all)"

_GRID_POINTS = 160
_MOST_MESSAGES = 20
_WITH_MODEL = ("sat", "optimum")
# For each kind of effort: its place in a curve's points, the least that counts, the least drawn.
_EFFORTS = {"seconds": (0, 1e-9, 1e-4), "evaluations": (1, 1, 1)}

Scope = dict[Entrant, Sample]


class Budget(NamedTuple):
    """`unit` is seconds or evaluations."""

    unit: str
    limit: float

    def penalized(self, sample: Sample) -> Floats:
        """Each run's effort, one without an answer counting twice the limit."""
        spent, least = sample.column(self.unit), _EFFORTS[self.unit][1]
        return np.where(np.isfinite(spent), np.maximum(spent, least), 2 * self.limit)


def best_costs(records: Iterable[Record], maxsat: bool) -> dict[str, int]:
    """For each digest with a verified model, the least cost of one."""
    best: dict[str, int] = {}
    for record in records:
        if record["status"] in _WITH_MODEL:
            cost = record["cost"] if maxsat else 0
            best[record["sha256"]] = min(cost, best.get(record["sha256"], cost))
    return best


class Samples:
    """`of[family][entrant]`, both in the batch's order. `messages` tells of the first faults.

    `cut_short` counts the runs that another limit ended before their evaluations were spent.
    """

    def __init__(self, manifest: dict[str, Any], best: dict[str, int]) -> None:
        settings = manifest["settings"]
        self.maxsat: bool = settings["maxsat"]
        self.entrants = [entrant_of(each) for each in settings["contenders"]]
        self.time = Budget("seconds", settings["time_limit"])
        self._most_evaluations: int | None = settings["max_evaluations"]
        self.budget = self.budget_for(self.entrants)
        self.messages: dict[str, None] = {}
        self.cut_short = 0
        self._share = len(self.entrants) * settings["runs"]
        self._seen = bytearray(self._share * len(manifest["instances"]))
        self._best = best
        unit, limit = self.budget
        grid = np.geomspace(min(_EFFORTS[unit][2], limit / 10), float(limit), _GRID_POINTS)
        self.of = {
            family: {entrant: Sample(grid) for entrant in self.entrants}
            for family in dict.fromkeys(each["family"] for each in manifest["instances"])
        }

    @property
    def missing(self) -> int:
        return self._seen.count(0)

    def budget_for(self, entrants: Iterable[Entrant]) -> Budget:
        """Evaluations, where they are bounded and are all the work that these entrants do."""
        if self._most_evaluations and all(each.works_by_evaluations for each in entrants):
            return Budget("evaluations", self._most_evaluations)
        return self.time

    def scopes(self) -> list[tuple[str, Scope]]:
        """Each family, and all together if there are several; only the entrants that have runs."""
        scopes = list(self.of.items())
        if len(scopes) > 1:
            pooled = {e: Sample.pooled(of[e] for of in self.of.values()) for e in self.entrants}
            scopes.append((ALL_FAMILIES, pooled))
        return [(name, {e: s for e, s in of.items() if s.statuses}) for name, of in scopes]

    def add_all(self, records: Iterable[Record]) -> None:
        for record in records:
            if self._seen[record["number"]]:
                continue
            self._seen[record["number"]] = 1
            status, message, entrant = record["status"], record["message"], entrant_of(record)
            if refutation := self._refutation(record):
                status, message = "wrong", refutation
            self._add(record, status, entrant)
            if message and len(self.messages) < _MOST_MESSAGES:
                kind = status if status in ("error", "wrong") else "warning"
                if not message.startswith(record["instance"]):
                    message = f"{record['instance']}: {entrant.label}: {message}"
                self.messages[f"{kind}: {message}"] = None

    def _refutation(self, record: Record) -> str | None:
        best = self._best.get(record["sha256"])
        if record["status"] == "unsat" and best is not None:
            return "it claims unsatisfiability, and a model is known"
        if record["status"] == "optimum" and record["cost"] != best:
            return f"it claims that cost {record['cost']} is optimal, and {best} is known"
        return None

    def _add(self, record: Record, status: str, entrant: Entrant) -> None:
        sample = self.of[record["family"]][entrant]
        answered = status in (*_WITH_MODEL, "unsat")
        values = {
            "instance": record["number"] // self._share,
            "variables": record.get("variables"),
            "sat": status in _WITH_MODEL,
            **{unit: record.get(unit) if answered else math.inf for unit in _EFFORTS},
        }
        add_curves = self._add_costs if self.maxsat else self._add_false_clauses
        steps = [point[_EFFORTS[self.budget.unit][0]] for point in record["curve"]]
        sample.add(status, values | add_curves(sample, record, status, steps))
        unit, limit = self.budget_for([entrant])
        if unit == "evaluations" and (status == "unknown" or (self.maxsat and status == "sat")):
            self.cut_short += record[unit] < limit

    def _add_false_clauses(
        self, sample: Sample, record: Record, status: str, steps: list[float]
    ) -> dict[str, Any]:
        if counts := [point[3] for point in record["curve"]]:
            sample.curves["false"].add(steps, counts, counts[0])
        false = record["false_clauses"] if status != "wrong" else None
        satisfied = None if false is None else 1 - false / (record["clauses"] or 1)
        return {"false": false, "satisfied": satisfied, "cost": record["cost"]}

    def _add_costs(
        self, sample: Sample, record: Record, status: str, steps: list[float]
    ) -> dict[str, Any]:
        """`gap` is 1 less the score, from whole numbers, so that huge costs stay distinct."""
        if status not in _WITH_MODEL:
            sample.curves["score"].add([], [], 0)
            return {"gap": 1, "cost": None, "found": None}
        best, costs = self._best[record["sha256"]], [point[2] for point in record["curve"]]
        sample.curves["score"].add(steps, [(1 + best) / (1 + cost) for cost in costs], 0)
        sample.curves["excess"].add(steps, [cost - best for cost in costs], math.nan)
        gap = (record["cost"] - best) / (1 + record["cost"])
        return {"gap": gap, "cost": record["cost"], "found": record["curve"][-1][0]}
