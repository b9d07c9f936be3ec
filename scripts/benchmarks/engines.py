"""Leave each row of `shares.TABLE` out in turn, on formulas that it is meant for.

A run is measured by the work that the engines count, so the machine's speed does not matter.
"""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import numpy as np
from publishing import table_of

import satswarm
from benchmarks.bench import Bench, Tables, duration, verdict
from benchmarks.race import FIRST_SEED, RESAMPLES
from benchmarks.sat_families import scrambled
from satswarm.engines import learning, shares
from satswarm.engines.portfolio import Portfolio
from satswarm.support.resources import core_count
from satswarm.support.tables import number


class Trial(NamedTuple):
    """`starts` pick files by their names. Each file gets the `seeds`.

    The `limit` is in nominal seconds. With no model in reach, false clauses judge a run.
    """

    family: str
    starts: tuple[str, ...] = ()
    limit: float = 2
    seeds: int = 8
    solver: str = "icala"
    by_false_clauses: bool = False


class Side(NamedTuple):
    """What a run goes without. `row` is a place in the table."""

    row: int | None = None
    refine: str = "auto"
    learned_share: float = learning.LEARNED_SHARE


# For each engine, a trial for each of its rows, in the table's order.
_TRIALS = {
    "ants": (
        Trial("fresh-3sat", ("400", "600"), seeds=2),
        Trial("fresh-5sat1000", seeds=2),
        Trial("fresh-flat200", seeds=8),
        Trial("fresh-3sat2450", ("ants",), 4, 40),
    ),
    "walk": (
        Trial("fresh-5sat4000", seeds=4),
        Trial("fresh-small-parts", seeds=4),
        Trial("fresh-5+6sat", seeds=30),
        Trial("fresh-two-parts", limit=5, by_false_clauses=True),
        Trial("fresh-mixed-signs", seeds=30),
        Trial("fresh-3sat2450", ("walk",), 4, 20),
        Trial("fresh-nae-3", limit=4),
    ),
    "surveys": (
        Trial("uniform-10000-4.2", seeds=3),
        Trial("fresh-3sat3000", ("9000", "9001", "9002", "9003"), seeds=4),
        Trial("fresh-3sat3000", ("9014", "9015", "9020"), 4, 4),
    ),
    "beliefs": (Trial("hidden", ("fla-6",), 1, 2), Trial("fresh-planted2000", seeds=3)),
    "flow bold": (Trial("fresh-planted200", (), 1, 2), Trial("fresh-planted-6sat", seeds=4)),
    "annealing": (
        Trial("fresh-3sat5000-dense", limit=1, by_false_clauses=True),
        Trial("fresh-3sat10000-dense", limit=1, by_false_clauses=True),
        Trial("fresh-2+3sat", by_false_clauses=True),
    ),
    "choice 3": (Trial("fresh-3col3000", seeds=3),),
    "choice 5": (
        Trial("fresh-hypergraph", by_false_clauses=True),
        Trial("fresh-4col3000", seeds=4),
    ),
    "choice 8": (Trial("fresh-puzzles", ("all-interval",), seeds=40),),
    "transfer bold": (
        Trial("competition", ("Break_08",), seeds=60),
        Trial("industrial", ("qg5-11",), seeds=500),
    ),
    "transfer gentle": (
        Trial("crafted", ("Steiner",), 5, 16),
        Trial("fresh-puzzles", ("quasigroup",), 5, 110),
        Trial("fresh-3sat", ("600-9016",), 4, 60, "restart"),
    ),
    "weighted 30": (Trial("competition", ("stable",), 4),),
    "one weighted": (
        Trial("competition", ("Folkman-175", "Folkman-180"), 3),
        Trial("fresh-nae-3+5", limit=3, seeds=6),
    ),
    "conflict walk": (Trial("competition", ("frb", "rbsat"), 3, 4),),
    "decoding": (Trial("competition", ("mdp-28",), 1), Trial("fresh-parities", (), 1, 4)),
    "unit walk": (Trial("fresh-puzzles", ("factoring",), seeds=16), Trial("crafted", ("3bitadd",))),
    "symmetric walk": (
        Trial("crafted", ("Green-18",), 5),
        Trial("fresh-puzzles", ("ramsey",), seeds=30),
    ),
    "circuit walk": (Trial("crafted", ("MM-23-2-2-2-2-D",), 10),),
}


