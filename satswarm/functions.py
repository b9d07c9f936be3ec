"""The test functions of the source papers, each as a cost to minimise.

>>> import satswarm
>>> sphere = get_function("sphere", 2, shift=True)
>>> satswarm.minimize(sphere, sphere.bounds, vectorized=True, seed=1).fun < 1e-6
True
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from satswarm.errors import SettingsError
from satswarm.support import checks
from satswarm.support.arrays import Floats

__all__ = ["NAMES", "Function", "get_function"]

_MAX_DIMENSIONS = 1_000_000
_GOLDEN = 0.6180339887498949


# In each of these, `x[i]` is coordinate i: a number, or a row with a column for each point.
def _sphere(x: Floats) -> Any:
    return (x * x).sum(axis=0)


def _rastrigin(x: Floats) -> Any:
    return (x * x + 10 - 10 * np.cos(2 * np.pi * x)).sum(axis=0)


def _rosenbrock(x: Floats) -> Any:
    return (100 * (x[1:] - x[:-1] ** 2) ** 2 + (x[:-1] - 1) ** 2).sum(axis=0)


def _griewank(x: Floats) -> Any:
    return _sphere(x) / 4000 + 1 - np.cos(x.T / np.sqrt(np.arange(1, len(x) + 1))).prod(axis=-1)


def _ackley(x: Floats) -> Any:
    bowl = 20 - 20 * np.exp(-0.2 * np.sqrt(_sphere(x) / len(x)))
    return bowl + (np.e - np.exp(np.cos(2 * np.pi * x).mean(axis=0)))


def _shubert(x: Floats) -> Any:
    j = np.arange(1, 6)
    return (j * np.cos((j + 1) * x[..., None] + j)).sum(axis=-1).prod(axis=0)


def _levy(x: Floats) -> Any:
    return _shubert(x) + (x[0] + 1.42513) ** 2 + (x[1] + 0.80032) ** 2


def _powell(x: Floats) -> Any:
    squares = (x[0] + 10 * x[1]) ** 2 + 5 * (x[2] - x[3]) ** 2
    return squares + (x[1] - 2 * x[2]) ** 4 + 10 * (x[0] - x[3]) ** 4


def _l1(x: Floats) -> Any:
    return np.abs(x).sum(axis=0)


def _schaffer(x: Floats) -> Any:
    return 0.5 + (np.sin(np.sqrt(_sphere(x))) ** 2 - 0.5) / (1 + 0.001 * _sphere(x)) ** 2


def _needle(x: Floats) -> Any:
    r = np.sqrt(_sphere(x - 50)) + np.e
    return -(np.sin(r) / r + 1)


def _ripple(x: Floats) -> Any:
    return -np.exp(-_l1(x) / 50) * np.cos(_l1(x))


def _waves(x: Floats) -> Any:
    # It falls lower on both sides of its box, so a shifted copy repeats the box instead.
    t = np.where((x[0] >= 0) & (x[0] <= 8), x[0], x[0] % 8)
    return 5 * np.exp(-t / 2) * np.sin(30 * t) + np.exp(t / 5) * np.sin(20 * t) + 6


class _Entry(NamedTuple):
    cost: Callable[[Floats], Any]
    box: tuple[float, float]
    dimensions: int
    scalable: bool = False
    optimum: float | tuple[float, ...] = 0.0
    integer: bool = False


_CATALOGUE = {
    "sphere": _Entry(_sphere, (-100, 100), 30, True),
    "rastrigin": _Entry(_rastrigin, (-10, 10), 30, True),
    "rosenbrock": _Entry(_rosenbrock, (-100, 100), 30, True, 1.0),
    "griewank": _Entry(_griewank, (-600, 600), 30, True),
    "ackley": _Entry(_ackley, (-10, 10), 30, True),
    "shubert": _Entry(_shubert, (-10, 10), 2, False, (-1.425128429, -0.800321100)),
    "levy": _Entry(_levy, (-10, 10), 2, False, (-1.425128429, -0.800321100)),
    "powell": _Entry(_powell, (-100, 100), 4, integer=True),
    "l1": _Entry(_l1, (-100, 100), 10, True, integer=True),
    "schaffer": _Entry(_schaffer, (-100, 100), 2),
    "dejong": _Entry(_rosenbrock, (-2.048, 2.048), 2, False, 1.0),
    "needle": _Entry(_needle, (-100, 100), 2, False, 50.0),
    "ripple": _Entry(_ripple, (-50, 50), 2),
    "waves": _Entry(_waves, (0, 8), 1, False, 0.572542),
}

NAMES = tuple(_CATALOGUE)


@dataclass(frozen=True, eq=False)
class Function:
    """Call it with one point, or with a row for each point. `minimum` lies at `optimum`."""

    name: str
    bounds: list[tuple[float, float]]
    integer: bool
    optimum: Floats
    _offset: Floats

    @property
    def minimum(self) -> float:
        return float(self(self.optimum))

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, np.float64)
        return _CATALOGUE[self.name].cost((points - self._offset).T)


def get_function(
    name: str,
    dimensions: int | None = None,
    *,
    shift: bool = False,
    box: tuple[float, float] | None = None,
) -> Function:
    """`shift` moves the optimum off the box's centre and diagonal. `box` bounds each coordinate."""
    entry = _CATALOGUE[checks.one_of("function", name, NAMES)]
    least = 2 if entry.cost is _rosenbrock else 1
    count = checks.optional_whole_number("dimensions", dimensions, least) or entry.dimensions
    if count != entry.dimensions and not entry.scalable:
        raise SettingsError(f"{name} has {entry.dimensions} dimensions, not {count}")
    if count > _MAX_DIMENSIONS:
        raise SettingsError(f"dimensions must be at most {_MAX_DIMENSIONS:,}")
    low, high = box or entry.box
    optimum = np.zeros(count) + entry.optimum
    offset = np.zeros(count)
    if shift:
        # 10% to 30% of the range from the centre, on alternating sides, and all different.
        place = np.arange(count)
        shares = 0.5 + (-1.0) ** place * (0.1 + 0.2 * ((place + 1) * _GOLDEN % 1))
        offset = low + shares * (high - low) - optimum
        offset = np.rint(offset) if entry.integer else offset
    return Function(name, [(low, high)] * count, entry.integer, optimum + offset, offset)
