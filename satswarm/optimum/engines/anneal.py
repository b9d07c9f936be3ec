"""Simulated annealing, at temperatures that it finds for itself."""

import math
from collections.abc import Callable, Iterator

import numpy as np

from satswarm.optimum.costed import Costed
from satswarm.optimum.engines.job import SLICE, Job
from satswarm.optimum.engines.sweeps import NOISE, State, state_at, sweep
from satswarm.optimum.engines.terrain import penalties, terrain_of
from satswarm.support.arrays import Bytes, Floats

# Trial anneals are short, and start at temperatures a factor of about two apart.
_TRIAL_SWEEPS, _MOST_TRIALS = 24, 12
# Below this share of a light weight, nothing moves uphill any more.
_FROZEN = 1 / 5
# A long anneal does best to start a little cooler than the best of the trials.
_LONG_TO_TRIAL = 0.9
# The temperature falls evenly to this share of the first, and over the last sweeps to nothing.
_COOL, _TAIL = 0.22, 0.08
_QUENCH_SWEEPS = 12
# The ranges of a reheat's share of the top temperature, and of its sweeps. The best ones change
# as much as they can while the changes still fall into groups, and that differs between formulas.
_REHEAT = 0.25, 1.0
_REHEAT_SWEEPS = 10, 200


class Anneal:
    def __init__(self, formula: Costed, job: Job) -> None:
        self._formula = formula
        self._terrain = terrain_of(formula)
        self._top, self._work_per_sweep = self._calibrate(job)

    def fresh(self, job: Job) -> Bytes:
        sweeps, before = max(_TRIAL_SWEEPS, job.effort // self._work_per_sweep), job.work
        values = self._cool(self._random(job), self._top, sweeps, job)
        self._work_per_sweep = max(1, (job.work - before) // sweeps)
        return values

    def near(self, start: Callable[[], Bytes], stray: float, job: Job) -> Iterator[Bytes]:
        fewest, most = _REHEAT_SWEEPS
        most = min(most, max(fewest, job.effort // self._work_per_sweep))
        while not job.is_over:
            heat = np.interp(job.rng.triangular(0, stray**0.5, 1), (0, 1), _REHEAT)
            sweeps = round(fewest * (most / fewest) ** job.rng.random())
            yield self._cool(start(), heat * self._top, sweeps, job)

    def _random(self, job: Job) -> Bytes:
        return job.rng.integers(2, size=self._formula.packed.num_variables, dtype=np.uint8)

    def _cool(self, values: Bytes, top: float, sweeps: int, job: Job) -> Bytes:
        state = state_at(self._terrain, values)
        job.work += len(self._formula.packed.codes)
        schedule = (0, 1 - _TAIL, 1), (top, _COOL * top, 0)
        done, count = 0.0, 1
        while done < 1 and not job.should_stop():
            shares = done + np.arange(count) / sweeps
            work = self._sweep(state, np.interp(shares, *schedule), job)
            done = job.haste(done + count / sweeps)
            count = max(1, min(SLICE * count // work, sweeps // 4, math.ceil((1 - done) * sweeps)))
        for _ in range(_QUENCH_SWEEPS):
            flips = job.flips
            self._sweep(state, np.zeros(1), job)
            if job.flips == flips:
                break
        return state.is_false[1::2].copy()

    def _sweep(self, state: State, temperatures: Floats, job: Job) -> int:
        flips, work = sweep(self._terrain, state, temperatures, NOISE, job.seed())
        job.flips, job.work = job.flips + flips, job.work + work
        return work

    def _calibrate(self, job: Job) -> tuple[float, int]:
        """The temperature to start from, and the work of an average sweep from there."""
        terrain = self._terrain
        need = state_at(terrain, self._cool(self._random(job), 0, 1, job)).need[:-1]
        losses = np.abs(need[::2] - need[1::2])
        weights = [terrain.units, terrain.long_weights, terrain.pairs.rows[:, -1]]
        sizes = np.abs(np.concatenate([*weights, terrain.triples.rows[:, -1]]))
        coolest = _FROZEN * np.quantile(sizes[sizes > 0], 0.02)
        hottest = max(float(losses.mean()), 4 * coolest)
        count = min(1 + round(math.log2(hottest / coolest)), _MOST_TRIALS)
        tops = np.geomspace(coolest, hottest, count)
        penalty = float(penalties(self._formula).mean()) if self._formula.num_hard else 0.0
        start, costs, works = self._random(job), np.zeros(count), np.ones(count)
        for place, top in enumerate(tops):
            if not job.should_stop():
                before = job.work
                score = self._formula.score(self._cool(start, top, _TRIAL_SWEEPS, job))
                costs[place] = score.cost + penalty * score.false_hard
                works[place] = (job.work - before) / _TRIAL_SWEEPS
        # The trials are noisy, so all that come near the best have a say.
        excess = costs - costs.min()
        says = np.exp(-3 * excess / (np.median(excess) or 1))
        top, work = np.exp(np.average(np.log([tops, works]), axis=1, weights=says))
        return _LONG_TO_TRIAL * float(top), max(1, int(work))