def measure(bench: Bench) -> Tables:
    comparisons = list(_comparisons())  # A row without a trial is refused before anything runs.
    with ProcessPoolExecutor(core_count(), multiprocessing.get_context("spawn")) as pool:
        rows = [[*label, *_compared(bench, pool, *rest)] for label, *rest in comparisons]
    headings = ["left out", "of", "formulas", "runs", "with it", "without it", "ratio", "met"]
    yield "engines", table_of(headings, rows, 3)


def _comparisons() -> Iterator[tuple[tuple[str, str], Trial, Side, Side]]:
    engines = [row.engine for row in shares.TABLE]
    for engine in dict.fromkeys(engines):
        places = [place for place, each in enumerate(engines) if each == engine]
        if len(places) != len(trials := _TRIALS.get(engine, ())):
            raise LookupError(f"name formulas for each of the {len(places)} rows of {engine}")
        for place, trial in zip(places, trials, strict=True):
            row = shares.TABLE[place]
            yield (f"{engine} ({row.share})", _named(row.kinds)), trial, Side(), Side(place)
    ants = Side(refine="ants"), Side(refine="lone-ants")
    yield ("trails", ""), Trial("fresh-3sat", seeds=2), *ants
    yield ("learning", ""), Trial("structured", seeds=3), Side(), Side(learned_share=0)


def _named(kinds: shares.Kind) -> str:
    if kinds == shares.Kind.RANDOM | shares.Kind.OVERCONSTRAINED:
        return "any of one length"
    return str(kinds.name).lower().replace("_", " ").replace("|", ", ")


def _compared(bench: Bench, pool: Executor, trial: Trial, *sides: Side) -> list[object]:
    files = [f for f in scrambled(bench, trial.family) if f.name.startswith(trial.starts or "")]
    runs = [(file, FIRST_SEED + seed) for file in files for seed in range(trial.seeds)]
    futures = [[pool.submit(_cost, *run, trial, side) for run in runs] for side in sides]
    costs = np.array([[future.result() for future in own] for own in futures])
    whole, less = costs.mean(axis=1)
    resampled = np.random.default_rng(0).choice(costs.T, (RESAMPLES, len(runs))).mean(axis=1)
    low, high = np.quantile(resampled[:, 1] / resampled[:, 0], [0.025, 0.975])
    where = f"{trial.family}: {', '.join(trial.starts)}" if trial.starts else trial.family
    shown = (lambda mean: f"{number(mean)} false") if trial.by_false_clauses else duration
    ratio = f"{number(less / whole)} ({number(low)} to {number(high)})"
    return [where, len(runs), shown(whole), shown(less), ratio, verdict(low > 1)]


def _cost(file: Path, seed: int, trial: Trial, side: Side) -> float:
    """The false clauses, or the work up to a model. A miss counts as twice the limit."""
    kept = [row for place, row in enumerate(shares.TABLE) if place != side.row]
    rounds = mock.create_autospec(Portfolio.run_round, side_effect=Portfolio.run_round)

    def work() -> float:
        return rounds.call_args.args[0].work / 1e9 if rounds.called else 0

    with (
        mock.patch.object(shares, "TABLE", kept),
        mock.patch.object(learning, "LEARNED_SHARE", side.learned_share),
        mock.patch.object(Portfolio, "run_round", rounds),
    ):
        result = satswarm.solve(
            file,
            solver=trial.solver,
            refine=side.refine,
            seed=seed,
            threads=1,
            time_limit=None,
            callback=lambda _: work() >= trial.limit,
        )
    if trial.by_false_clauses:
        return result.false_clauses
    return work() if result.status == "sat" else 2 * trial.limit
