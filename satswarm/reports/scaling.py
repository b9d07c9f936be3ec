"""How each entrant's median effort grows with size: a polynomial fit, and an exponential."""

from typing import NamedTuple

import numpy as np

from satswarm.reports.entrants import Entrant
from satswarm.reports.samples import Samples
from satswarm.reports.sweeps import FEWEST_FILES, Median, Sweep, interval
from satswarm.scoring.base import Row
from satswarm.support.arrays import Floats
from satswarm.support.latex import breakable, fitted_table
from satswarm.support.tables import Table, number

_FEWEST_SIZES = 4
KEY = (
    "Least squares on the logarithm of the median effort, for n variables. Bounds, and medians of "
    f"under {FEWEST_FILES} files, are left out, and a fit needs {_FEWEST_SIZES} sizes. The 95% "
    "intervals come from resampling the files."
)
# The name of each law's figure, how the law is written as text and in LaTeX, and the digits.
_LAWS = {
    "polynomial": ("degree", "n^{}", "n^{{{}}}", 2),
    "exponential": ("base", "{}^n", "{}^n", 4),
}
_LATEX_WIDTHS = 0.08, 0.19, 0.06, 0.07, 0.22, 0.07, 0.24, 0.07


class Fit(NamedTuple):
    """The logarithm of the effort is `offset + slope * x`."""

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
            points = {size: median for size, median in medians.items() if median.is_sound}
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
        for entrant, growth in ladder.growths.items():
            medians, fits = growth.medians, (growth.polynomial, growth.exponential)
            bounds = sum(median.is_bound for median in medians.values())
            row: Row = {"ratio": ladder.ratio, "entrant": entrant.label, "effort": unit}
            counts = [median.files for median in medians.values() if median.is_sound]
            row |= {"sizes": len(counts), "bounds": bounds}
            row |= {"too_few": len(medians) - len(counts) - bounds}
            row |= {"fewest_files": min(counts, default=0), "most_files": max(counts, default=0)}
            for (kind, (name, *_)), fit in zip(_LAWS.items(), fits, strict=True):
                offset, *slopes, r2 = fit or [None] * 5
                if name == "base":
                    slopes = list(map(_exp, slopes))
                names = f"{kind}_factor", name, f"{name}_low", f"{name}_high", f"{kind}_r2"
                row |= dict(zip(names, [_exp(offset), *slopes, r2], strict=True))
            rows.append(row)
    return rows


def scaling_table(rows: list[Row]) -> Table:
    def cells(row: Row, kind: str) -> list[str]:
        if not (law := _law(row, kind, is_latex=False)):
            return ["-"] * 3
        return [f"{law.factor} * {law.power}", law.interval, law.r2]

    headings = ["ratio", "entrant", "sizes", "files"]
    headings += [each for kind, (name, *_) in _LAWS.items() for each in (kind, name, "R²")]
    body = [
        [*_opening(row), *(cell for kind in _LAWS for cell in cells(row, kind))] for row in rows
    ]
    return Table(f"Median {rows[0]['effort']} against size", headings, body, 2)


def scaling_latex(rows: list[Row]) -> str:
    """Each interval stands under its law, so that the table fits the line."""

    def cells(row: Row, kind: str) -> list[str]:
        if not (law := _law(row, kind, is_latex=True)):
            return ["-"] * 2
        mantissa, _, exponent = law.factor.partition("e")
        factor = rf"{mantissa}{{\cdot}}10^{{{int(exponent)}}}" if exponent else mantissa
        interval = rf"\newline ({law.interval.replace('-', '$-$')})" * (law.interval != "-")
        return [rf"${factor}{{\cdot}}\allowbreak {law.power}${interval}", law.r2]

    headings = ["ratio", "entrant", "sizes", "files"]
    headings += [each for kind in _LAWS for each in (f"{rows[0]['effort']}, {kind}", "$R^2$")]
    body = [
        [*map(breakable, _opening(row)), *(cell for kind in _LAWS for cell in cells(row, kind))]
        for row in rows
    ]
    return "\n".join(fitted_table(_LATEX_WIDTHS, [headings, *body]))


class _Law(NamedTuple):
    factor: str
    power: str
    interval: str
    r2: str


def _law(row: Row, kind: str, is_latex: bool) -> _Law | None:
    name, as_text, as_latex, digits = _LAWS[kind]
    if row[name] is None:
        return None
    low, high, r2 = row[f"{name}_low"], row[f"{name}_high"], row[f"{kind}_r2"]
    return _Law(
        number(row[f"{kind}_factor"]),
        (as_latex if is_latex else as_text).format(f"{row[name]:.{digits}f}"),
        "-" if low is None else f"{low:.{digits}f} to {high:.{digits}f}",
        "-" if r2 is None else f"{r2:.3f}",
    )


def _opening(row: Row) -> list[str]:
    files = " to ".join(map(str, sorted({row["fewest_files"], row["most_files"]})))
    return [row["ratio"], row["entrant"], str(row["sizes"]), files if row["sizes"] else "-"]


def _fit(x: Floats, medians: list[Median]) -> Fit | None:
    if len(medians) < _FEWEST_SIZES:
        return None
    y = np.log([median.value for median in medians])
    slope, offset = np.polyfit(x, y, 1).tolist()
    r2 = 1 - float(np.var(y - slope * x) / np.var(y)) if np.ptp(y) else None
    resampled = np.log([median.resampled for median in medians])
    is_known = np.isfinite(resampled).all(axis=0)
    if is_known.mean() < 0.975:  # The interval would reach into the unsolved runs.
        return Fit(offset, slope, None, None, r2)
    return Fit(offset, slope, *interval(np.polyfit(x, resampled[:, is_known], 1)[0]), r2)


def _exp(value: float | None) -> float | None:
    return None if value is None else float(np.exp(min(value, 700)))
