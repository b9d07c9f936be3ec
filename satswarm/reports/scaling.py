"""How each entrant's median effort grows with size: a polynomial fit, and an exponential."""

from typing import NamedTuple

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.reports.samples import Samples
from satswarm.reports.sweeps import Median, Sweep, interval
from satswarm.scoring.base import Row
from satswarm.support.arrays import Floats
from satswarm.support.tables import Table, number

KEY = (
    "Least squares on the logarithm of the median effort, for n variables; bounds are left out. "
    "The 95% intervals come from resampling the files."
)


class Fit(NamedTuple):
    """The logarithm of the effort is `offset + slope * x`. R² needs three sizes."""

    offset: float
    slope: float
    low: float | None
    high: float | None
    r2: float | None


class Growth(NamedTuple):
    medians: dict[int, Median]
    polynomial: Fit | None
    exponential: Fit | None


class Ladder(NamedTuple):
    ratio: str
    is_filtered: bool
    growths: dict[Entrant, Growth]


def ladders_of(samples: Samples, sweep: Sweep) -> list[Ladder]:
    """Beside a solver that cannot refute, all are measured on the files that nobody refuted."""
    ladders = []
    for shapes in sweep.ladders() if samples.scoring.shared_target else ():
        every = kept = sweep.by_size(shapes)
        if not set(samples.plotted) <= set(sweep.complete):
            kept = {size: sweep.unrefuted(files) for size, files in every.items()}
        if sum(len(files) > 0 for files in kept.values()) < 2:
            continue
        growths = {}
        for entrant in samples.plotted:
            found = {size: sweep.median(entrant, files) for size, files in kept.items()}
            medians = {size: median for size, median in found.items() if median}
            points = {size: median for size, median in medians.items() if not median.is_bound}
            sizes, own = np.array(list(points), float), list(points.values())
            growths[entrant] = Growth(medians, _fit(np.log(sizes), own), _fit(sizes, own))
        ratios = sorted(shape.ratio for shape in shapes)
        ends = dict.fromkeys(f"{ratio:.2f}" for ratio in (ratios[0], ratios[-1]))
        is_filtered = any(len(kept[size]) < len(every[size]) for size in every)
        ladders.append(Ladder(" to ".join(ends), is_filtered, growths))
    return ladders


def scaling_rows(ladders: list[Ladder], unit: str) -> list[Row]:
    rows = []
    for ladder in ladders:
        for entrant, (medians, polynomial, exponential) in ladder.growths.items():
            bounds = sum(median.is_bound for median in medians.values())
            row: Row = {"ratio": ladder.ratio, "entrant": entrant.label, "effort": unit}
            row |= {"sizes": len(medians) - bounds, "bounds": bounds}
            for kind, name, fit in (
                ("polynomial", "degree", polynomial),
                ("exponential", "base", exponential),
            ):
                offset, *slopes, r2 = fit or [None] * 5
                if name == "base":
                    slopes = list(map(_exp, slopes))
                names = f"{kind}_factor", name, f"{name}_low", f"{name}_high", f"{kind}_r2"
                row |= dict(zip(names, [_exp(offset), *slopes, r2], strict=True))
            rows.append(row)
    return rows


def scaling_table(rows: list[Row]) -> Table:
    def cells(row: Row, kind: str, name: str, law: str, digits: int) -> list[str]:
        if row[name] is None:
            return ["-"] * 3
        value, low, high, r2 = (
            row[key] for key in (name, f"{name}_low", f"{name}_high", f"{kind}_r2")
        )
        return [
            f"{number(row[f'{kind}_factor'])} * {law.format(f'{value:.{digits}f}')}",
            "-" if low is None else f"{low:.{digits}f} to {high:.{digits}f}",
            "-" if r2 is None else f"{r2:.3f}",
        ]

    headings = [
        "ratio",
        "entrant",
        "sizes",
        "polynomial",
        "degree",
        "R²",
        "exponential",
        "base",
        "R²",
    ]
    body = [
        [
            *(str(row[name]) for name in ("ratio", "entrant", "sizes")),
            *cells(row, "polynomial", "degree", "n^{}", 2),
            *cells(row, "exponential", "base", "{}^n", 4),
        ]
        for row in rows
    ]
    return Table(f"Median {rows[0]['effort']} against size", headings, body, 2)


def _fit(x: Floats, medians: list[Median]) -> Fit | None:
    if len(medians) < 2:
        return None
    y = np.log([median.value for median in medians])
    slope, offset = np.polyfit(x, y, 1).tolist()
    r2 = 1 - float(np.var(y - slope * x) / np.var(y)) if len(y) > 2 and np.ptp(y) else None
    resampled = np.log([median.resampled for median in medians])
    is_known = np.isfinite(resampled).all(axis=0)
    if is_known.mean() < 0.975:  # The interval would reach into the unsolved runs.
        return Fit(offset, slope, None, None, r2)
    return Fit(offset, slope, *interval(np.polyfit(x, resampled[:, is_known], 1)[0]), r2)


def _exp(value: float | None) -> float | None:
    return None if value is None else float(np.exp(min(value, 700)))
