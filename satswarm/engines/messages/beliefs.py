"""Belief propagation toward a planted model, with a search for the odds that hid it.

A generator hides a model by drawing clauses with odds that depend on how many of their literals the
model makes true (Barthel et al., 2002; Jia, Moore and Strain, 2007), and so leads walks away from
it. Beliefs that assume about the right odds settle on the model within some dozens of sweeps. The
odds are unknown, so each attempt tries eight guesses. A short walk repairs the rounded beliefs.

The guesses are drawn independently. Wrong odds can leave far fewer clauses false than nearly right
ones do, so an attempt that fails says nothing of where to look next.
"""

import itertools
import math
from collections.abc import Iterator

import numpy as np

from satswarm.cnf.packed import count_false
from satswarm.engines.engine import as_points
from satswarm.engines.messages.belief_messages import WORK_PER_LITERAL, Guesses, sweep
from satswarm.engines.staged import Staged
from satswarm.engines.walks.probsat import ProbSat
from satswarm.support.arrays import Floats
from satswarm.support.lanes import LANES

# Messages start from random leanings, which must be faint, or they drown what the signs tell.
_MOST_LEANING, _LEANING_RANGE = 0.03, 15.0
# The odds that are tried.
_IF_EVEN = 0.02, 5.0
_PER_TRUE = np.geomspace(0.01, 10, 200)
# Beliefs often do best a little off the true bias: by this, over the root of the mean degree.
_BIAS_SPREAD = 0.1
_SWEEPS_PER_LOOK = 8
# The looks of each attempt in turn. Near the limit of what beliefs can find, they settle slowly.
_LOOKS = 5, 5, 5, 15
# With no more than this share of the clauses false, the beliefs may be near a model.
_NEAR = 0.005
_WALK_WORK_PER_LITERAL = 20


class Beliefs(Staged):
    def stages(self) -> Iterator[int]:
        packed, literals = self.clauses.packed, self.clauses.literals
        guesses = Guesses.empty(packed)
        for looks in itertools.cycle(_LOOKS):
            scales = _MOST_LEANING * _LEANING_RANGE ** -self.rng.random(LANES)
            leanings = scales * self.rng.uniform(-1, 1, (packed.num_variables, LANES))
            guesses.reset(packed, *self._draw_odds(), leanings)
            for _ in range(looks):
                for _ in range(_SWEEPS_PER_LOOK):
                    sweep(packed, guesses)
                    yield WORK_PER_LITERAL * literals
                self.note(min(guesses.values(), key=lambda each: count_false(*packed[:2], each)))
                yield LANES * literals
                if self.false <= _NEAR * packed.num_clauses:
                    yield from self._repair(_WALK_WORK_PER_LITERAL * literals)

    def _draw_odds(self) -> tuple[Floats, Floats]:
        """`per_true` and `if_even` for each lane, with about the bias that the signs show."""
        low, high = np.log(_IF_EVEN)
        if_even = np.exp(low + (high - low) * (np.arange(LANES) + self.rng.random(LANES)) / LANES)
        sizes = np.sqrt(np.maximum(self.rng.normal(*self.clauses.squared_bias, LANES), 0))
        degree = self.clauses.literals / self.clauses.variables
        sizes = np.abs(self.rng.normal(sizes, _BIAS_SPREAD / math.sqrt(degree)))
        biases = sizes * (-1.0) ** (np.arange(LANES) + self.rng.integers(2))
        # One lane keeps to the commonest odds, those of Jia et al. With no bias, beliefs settle on
        # the model's opposite half of the time, and a slight negative one prevents that.
        at = np.abs(np.log(if_even)).argmin()
        if_even[at], biases[at] = 1, -sizes[at]
        return per_true_for(biases, if_even, self.clauses.usual_length), if_even

    def _repair(self, work: int) -> Iterator[int]:
        walk = ProbSat(self.clauses, int(self.rng.integers(1 << 63)))
        walk.restart(as_points(self.values))
        walk.forget_best()
        self.flips += walk.run(work)
        self.values, self.false = walk.best_values(), walk.fewest
        yield work


def per_true_for(biases: Floats, if_even: Floats, length: int) -> Floats:
    """The `per_true` that gives each bias, beside each `if_even`, in clauses of this length."""
    true = np.arange(1, length + 1)
    patterns = np.array([math.comb(length, count) for count in true])
    shares = patterns * _PER_TRUE[:, None] ** true * if_even[:, None, None] ** (1 - true % 2)
    curves = shares @ (2 * true / length - 1) / shares.sum(axis=2)
    return np.array([np.interp(*pair, _PER_TRUE) for pair in zip(biases, curves, strict=True)])
