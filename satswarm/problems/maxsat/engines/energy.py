"""A weighted formula as annealing reads it: every clause soft."""

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.engines.annealing import energy
from satswarm.engines.annealing.energy import Energy
from satswarm.engines.annealing.sweeps import METROPOLIS, State, sweep
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Floats

# The weights of one literal's clauses add up to no more than this, so that 32 bits hold any sum.
_MOST_WEIGHT = 1 << 29
# A false hard clause costs a little more than its repair, so that cooling ends with none.
_REPAIR_MARGIN = 1.02
# Where a repair may break other hard clauses, a false one costs at least this many mean weights.
_LEAST_PENALTY = 3


def energy_of(formula: PackedWcnf) -> Energy:
    """`formula` must be clean, with no empty clause."""
    packed = formula.packed
    weights = formula.weights.astype(np.float64)
    weights[: formula.num_hard] = penalties(formula)
    scale = _MOST_WEIGHT / max(1.0, _by_literal(packed, weights).max(initial=0))
    return energy.energy_of(packed, np.ceil(weights * scale).astype(np.int32))


def run_sweeps(
    of: Energy, state: State, temperatures: Floats, run: Turn, noise: Floats = METROPOLIS
) -> int:
    """One sweep at each temperature, charged to `run`. Returns their work."""
    flips, work = sweep(of, state, temperatures, noise, run.seed())
    run.flips, run.work = run.flips + flips, run.work + work
    return work


def penalties(formula: PackedWcnf) -> Floats:
    """What each false hard clause costs: about the most that its cheapest repair can cost.

    Anything dearer only raises the ridges between one cover, or independent set, and the next.
    """
    packed, count = formula.packed, formula.num_hard
    if not count:
        return np.zeros(0)
    codes, firsts = packed.codes[: packed.starts[count]], packed.starts[:count].astype(np.intp)
    soft = formula.weights[count:]
    least = _LEAST_PENALTY * soft.mean() if soft.size else 1.0
    loss = _by_literal(packed, formula.weights.astype(np.float64))[codes ^ 1]
    is_opposed = np.bincount(codes, minlength=2 * packed.num_variables)[codes ^ 1] > 0
    loss[is_opposed] = np.maximum(loss[is_opposed], least)
    repairs: Floats = np.minimum.reduceat(loss, firsts)
    return _REPAIR_MARGIN * np.maximum(repairs, soft.min() if soft.size else 1.0)


def _by_literal(packed: Packed, weights: Floats) -> Floats:
    spread = np.repeat(weights, packed.lengths)
    return np.bincount(packed.codes, spread, 2 * packed.num_variables).astype(np.float64)
