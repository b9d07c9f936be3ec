"""Scoring for an optimisation problem: how near each run comes to the best known cost."""

import math

import numpy as np

from satswarm.scoring import base, plots
from satswarm.scoring.base import Row, known_mean, paired
from satswarm.scoring.sample import Budget, Sample
from satswarm.store import Record
from satswarm.support.arrays import Floats
from satswarm.support.exact import Exact, from_json
from satswarm.support.tables import number


class ByCost(base.Scoring):
    """A run scores (1 + best) / (1 + cost)."""

    headline = "score"
    shared_target = False
    limits_spent = ("unknown", "sat")
    ranking_key = "Entrants are ranked by their score, except where a paired test says otherwise."

    def __init__(self, title: str, words: base.Words, key: str) -> None:
        super().__init__(title, words)
        self.key = key
        self.outcome = base.Outcome("cost", f"mean {words.cost}", _in_full)
        self.columns = {
            "optimum": lambda row: str(row["optimum"]),
            "best": lambda row: str(row["best"]),
            "score": lambda row: f"{base.short_of_one(row['score'], 4):.4f}",
            self.outcome.heading: lambda row: _in_full(row["mean_cost"]),
            "s to best": lambda row: number(row["mean_seconds_to_best"]),
        }
        self.plots = {
            "cost": plots.falling("excess", f"mean {words.cost} above the best known"),
            "score": plots.score,
            "cactus": plots.scores_in_order,
        }

    def cost(self, record: Record) -> Exact:
        cost: Exact = from_json(record["cost"])
        return cost

    def trace(self, record: Record) -> list[tuple[int, Exact]]:
        return [(point[1], from_json(point[2])) for point in record["curve"]]

    def add(self, sample: Sample, record: Record, steps: list[float], best: Exact) -> Row:
        """`gap` comes from exact numbers, so that huge costs stay distinct."""
        if record["status"] not in base.WITH_MODEL:
            sample.curves["score"].add([], [], 0)
            return {"gap": 1, "cost": None, "found": None}
        cost, costs = self.cost(record), [cost for _, cost in self.trace(record)]
        sample.curves["score"].add(steps, [(1 + best) / (1 + each) for each in costs], 0)
        sample.curves["excess"].add(steps, [each - best for each in costs], math.nan)
        return {"gap": (cost - best) / (1 + cost), "cost": cost, "found": record["curve"][-1][0]}

    def measures(self, sample: Sample, time: Budget, budget: Budget) -> Row:
        gaps = sample.column("gap")
        return {
            "score": 1 - float(gaps.mean()),
            "best": int((gaps == 0).sum()),
            "optimum": sample.statuses["optimum"],
            "mean_cost": known_mean(sample.column("cost"), len(gaps)),
            "mean_seconds_to_best": known_mean(sample.column("found"), 1),
        }

    def merit(self, sample: Sample, budget: Budget) -> tuple[float, ...]:
        return (float(sample.column("gap").mean()),)

    def standing(self, sample: Sample, budget: Budget) -> list[Floats]:
        return [sample.column("gap")]

    def pair(self, one: Sample, other: Sample, budget: Budget, needed: int) -> base.Pairing | None:
        gaps = paired(*(each.by_instance(each.column("gap")) for each in (one, other)))
        if not len(gaps):
            return None
        differences = gaps[:, 0] - gaps[:, 1]
        differences[np.isclose(gaps[:, 0], gaps[:, 1], rtol=1e-12, atol=0)] = 0
        return base.Pairing("score", differences, base.ratio_of(1 - gaps.mean(axis=0)))

    def ranking_columns(self, rows: list[Row], budget: Budget) -> base.Columns:
        return {name: self.columns[name] for name in ("score", self.outcome.heading)}


def _in_full(cost: float | None) -> str:
    """Good solvers differ only in the last digits."""
    if cost is None:
        return "-"
    if cost < 1:  # Decimal weights can be tiny.
        return number(cost) if cost else "0.0"
    return f"{cost:,.1f}" if cost < 1e14 else f"{cost:.6e}"
