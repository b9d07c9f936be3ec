"""Repeated runs on all cores. Budgets are generations, so a result does not depend on the CPU."""

import functools
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import satswarm
from satswarm.functions import Function
from satswarm.instances.kinds import natural_key
from satswarm.support.arrays import Floats
from satswarm.support.figures import save_figure


@dataclass
class Lab:
    data: Path
    share: float
    plots: Path

    def count(self, runs: int) -> int:
        return max(1, round(self.share * runs))

    def files(self, family: str, count: int) -> list[Path]:
        found = sorted((self.data / family).iterdir(), key=lambda file: natural_key(file.name))
        return found[: self.count(count)]

    def minimize(self, function: Function, runs: int, **options: Any) -> list[Any]:
        with ProcessPoolExecutor() as pool:
            one = functools.partial(_minimize, function, options)
            return list(pool.map(one, range(self.count(runs))))

    def solve(self, files: list[Path], **options: Any) -> list[dict[str, Any]]:
        """The report's rows for one family."""
        with tempfile.TemporaryDirectory() as out:
            return satswarm.batch(files, refine="none", time_limit=3600, out=out, **options).rates

    def save(self, figure: Figure, name: str) -> None:
        self.plots.mkdir(parents=True, exist_ok=True)
        save_figure(figure, self.plots / f"{name}.png")


def costs(results: list[Any]) -> Floats:
    return np.array([result.fun for result in results])


def median_history(results: list[Any]) -> Floats:
    curve: Floats = np.median([result.history for result in results], axis=0)
    return curve


def _minimize(function: Function, options: dict[str, Any], seed: int) -> Any:
    exact = {"vectorized": True, "integrality": function.integer, "seed": seed}
    return satswarm.minimize(function, function.bounds, **exact, **options)
