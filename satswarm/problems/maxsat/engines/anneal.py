"""Simulated annealing, from the temperature at which the formula begins to freeze."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from satswarm.engines.annealing.sweeps import State, state_at, values_in
from satswarm.problems.maxsat.engines.energy import energy_of, run_sweeps
from satswarm.problems.maxsat.engines.temperature import freezing_point
from satswarm.problems.maxsat.engines.turn import SLICE, Turn
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Bytes, Floats

# An anneal of thousands of sweeps still forgets its start a little below the freezing point.
_TOP_TO_FREEZING = 0.87
# The temperature falls geometrically to a share of the first. Light clauses settle late, so the
# share is one for equal weights, and another for weights that vary by half their mean or more.
_VARIETIES, _COOL_SHARES = (0, 0.5), (0.28, 0.16)
# Over this last share of the sweeps it falls to nothing, and then a descent ends the anneal.
_TAIL = 0.08
_MOST_DESCENDING_SWEEPS = 12
# An anneal that is told to stop goes through the rest of its cooling in this much work.
_WORK_AFTER_STOP = 15 * SLICE
_FEWEST_SWEEPS = 24
# The ranges of a reheat's share of the top temperature, and of its sweeps. The best ones change
# as much as they can while the changes still fall into groups, and that differs between formulas.
_REHEAT = 0.3, 1.15
_REHEAT_SWEEPS = 10, 200


class Anneal:
    def __init__(self, formula: PackedWcnf, run: Turn) -> None:
        self._packed = formula.packed
        self._energy = energy_of(formula)
        self._top = _TOP_TO_FREEZING * freezing_point(self._energy, run)
        soft = formula.weights[formula.num_hard :]
        variety = soft.std() / soft.mean() if soft.size else 0
        self._cool_share = float(np.interp(variety, _VARIETIES, _COOL_SHARES))
        self._most_sweeps = 0
        # A first guess, which each longer anneal corrects.
        self._work_per_sweep = formula.packed.num_variables + len(formula.packed.codes) // 4

    def fresh(self, run: Turn) -> Bytes:
        sweeps, before = max(_FEWEST_SWEEPS, run.cutoff // self._work_per_sweep), run.work
        start = run.rng.integers(2, size=self._packed.num_variables, dtype=np.uint8)
        values = self._cool(start, self._top, sweeps, run)
        if sweeps > self._most_sweeps:
            self._most_sweeps, self._work_per_sweep = sweeps, max(1, (run.work - before) // sweeps)
        return values

    def near(self, start: Callable[[], Bytes], stray: float, run: Turn) -> Iterator[Bytes]:
        """Assignments that may be better than `start()` in places. `stray` lies in [0, 1]."""
        fewest, most = _REHEAT_SWEEPS
        most = min(most, max(fewest, run.cutoff // self._work_per_sweep))
        while not run.is_over:
            heat = np.interp(run.rng.triangular(0, stray**0.5, 1), (0, 1), _REHEAT)
            sweeps = round(fewest * (most / fewest) ** run.rng.random())
            yield self._cool(start(), heat * self._top, sweeps, run)

    def _cool(self, values: Bytes, top: float, sweeps: int, run: Turn) -> Bytes:
        state = state_at(self._energy, values)
        run.work += len(self._packed.codes)
        done, count = 0.0, max(1, SLICE // (4 * len(self._packed.codes)))
        while done < 1 and not run.should_stop():
            count = min(count, math.ceil((1 - done) * sweeps))
            work = self._sweep(state, top, done + np.arange(count) / sweeps, run)
            done, count = (
                run.required_progress(done + count / sweeps),
                max(1, SLICE * count // work),
            )
        if done < 1:
            count = min(math.ceil((1 - done) * sweeps), _WORK_AFTER_STOP // self._work_per_sweep)
            self._sweep(state, top, np.linspace(done, 1, count), run)
        for _ in range(_MOST_DESCENDING_SWEEPS):
            flips = run.flips
            run_sweeps(self._energy, state, np.zeros(1), run)
            if run.flips == flips:
                break
        return values_in(state)

    def _sweep(self, state: State, top: float, shares: Floats, run: Turn) -> int:
        """One sweep at each of these shares of the way through the cooling."""
        cooling = self._cool_share ** np.minimum(shares / (1 - _TAIL), 1)
        temperatures = top * cooling * np.clip((1 - shares) / _TAIL, 0, 1)
        return run_sweeps(self._energy, state, temperatures, run)
