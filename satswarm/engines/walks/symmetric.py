"""A walk over the assignments that share a symmetry of the formula.

A symmetric formula often has symmetric models, as van der Waerden's have palindromes (Ahmed,
Kullmann and Snevily, 2014). Those are far easier to find, as each orbit of the symmetry is then one
variable. Each attempt draws a symmetry afresh, and is longer than the last.
"""

import itertools
from collections.abc import Generator, Iterator
from functools import partial

import numpy as np

from satswarm.cnf.simplify import Reduction, clean, propagate
from satswarm.cnf.simplify.reduction import definitions
from satswarm.cnf.symmetry import orbits
from satswarm.engines.clauses import Clauses
from satswarm.engines.staged import Staged
from satswarm.engines.walks.focused import focused_walk
from satswarm.engines.walks.paws import Paws

# A symmetry is of use if folding leaves this share of the variables at most.
_MOST_LEFT = 0.6
# Most symmetric formulas fall to the other engines at once, so it lets this much work go unused.
_DELAY = 20_000_000
# After this many useless draws in a row, it leaves the time to the other engines for good.
_MOST_DRAWS = 40
_WALKS = partial(Paws, period=9), focused_walk
# All for each literal: a round of refinement, a folding, and the first attempt.
_ROUND_WORK, _FOLDING_WORK, _ATTEMPT_WORK = 4, 40, 300
_SLICE = 2_000_000


class SymmetricWalk(Staged):
    def stages(self) -> Iterator[int]:
        yield _DELAY
        for attempt in itertools.count(1):
            if not (folded := (yield from self._fold())):
                break
            packed = folded.packed
            if not packed.num_clauses:
                self.note(folded.restore(np.empty(0, np.uint8)))
                break
            walk = _WALKS[attempt % len(_WALKS)](Clauses(packed), int(self.rng.integers(1 << 63)))
            walk.restart(self.rng.uniform(-1, 1, (1, packed.num_variables)))
            walk.forget_best()
            lowest = packed.num_clauses + 1
            for _ in range(0, attempt * _ATTEMPT_WORK * len(packed.codes), _SLICE):
                self.flips += walk.run(_SLICE)
                if walk.fewest < lowest:
                    lowest = walk.fewest
                    self.note(folded.restore(walk.best_values()))
                yield _SLICE
        yield from itertools.repeat(_DELAY)

    def _fold(self) -> Generator[int, None, Reduction | None]:
        """The formula with one variable for each orbit of a symmetry, unless probing refutes it."""
        packed, literals = self.clauses.packed, self.clauses.literals
        for _ in range(_MOST_DRAWS):
            images, rounds = self.clauses.symmetries.draw(self.rng)
            yield (rounds * _ROUND_WORK + _FOLDING_WORK) * literals
            if images is None or (leaders := orbits(images)) is None:
                continue
            if len(np.unique(leaders)) > _MOST_LEFT * len(leaders):
                continue
            folded = clean(packed, leaders)
            if propagate(folded, literals) is not None:
                return Reduction(folded, [definitions(leaders)])
        return None
