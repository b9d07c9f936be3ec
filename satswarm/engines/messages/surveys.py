"""Survey-inspired decimation (Braunstein, Mézard and Zecchina, 2005), for large formulas.

Fix the variables that the surveys are surest of, and free again those that have lost their support
(Marino, Parisi and Ricci-Tersenghi, 2016). Once the surveys fade, what is left is easy, and a walk
solves it. A wrong guess leaves the walk stuck; the next attempt then starts from the whole formula
again and takes back more. The other engines search the whole formula all along.
"""

import math
from collections.abc import Iterator

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify import Reduction
from satswarm.engines.clauses import Clauses
from satswarm.engines.engine import as_points
from satswarm.engines.messages.survey_messages import WORK_PER_LITERAL, random_messages, sweep
from satswarm.engines.staged import Staged
from satswarm.engines.walks.probsat import ProbSat
from satswarm.support.arrays import Bytes, Floats, Indices, Longs
from satswarm.support.jit import kernel

# A literal is fixed by a pull of all but certainty, which can be taken back.
_FIXED = 1e-100
# The share of the free variables by which a round advances.
_STEP = 0.01
# For each attempt, the variables freed for each one that stays fixed.
_BACKTRACKING_RATIOS = (1, 3, 9, 19)
# The densities from which the first attempts fail too often to be worth making.
_SKIPPED_FROM = (0.99, 0.995)
# The surveys have settled when they move less than this for each clause.
_SETTLED = 0.003
# They fade all at once. Past that point a choice would be a blind guess.
_FADED = 0.08
_MOST_SWEEPS = 60
_WALK_SLICE = 2_000_000
# The walk is stuck when it has had this much work for each literal without a new low.
_PATIENCE_PER_LITERAL = 5000


class Surveys(Staged):
    def stages(self) -> Iterator[int]:
        level = sum(self.clauses.density >= density for density in _SKIPPED_FROM)
        while True:
            is_fixed = np.zeros(2 * self.clauses.packed.num_variables, np.uint8)
            yield from self._decimate(is_fixed, _BACKTRACKING_RATIOS[level])
            yield from self._finish(is_fixed)
            level = min(level + 1, len(_BACKTRACKING_RATIOS) - 1)

    def _decimate(self, is_fixed: Bytes, released: int) -> Iterator[int]:
        codes, starts, variables = packed = self.clauses.packed
        messages = random_messages(packed, self.rng)
        every, listed = np.tile(np.arange(packed.num_clauses, dtype=np.uint32), (2, 1))
        while free := variables - np.count_nonzero(is_fixed):
            step = math.ceil(_STEP * free)
            still_open = listed[: _list_open(codes, starts, is_fixed, listed)]
            # The first sweep takes in the settled clauses too: they are a fixed literal's support.
            for chosen in (every, *[still_open] * _MOST_SWEEPS):
                moved, held = sweep(packed, chosen, messages)
                yield 1 + WORK_PER_LITERAL * len(codes) * len(chosen) // len(every)
                if moved <= _SETTLED * len(still_open) and chosen is not every:
                    break
            else:
                return
            self.note(messages.values())
            if held <= _FADED * len(still_open):
                return
            _fix_surest(messages.products, is_fixed, step, released * step)
            yield WORK_PER_LITERAL * len(codes)

    def _finish(self, is_fixed: Bytes) -> Iterator[int]:
        left = _unsettled(self.clauses.packed, is_fixed)
        settled = np.where(is_fixed[0::2] | is_fixed[1::2], is_fixed[0::2], self.values)
        self.note(settled)
        yield WORK_PER_LITERAL * self.clauses.literals
        if not left.num_clauses:
            return
        free = np.unique(left.codes >> 1)
        walk = ProbSat(Clauses(Reduction(left, []).packed), int(self.rng.integers(1 << 63)))
        walk.restart(as_points(self.values[free]))
        walk.forget_best()
        lowest, idle = left.num_clauses + 1, 0
        while idle < _PATIENCE_PER_LITERAL * len(left.codes) and lowest:
            self.flips += walk.run(_WALK_SLICE)
            idle += _WALK_SLICE
            if walk.fewest < lowest:
                lowest, idle = walk.fewest, 0
                self.values, self.false = settled.copy(), lowest
                self.values[free] = walk.best_values()
            yield _WALK_SLICE


def _fix_surest(products: Floats, is_fixed: Bytes, step: int, released: int) -> None:
    """In place: fix `step` more literals, after trading the `released` least supported."""
    own = np.minimum(np.where(is_fixed, products / _FIXED, products), 1)
    opposite = own.reshape(-1, 2)[:, ::-1].ravel()
    # The chance that a literal is forced to be false.
    risk = (1 - opposite) * own / (own + opposite - own * opposite + 1e-300)
    fixed = np.flatnonzero(is_fixed)
    freed = fixed[_lowest(-risk[fixed], min(released, len(fixed) // 2))]
    free = 2 * np.flatnonzero((is_fixed[0::2] | is_fixed[1::2]) == 0)
    safer = free + (risk[free + 1] < risk[free])
    fresh = safer[_lowest(risk[safer] - risk[safer ^ 1], step + len(freed))]
    is_fixed[freed], is_fixed[fresh] = 0, 1
    products[freed] /= _FIXED
    products[fresh] *= _FIXED


def _lowest(keys: Floats, count: int) -> Longs:
    return np.argpartition(keys, count)[:count] if count < len(keys) else np.arange(len(keys))


def _unsettled(packed: Packed, is_fixed: Bytes) -> Packed:
    """What the fixed literals leave. Those that make a clause false are first freed, in place."""
    firsts = packed.starts[:-1]
    lost = np.minimum.reduceat(is_fixed[packed.codes ^ 1], firsts) > 0
    is_fixed[packed.select(lost).codes ^ 1] = 0
    left = packed.select(np.maximum.reduceat(is_fixed[packed.codes], firsts) == 0)
    kept = is_fixed[left.codes ^ 1] == 0
    starts = np.concatenate(([0], np.cumsum(kept)))[left.starts].astype(np.uint32)
    return Packed(left.codes[kept], starts, packed.num_variables)


@kernel
def _list_open(codes: Indices, starts: Indices, is_fixed: Bytes, chosen: Indices) -> int:
    """List the clauses that hold no fixed literal, and return their number."""
    count = 0
    for clause in range(len(starts) - 1):
        settled = 0
        for code in codes[starts[clause] : starts[clause + 1]]:
            settled |= is_fixed[code]
        chosen[np.uint64(count)] = clause
        count += 1 - settled
    return count
