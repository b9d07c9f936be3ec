"""The lower bound: cliques gathered from ever new starts, and grown by the tabu search."""

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.engines.bounded_cdcl.state import WORK
from satswarm.problems.sat.covering.search.candidates import Candidates, scarce_tuples
from satswarm.problems.sat.covering.search.clique import (
    Clique,
    gather,
    grow,
    new_clique,
    seat,
)
from satswarm.problems.sat.covering.search.repair import Repairer
from satswarm.problems.sat.covering.search.required import Required
from satswarm.support.arrays import Bools, Floats, Indices, Longs

_CANDIDATES_PER_ROW, _FEWEST_CANDIDATES, _MOST_CANDIDATES = 24, 6000, 30_000
# On a large formula there are fewer, as each is propagated.
_MOST_VISITS = 400_000_000
_DRAWN_PER_CANDIDATE = 30
_TURNS_PER_CHOICE = 8
_WORK_PER_BUNDLE, _WORK_PER_DRAWN, _WORK_PER_CALL = 60, 100, 20_000
# A literal in common outweighs any rank. The largest cliques pair off two sets of alternatives.
_PULL = 100.0


class Bounding:
    """No two of the `best` tuples fit in one model, and none is in the first `kept` rows."""

    # Every so many turns these are chosen anew. `_members` has the places of the `best`.
    _candidates: Candidates
    _clique: Clique
    _members: Longs

    def __init__(
        self, packed: Packed, required: Required, kept: int, rng: np.random.Generator
    ) -> None:
        self.best: Indices = np.empty((0, 3), np.uint32)
        self._packed, self._required, self._kept, self._rng = packed, required, kept, rng
        self._repair, self._turns = Repairer(packed, rng).ready(), 0
        self._spent = self._repair.solver.counts[WORK : WORK + 1]

    def take_turn(self, models: Bools, work: int) -> int:
        """`models` is the smallest complete suite so far. Returns the work done."""
        choice, turn = divmod(self._turns, _TURNS_PER_CHOICE)
        self._turns += 1
        before = self._spent.item()
        if not turn:
            self._choose(models, choice % 2 == 1)
        clique = self._clique
        seat(clique, self._members if turn % 4 == 3 else self._gathered(turn % 4, work // 2))
        grow(clique, len(models) - self._kept, work // 2)
        if len(members := clique.best) >= len(self.best):
            self._members, self.best = members, clique.tuples[members]
        return self._spent.item() - before

    def _choose(self, models: Bools, is_by_rivals: bool) -> None:
        most = min(max(_CANDIDATES_PER_ROW * len(models), _FEWEST_CANDIDATES), _MOST_CANDIDATES)
        most = min(most, 1 + _MOST_VISITS // (len(self._packed.codes) + models.shape[1]))
        size = _DRAWN_PER_CANDIDATE * most
        drawn = scarce_tuples(self._required, models, self._kept, size, self._rng)
        ranks = drawn.by_rarity + drawn.by_rivals * is_by_rivals
        chosen = drawn.take(np.argsort(self._blurred(ranks))[:most])
        # The best so far follow, and with their ranks no start is made of them.
        last = np.full(len(self.best), _PULL / 2)
        self._candidates = Candidates(
            np.vstack([chosen.tuples, self.best]),
            np.append(chosen.by_rarity, last),
            np.append(chosen.by_rivals, last),
        )
        self._members = np.arange(len(self.best)) + len(chosen.tuples)
        self._clique = new_clique(self._repair, self._candidates.tuples, len(models))
        bundles = np.diff(self._required.spans).sum()
        self._spent += _WORK_PER_BUNDLE * bundles + _WORK_PER_DRAWN * len(ranks)

    def _gathered(self, way: int, work: int) -> Longs:
        """The largest of several greedy cliques. Each way of ranking suits other formulas."""
        clique, (tuples, by_rarity, by_rivals) = self._clique, self._candidates
        ranks, pull = ((by_rivals, 0), (by_rarity, _PULL), (by_rivals / 20, _PULL))[way]
        end, best = self._spent.item() + work, np.zeros(0, np.int64)
        while True:
            members, pulls = np.empty(len(tuples), np.int64), np.zeros(len(clique.implying))
            size = gather(clique, self._blurred(ranks), pulls, pull, members)
            best = members[:size] if size > len(best) else best
            self._spent += _WORK_PER_CALL + 10 * len(tuples)
            if self._spent.item() >= end:
                return best

    def _blurred(self, ranks: Floats) -> Floats:
        return ranks + self._rng.random(len(ranks)) * self._rng.uniform(0.3, 1.2)
