"""Fold a batch's records into samples, leaving models and curves on disk."""

import math
from collections import defaultdict
from collections.abc import Collection

from satswarm.errors import SettingsError
from satswarm.reports.entrants import Entrant, entrant_of
from satswarm.reports.joining import Batches
from satswarm.reports.levelling import Scope, marks_of, spread_marks
from satswarm.reports.names import EFFORTS
from satswarm.scoring.base import WITH_MODEL, Scoring
from satswarm.scoring.sample import Budget, Sample
from satswarm.store import Record
from satswarm.support.exact import Exact, text

ALL_FAMILIES = "(all)"

_MOST_MESSAGES = 20
# A run may keep this little of its time back for the check of its answer.
_NEARLY_ALL = 0.9


class Samples:
    """`of[family][entrant]`, both in the batch's order.

    `budget` ranks the entrants. Plots have the `axis`, which is the same unless an `effort` is
    named, and show the entrants that are `plotted`: those whose work it counts.
    `messages` tells of the first faults, and `untold` counts the runs with others.
    `capped` are the entrants of which a count ended some run before its time was up.
    `cut_short` counts the runs that another limit ended before their count was spent, and `missing`
    those that are still to do. `satisfiable` and `refuted` are places of instances. They, and the
    best known costs, also count the runs of solvers that the report leaves out.
    """

    def __init__(self, batches: Batches, scoring: Scoring, effort: str | None = None) -> None:
        self._settings, self.scoring = batches.settings, scoring
        self.entrants = list(batches.entrants)
        self.time = Budget("seconds", self._settings["time_limit"])
        self.capped: dict[Entrant, None] = {}
        self._best: dict[str, Exact] = {}
        # For each kind of count, the entrants whose work it measures, and their longest run.
        self._longest: defaultdict[str, dict[Entrant, int]] = defaultdict(dict)
        claimed: set[str] = set()
        for _, record in batches.runs(of_every_solver=True):
            if record["status"] in WITH_MODEL:
                cost, digest = scoring.cost(record), record["sha256"]
                self._best[digest] = min(cost, self._best.get(digest, cost))
            elif record["status"] == "unsat":
                claimed.add(record["sha256"])
            if entrant_of(record) in batches.entrants:
                self._survey(record)
        self.satisfiable, self.refuted = (
            [place for place, each in enumerate(batches.instances) if each["sha256"] in digests]
            for digests in (self._best, claimed - self._best.keys())
        )
        self.budget = self.axis = self.budget_for(self.entrants)
        self.plotted = self.entrants
        if effort == "seconds":
            self.axis = self.time
        elif effort:
            self._plot_by(effort)
        self.messages: dict[str, None] = {}
        self.cut_short = self.untold = 0
        self.missing = batches.total
        grid = self.axis.grid()
        self.of = {
            family: {entrant: Sample(grid) for entrant in self.entrants}
            for family in dict.fromkeys(each["family"] for each in batches.instances)
        }
        for place, record in batches.runs():
            if refutation := self._refutation(record):
                record |= {"status": "wrong", "message": refutation}
            self._add(place, record)
            self._note(record)
        for scope in self.of.values():
            for sample in scope.values():
                spread_marks(sample)

    def budget_for(self, entrants: Collection[Entrant]) -> Budget:
        """A count, where that is bounded and is all the work that these entrants do."""
        evaluations, flips = (self._settings[f"max_{unit}"] for unit in ("evaluations", "flips"))
        if evaluations and all(each.works_by_evaluations for each in entrants):
            return Budget("evaluations", evaluations)
        if flips and all(
            each in self._longest["flips"] and each.works_by_flips for each in entrants
        ):
            return Budget("flips", flips)
        return self.time._replace(in_full=self.capped.keys().isdisjoint(entrants))

    def whole(self, entrant: Entrant) -> Sample:
        """Its runs on every family."""
        return Sample.pooled(of[entrant] for of in self.of.values())

    def scopes(self) -> list[tuple[str, Scope]]:
        """Each family, and all together if there are several; only the entrants that have runs."""
        scopes = list(self.of.items())
        if len(scopes) > 1:
            scopes.append((ALL_FAMILIES, {each: self.whole(each) for each in self.entrants}))
        return [(name, {e: s for e, s in of.items() if s.statuses}) for name, of in scopes]

    def _survey(self, record: Record) -> None:
        entrant = entrant_of(record)
        if self._was_capped(record):
            self.capped[entrant] = None
        unit = "evaluations" if entrant.works_by_evaluations else "flips"
        if (spent := record.get(unit)) is not None:
            self._longest[unit][entrant] = max(spent, self._longest[unit].get(entrant, 1))

    def _plot_by(self, unit: str) -> None:
        if not (longest := self._longest[unit]):
            raise SettingsError(f"no solver in this batch has its work counted in {unit}")
        self.plotted = [each for each in self.entrants if each in longest]
        self.axis = Budget(unit, max(longest.values()))

    def _was_capped(self, record: Record) -> bool:
        if record["status"] not in self.scoring.limits_spent:
            return False
        by_count = record["refine"] and self._settings["max_generations"] is not None
        for unit in ("evaluations", "flips"):
            most = self._settings[f"max_{unit}"]
            by_count = by_count or (most and (record.get(unit) or 0) >= most)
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
            "clauses": record.get("clauses"),
            "sat": status in WITH_MODEL,
            "unsat": status == "unsat",
            "capped": self._was_capped(record),
            **marks_of(record, answered and self.scoring.shared_target),
            **{unit: record.get(unit) if answered else math.inf for unit in EFFORTS},
            **{f"spent {unit}": record.get(unit) for unit in EFFORTS},
        }
        axis = self.axis if entrant in self.plotted else self.time
        steps, best = axis.steps(record["curve"]), self._best.get(record["sha256"], 0)
        sample.add(status, values | self.scoring.add(sample, record, steps, best))
        unit, limit, _ = self.budget_for([entrant])
        if unit != "seconds" and status in self.scoring.limits_spent:
            self.cut_short += record[unit] < limit
