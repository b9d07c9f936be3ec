"""Fold a batch's records into samples, leaving models and curves on disk."""

import math
from collections.abc import Collection

from satswarm.reports.entrants import Entrant, entrant_of
from satswarm.reports.joining import Batches
from satswarm.scoring.base import WITH_MODEL, Scoring
from satswarm.scoring.sample import Budget, Sample
from satswarm.store import Record
from satswarm.support.exact import Exact, text

ALL_FAMILIES = "(all)"

_MOST_MESSAGES = 20
# A run may keep this little of its time back for the check of its answer.
_NEARLY_ALL = 0.9
_UNITS = ("seconds", "evaluations")

Scope = dict[Entrant, Sample]


class Samples:
    """`of[family][entrant]`, both in the batch's order. `messages` tells of the first faults,
    and `untold` counts the runs with others.

    `capped` are the entrants of which a count ended some run before its time was up.
    `cut_short` counts the runs that another limit ended before their evaluations were spent,
    and `missing` those that are still to do.
    """

    def __init__(self, batches: Batches, scoring: Scoring) -> None:
        settings = batches.settings
        self.scoring = scoring
        self.entrants = list(batches.entrants)
        self.time = Budget("seconds", settings["time_limit"])
        self._most_evaluations: int | None = settings["max_evaluations"]
        self._counts_generations = settings["max_generations"] is not None
        self.capped: dict[Entrant, None] = {}
        self._best: dict[str, Exact] = {}
        for _, record in batches.runs():
            if record["status"] in WITH_MODEL:
                cost, digest = scoring.cost(record), record["sha256"]
                self._best[digest] = min(cost, self._best.get(digest, cost))
            if self._was_capped(record):
                self.capped[entrant_of(record)] = None
        self.budget = self.budget_for(self.entrants)
        self.messages: dict[str, None] = {}
        self.cut_short = self.untold = 0
        self.missing = batches.total
        grid = self.budget.grid()
        self.of = {
            family: {entrant: Sample(grid) for entrant in self.entrants}
            for family in dict.fromkeys(each["family"] for each in batches.instances)
        }
        for place, record in batches.runs():
            if refutation := self._refutation(record):
                record |= {"status": "wrong", "message": refutation}
            self._add(place, record)
            self._note(record)

    def budget_for(self, entrants: Collection[Entrant]) -> Budget:
        """Evaluations, where they are bounded and are all the work that these entrants do."""
        if self._most_evaluations and all(each.works_by_evaluations for each in entrants):
            return Budget("evaluations", self._most_evaluations)
        return self.time._replace(in_full=self.capped.keys().isdisjoint(entrants))

    def scopes(self) -> list[tuple[str, Scope]]:
        """Each family, and all together if there are several; only the entrants that have runs."""
        scopes = list(self.of.items())
        if len(scopes) > 1:
            pooled = {e: Sample.pooled(of[e] for of in self.of.values()) for e in self.entrants}
            scopes.append((ALL_FAMILIES, pooled))
        return [(name, {e: s for e, s in of.items() if s.statuses}) for name, of in scopes]

    def _was_capped(self, record: Record) -> bool:
        if not record["refine"] or record["status"] not in self.scoring.limits_spent:
            return False
        most = self._most_evaluations
        by_count = self._counts_generations or (most and (record["evaluations"] or 0) >= most)
        return bool(by_count and record["seconds"] < _NEARLY_ALL * self.time.limit)

    def _note(self, record: Record) -> None:
        if message := record["message"]:
            kind = record["status"] if record["status"] in ("error", "wrong") else "warning"
            if not message.startswith(record["instance"]):
                message = f"{record['instance']}: {entrant_of(record).label}: {message}"
            if len(self.messages) < _MOST_MESSAGES:
                self.messages[f"{kind}: {message}"] = None
            elif f"{kind}: {message}" not in self.messages:
                self.untold += 1

    def _refutation(self, record: Record) -> str | None:
        if (best := self._best.get(record["sha256"])) is None:
            return None
        if record["status"] == "unsat":
            return f"it claims unsatisfiability, and a {self.scoring.words.answer} is known"
        if record["status"] == "optimum" and self.scoring.cost(record) != best:
            return f"it claims that cost {record['cost']} is optimal, and {text(best)} is known"
        return None

    def _add(self, place: int, record: Record) -> None:
        self.missing -= 1
        entrant = entrant_of(record)
        sample, status = self.of[record["family"]][entrant], record["status"]
        answered = status in (*WITH_MODEL, "unsat")
        values = {
            "instance": place,
            "variables": record.get("variables"),
            "sat": status in WITH_MODEL,
            "spent": record["seconds"],
            "capped": self._was_capped(record),
            **{unit: record.get(unit) if answered else math.inf for unit in _UNITS},
        }
        steps, best = self.budget.steps(record["curve"]), self._best.get(record["sha256"], 0)
        sample.add(status, values | self.scoring.add(sample, record, steps, best))
        unit, limit, _ = self.budget_for([entrant])
        if unit == "evaluations" and status in self.scoring.limits_spent:
            self.cut_short += record[unit] < limit
