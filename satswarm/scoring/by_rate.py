"""Scoring for a decision problem: how often an answer comes, and for what effort."""

import math

import numpy as np

from satswarm.scoring import base, plots
from satswarm.scoring.base import Row, known_mean, paired
from satswarm.scoring.sample import Budget, Sample
from satswarm.store import Record
from satswarm.support.arrays import Floats
from satswarm.support.exact import Exact
from satswarm.support.tables import number

_KEY = """The rate is verified {0}s over runs; its interval allows for repeated runs of one
instance. Mean evaluations are those of the runs that found a {0}, and leave out any engine's
work. PAR-2 is the mean effort, a run without an answer counting twice the limit."""


class ByRate(base.Scoring):
    headline = "rate"
    outcome = base.Outcome("sat", "rate", lambda rate: _percent(rate, 1))
    shared_target = True
    limits_spent = ("unknown",)
    ranking_key = (
        "Entrants are ranked by the runs answered and then by the next column, except where a "
        "paired test says otherwise. A miss counts as twice the limit."
    )

    def __init__(self, title: str, words: base.Words) -> None:
        super().__init__(title, words)
        self.key = _KEY.format(words.answer)
        self.columns = {
            "rate": lambda row: _percent(row["rate"], 1),
            "95% interval": lambda row: f"{100 * row['rate_low']:.1f}-{row['rate_high']:.1%}",
            words.constraints: lambda row: _percent(row[f"{words.constraints}_satisfied"], 2),
            "median s": lambda row: number(row["median_seconds"]),
            "PAR-2 s": lambda row: number(row["par2"]),
            f"mean {words.cost}": lambda row: number(row["mean_cost"]),
            "mean evaluations": lambda row: _count(row["mean_evaluations"]),
            "mean flips": lambda row: _count(row["mean_flips"]),
        }
        self.plots = {
            "cactus": plots.cactus,
            "distribution": plots.distribution,
            "convergence": plots.falling("false", f"mean of the fewest {words.violations}"),
        }

    def trace(self, record: Record) -> list[tuple[int, Exact]]:
        points = [(point[1], point[3]) for point in record["curve"]]
        if record["status"] in base.WITH_MODEL:
            points.append((record["evaluations"], 0))
        return points

    def add(self, sample: Sample, record: Record, steps: list[float], best: Exact) -> Row:
        if counts := [point[3] for point in record["curve"]]:
            sample.curves["false"].add(steps, counts, counts[0])
        false = record["false_clauses"] if record["status"] != "wrong" else None
        return {
            "gap": record["status"] not in base.WITH_MODEL,
            "false": false,
            "satisfied": None if false is None else 1 - false / (record["clauses"] or 1),
            "cost": record["cost"],
        }

    def measures(self, sample: Sample, time: Budget, budget: Budget) -> Row:
        median = float(np.median(sample.column("seconds")))
        # A baseline that gives up has no assignment, and a mean of the rest would flatter it.
        searched = sample.statuses["sat"] + sample.statuses["unknown"]
        counted, solved = budget.unit == "evaluations", sample.column("sat") > 0
        return {
            f"{self.words.constraints}_satisfied": known_mean(sample.column("satisfied"), searched),
            "median_seconds": median if math.isfinite(median) else None,
            "par2": None if sample.was_capped else float(time.penalized(sample).mean()),
            "mean_cost": known_mean(sample.column("cost"), 1),
            "mean_evaluations": known_mean(sample.column("evaluations")[solved], 1),
            "par2_evaluations": float(budget.penalized(sample).mean()) if counted else None,
            "mean_flips": known_mean(sample.column("flips")[solved], 1),
            "par2_flips": float(budget.penalized(sample).mean())
            if budget.unit == "flips"
            else None,
        }

    def merit(self, sample: Sample, budget: Budget) -> tuple[float, ...]:
        """Answers first, then the effort that they took, then violations."""
        unanswered = np.isinf(sample.column("seconds")).mean()
        effort = np.log(_charged(sample, budget)).mean()
        false = np.nan_to_num(sample.column("false").mean(), nan=math.inf)
        return tuple(round(float(value), 9) for value in (unanswered, effort, false))

    def ranked_by(self, sample: Sample, budget: Budget) -> Row:
        unanswered, log_effort, false = self.merit(sample, budget)
        return {
            "answered": 1 - unanswered,
            "geometric_mean": math.exp(log_effort) if budget.in_full else None,
            "mean_false": false if math.isfinite(false) else None,
        }

    def standing(self, sample: Sample, budget: Budget) -> list[Floats]:
        return [_charged(sample, budget), sample.column("false")]

    def pair(self, one: Sample, other: Sample, budget: Budget, needed: int) -> base.Pairing | None:
        efforts = paired(*(each.by_instance(_charged(each, budget)) for each in (one, other)))
        counts = paired(*(each.by_instance(each.column("false")) for each in (one, other)))
        answered = int((~np.isclose(efforts, 2.0 * budget.limit)).any(axis=1).sum())
        # Otherwise one lucky run would leave a swarm level with those far behind it.
        if len(counts) and (not answered or answered < needed <= len(counts)):
            measure, pairs, means = self.words.violations, counts, counts.mean(axis=0)
        elif len(efforts) and not budget.in_full:
            measure, pairs = "rate", efforts / budget.limit - 2
            means = -pairs.mean(axis=0)
        elif len(efforts):  # By ratio, so that no family or slow run outweighs the others.
            measure = "PAR-2" if budget.unit == "seconds" else budget.unit
            pairs = np.log(efforts)
            means = np.exp(pairs.mean(axis=0))
        else:
            return None
        return base.Pairing(measure, np.round(pairs[:, 0] - pairs[:, 1], 12), base.ratio_of(means))

    def ranking_columns(self, rows: list[Row], budget: Budget) -> base.Columns:
        """Those that rank, in the order in which they do, and then PAR-2."""
        columns = {"rate": self.columns["rate"]}
        if any(row["unsat"] for row in rows):
            columns["answered"] = lambda row: _percent(row["answered"], 1)
        unit, text, par2 = budget.unit, _count, f"par2_{budget.unit}"
        if unit == "seconds":
            unit, text, par2 = "s", number, "par2"
        has_efforts = budget.in_full and any(row["answered"] for row in rows)
        if has_efforts:
            columns[f"geometric mean {unit}"] = lambda row: (
                "level at " * bool(row["levelled"]) + text(row["geometric_mean"])
            )
        missing = [row for row in rows if not row["answered"] or not has_efforts]
        if len(missing) > 1 and any(row["mean_false"] for row in missing):
            columns[self.words.violations] = lambda row: number(row["mean_false"])
        if has_efforts:
            columns[f"PAR-2 {unit}"] = lambda row: text(row[par2])
        return columns


def _charged(sample: Sample, budget: Budget) -> Floats:
    """Each run's PAR-2. Where the limits differ, every answer counts the same."""
    if budget.in_full:
        return budget.penalized(sample)
    return np.where(np.isfinite(sample.column("seconds")), 1.0, 2.0) * budget.limit


def _percent(share: float | None, digits: int) -> str:
    return "-" if share is None else f"{base.short_of_one(share, digits + 2):.{digits}%}"


def _count(value: float | None) -> str:
    return "-" if value is None else f"{value:,.0f}"
