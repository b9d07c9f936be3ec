"""Simulated annealing, for formulas that have no model and whose best assignment is wanted.

A focused walk stays far above the optimum there, as it never leaves a false clause alone. The time
that is left is unknown here, so each anneal is twice as long as the last, and the best is kept.
"""

import itertools
from collections.abc import Iterator

import numpy as np

from satswarm.cnf.packed import count_false
from satswarm.engines.annealing.energy import energy_of
from satswarm.engines.annealing.sweeps import METROPOLIS, state_at, sweep, values_in
from satswarm.engines.staged import Staged

# Above the first temperature nothing orders, and below the second nothing moves.
_HOT, _COLD = 0.6, 0.1
_FIRST_SWEEPS = 16
# An anneal pauses after going over about this many variables, and at least this often.
_VARIABLES_PER_STEP = 100_000
_LEAST_STEPS = 16
# Above this temperature an assignment is too poor to be worth counting.
_COOL = 0.25
_WORK_PER_VISIT = 2
_WORK_PER_FLIP = 50
_WORK_PER_STEP = 20_000
_SETUP_WORK_PER_LITERAL = 50


class Annealing(Staged):
    def stages(self) -> Iterator[int]:
        packed, literals = self.clauses.packed, self.clauses.literals
        energy = energy_of(packed, np.ones(packed.num_clauses, np.int32))
        state = state_at(energy, self.values)
        yield _SETUP_WORK_PER_LITERAL * literals
        for doublings in itertools.count():
            sweeps = _FIRST_SWEEPS << doublings
            each = max(1, min(sweeps // _LEAST_STEPS, _VARIABLES_PER_STEP // packed.num_variables))
            for done in range(0, sweeps, each):
                shares = np.arange(done + 1, min(done + each, sweeps) + 1) / sweeps
                temperatures = _HOT + (_COLD - _HOT) * shares
                seed = int(self.rng.integers(1 << 62))
                flips, visits = sweep(energy, state, temperatures, METROPOLIS, seed)
                self.flips += flips
                if temperatures[-1] < _COOL:
                    false = count_false(*packed[:2], values := values_in(state))
                    if false < self.false:
                        self.values, self.false = values, false
                    yield literals
                yield _WORK_PER_VISIT * visits + _WORK_PER_FLIP * flips + _WORK_PER_STEP
