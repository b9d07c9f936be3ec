"""A batch's runs by the size and clause ratio of their formulas, whatever the files' names."""

import itertools
from collections import Counter
from typing import NamedTuple

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.reports.samples import Samples
from satswarm.scoring.sample import Sample
from satswarm.support.arrays import Bools, Floats, Longs

# The median of fewer has no 95% interval to speak of.
FEWEST_FILES = 5

_RATIOS_OF_A_SWEEP = 3
# Outside a sweep, formulas of one family differ in their ratio by less than this.
_KINDRED = 1.1
_RESAMPLES = 1000
_LEAST_EFFORT = {"seconds": 1e-6, "evaluations": 1, "flips": 1}


class Shape(NamedTuple):
    variables: int
    clauses: int

    @property
    def ratio(self) -> float:
        return self.clauses / self.variables


class Median(NamedTuple):
    """If it lies among the unsolved runs, `value` is only a lower bound.

    `resampled` are the medians of bootstrap samples of the files; infinite where they are unsolved.
    """

    value: float
    is_bound: bool
    resampled: Floats
    files: int

    @property
    def is_sound(self) -> bool:
        return not self.is_bound and self.files >= FEWEST_FILES


class Sweep:
    """`files[shape]` are the places of its instances. It `is_settled` if anybody can refute."""

    def __init__(self, samples: Samples) -> None:
        self.unit = samples.axis.unit
        self.runs = {entrant: samples.whole(entrant) for entrant in samples.entrants}
        every = Sample.pooled(self.runs.values())
        places, variables, clauses = map(every.column, ("instance", "variables", "clauses"))
        files: dict[Shape, set[float]] = {}
        for place, *size in np.stack([places, variables, clauses], axis=1)[variables > 0].tolist():
            files.setdefault(Shape(*map(int, size)), set()).add(place)
        self.files = {shape: np.array(sorted(files[shape]), np.int64) for shape in sorted(files)}
        self.satisfiable, self.refuted = samples.satisfiable, samples.refuted
        # A swarm refutes only what unit propagation does.
        self.complete = [
            entrant
            for entrant, runs in self.runs.items()
            if entrant.has_cdcl
            or (
                not entrant.refine
                and np.isnan(runs.column("spent flips")).all()
                and (entrant.solver.startswith("pysat:") or runs.statuses["unsat"])
            )
        ]
        self.is_settled = bool(self.complete or self.refuted)

    def swept_sizes(self) -> list[int]:
        """Those that come in several ratios."""
        counts = Counter(shape.variables for shape in self.files)
        return [size for size, count in counts.items() if count >= _RATIOS_OF_A_SWEEP]

    def ladders(self) -> list[list[Shape]]:
        """The groups of shapes that have about one ratio, and several sizes."""
        groups: list[list[Shape]] = []
        is_swept = bool(self.swept_sizes())
        for shape in sorted(self.files, key=lambda shape: shape.ratio):
            last = groups[-1] if groups else []
            if is_swept:  # Only rounding to whole clauses may part them.
                joins = all(
                    shape.variables != other.variables
                    and shape.ratio - other.ratio
                    <= 0.501 / shape.variables + 0.501 / other.variables
                    for other in last
                )
            else:
                joins = all(shape.ratio <= _KINDRED * other.ratio for other in last[-1:])
            if last and joins:
                last.append(shape)
            else:
                groups.append([shape])
        return [sorted(own) for own in groups if len({shape.variables for shape in own}) > 1]

    def by_size(self, shapes: list[Shape]) -> dict[int, Longs]:
        sizes = itertools.groupby(shapes, lambda shape: shape.variables)
        return {size: np.concatenate([self.files[each] for each in own]) for size, own in sizes}

    def by_ratio(self, size: int) -> dict[float, Longs]:
        return {shape.ratio: own for shape, own in self.files.items() if shape.variables == size}

    def unrefuted(self, files: Longs) -> Longs:
        return files[~np.isin(files, self.refuted)]

    def median(self, entrant: Entrant, files: Longs) -> Median | None:
        runs, own, least = self.runs[entrant], self._on(entrant, files), _LEAST_EFFORT[self.unit]
        if not own.any():
            return None
        efforts = np.maximum(runs.column(self.unit)[own], least)
        if is_bound := bool(np.isinf(value := np.median(efforts))):
            value = np.median(np.fmax(runs.column(f"spent {self.unit}")[own], least))
        order = efforts.argsort()
        _, places = np.unique(runs.column("instance")[own][order], return_inverse=True)
        count = places.max() + 1
        drawn = np.random.default_rng(files[0]).multinomial(count, [1 / count] * count, _RESAMPLES)
        below = drawn[:, places].cumsum(axis=1, dtype=np.int32)
        middles = ((below < (below[:, -1:] + step) / 2).sum(axis=1) for step in (0, 1))
        resampled = np.mean([efforts[order][at] for at in middles], axis=0)
        return Median(float(value), is_bound, resampled, int(count))

    def _on(self, entrant: Entrant, files: Longs) -> Bools:
        return np.isin(self.runs[entrant].column("instance"), files)


def interval(resampled: Floats) -> tuple[float, float]:
    low, high = np.quantile(resampled, [0.025, 0.975], method="nearest").tolist()
    return low, high
