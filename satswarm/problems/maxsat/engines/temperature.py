"""Find the temperature at which a formula begins to freeze. Annealing above it is time lost.

While it is hot, an assignment soon forgets where it was: it is as far away after a few sweeps as
after four times as many. The temperature sought is the one at which that stops being so.
"""

import numpy as np

from satswarm.engines.annealing.energy import Energy
from satswarm.engines.annealing.sweeps import (
    HEAT_BATH,
    State,
    state_at,
    values_in,
)
from satswarm.problems.maxsat.engines.energy import run_sweeps
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.support.arrays import Bytes, Floats

# It remembers once the nearer distance is below this share of the farther.
_REMEMBERS = 0.92
_FARTHER = 4
# The sweeps between two looks and the fall between two trials: first quickly, and then with care.
_QUICK_SWEEPS, _QUICK_FALL = 3, 1.5
_CAREFUL_SWEEPS, _CAREFUL_FALL, _MOST_CAREFUL_TRIALS = 16, 1.15, 5
# Past this many literals there is time only for short anneals, and the careful trials are guessed.
_MOST_FOR_CARE, _GUESSED_FALL = 300_000, 1.5
# A trial goes on until it has seen this many changes, so that its ratio is not mere noise.
_ENOUGH_CHANGES, _MOST_LOOKS = 4000, 16
# Below this share of a light weight, nothing moves uphill any more.
_FROZEN = 1 / 8


def freezing_point(energy: Energy, run: Turn) -> float:
    variables = len(energy.units) // 2
    state = state_at(energy, run.rng.integers(2, size=variables, dtype=np.uint8))
    run_sweeps(energy, state, np.zeros(3), run)
    need = state.need[:-1]
    short = energy.pairs.rows[:, -1], energy.triples.rows[:, -1]
    weights = np.abs(np.concatenate([energy.units, energy.long_weights, *short]))
    coolest = _FROZEN * float(weights[weights > 0].min())
    temperature = max(float(np.abs(need[::2] - need[1::2]).mean()), coolest)
    ratios: dict[float, float] = {}
    while temperature >= coolest and min(ratios.values(), default=1) > _REMEMBERS:
        ratios[temperature] = _ratio(energy, state, np.full(_QUICK_SWEEPS, temperature), run)
        temperature /= _QUICK_FALL
    temperature = min(ratios, key=ratios.__getitem__)
    if sum(map(len, short)) + len(energy.long.codes) > _MOST_FOR_CARE:
        return temperature / _GUESSED_FALL
    for _ in range(_MOST_CAREFUL_TRIALS):
        temperature /= _CAREFUL_FALL
        if _ratio(energy, state, np.full(_CAREFUL_SWEEPS, temperature), run) <= _REMEMBERS:
            break
    return temperature


def _ratio(energy: Energy, state: State, temperatures: Floats, run: Turn) -> float:
    looks: list[Bytes] = []
    near: list[np.intp] = []
    far: list[np.intp] = []
    while len(looks) <= _FARTHER or (sum(near) < _ENOUGH_CHANGES and len(looks) < _MOST_LOOKS):
        if run.should_stop():
            return 0.0
        run_sweeps(energy, state, temperatures, run, HEAT_BATH)
        looks.append(values_in(state))
        near += [np.count_nonzero(looks[-1] != earlier) for earlier in looks[-2:-1]]
        far += [np.count_nonzero(looks[-1] != earlier) for earlier in looks[:-_FARTHER][-1:]]
    return float(np.mean(near) / np.mean(far)) if any(far) else 0.0
