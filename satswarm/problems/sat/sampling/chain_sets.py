"""Sets of chains that differ in their order of the variables. The most fruitful gets most turns."""

from dataclasses import dataclass, field

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.problems.sat.sampling.buckets import new_buckets
from satswarm.problems.sat.sampling.chains import CHAINS, Chains, planes_of
from satswarm.problems.sat.sampling.homing import Homing
from satswarm.problems.sat.sampling.model_set import ModelSet
from satswarm.problems.sat.sampling.order import RULES, variable_order
from satswarm.support.arrays import Bools, Indices, Words

# The chains spread out from their seeds before any model is taken.
_BURN_IN = 12
# An order is judged after so many sweeps. If so many chains give a new model in each, it will do.
_TRIAL_SWEEPS, _SMOOTH = 60, 0.5
_TURNS_PER_RETRIAL, _MEMORY = 20, 0.8
_TURN, _WORK_PER_TURN, _WORK_PER_COLLECTED_WORD = 5_000_000, 40_000, 2000
# So many of the homing chains go on from a new model, and the rest from seeds.
_FOLLOWERS = 0.8
# A sweep of single flips must change this share of the values, and so many times what timid chains
# have. Long clauses make it dear.
_LEAST_CHANGED, _FURTHER, _MOST_RECORDS_PER_LITERAL = 0.05, 4, 8
# They all survive, so their models differ sooner.
_MOST_FLIP_SPACING = 4
_MANY_VARIABLES, _FEW_BINARIES = 20_000, 0.05


def has_few_binaries(packed: Packed) -> bool:
    """Then little holds a chain back from any value."""
    return bool(np.count_nonzero(packed.lengths == 2) < _FEW_BINARIES * packed.num_clauses)


@dataclass
class _ChainSet:
    """With its recent models, work and sweeps, and its sweeps when models were last taken."""

    chains: Chains
    gained: float = 0
    spent: float = 1
    swept: float = 0
    taken_at: int = 0
    homing: Homing = field(default_factory=Homing)


class ChainSets:
    """`packed` holds only free variables. Models are taken `spacing` sweeps apart, or more.

    A turn is `advance` and then `collect`. Only that touches the known models.
    """

    def __init__(
        self,
        packed: Packed,
        is_free: Bools,
        is_sampled: Bools,
        seeds: Words,
        rng: np.random.Generator,
        spacing: int,
        share: bool,
    ) -> None:
        self.seeds, self._start = seeds, planes_of(seeds, rng)
        self._packed, self._is_free, self._is_sampled = packed, is_free, is_sampled
        self._rng, self._spacing, self._share = rng, spacing, share
        self._rules = list(RULES[:1] if is_sampled.all() else RULES)
        self._sets: list[_ChainSet] = []
        self._current: _ChainSet | None = None
        self._turns = self._work = 0
        self._has_tried_flips = False

    @property
    def fruitfulness(self) -> float:
        """The best one's recent models for each unit of work."""
        return max(each.gained / each.spent for each in self._sets)

    @property
    def is_rough(self) -> bool:
        """Whether the first order did not do."""
        return len(self._sets) > 1

    def adopt(self, seeds: Words) -> None:
        for each in self._sets:
            each.chains.adopt(seeds)

    def advance(self) -> bool:
        """Whether it is time to `collect`. On a large formula that takes many calls."""
        chosen = self._current = self._current or self._next()
        due = max(chosen.taken_at + self._spacing, _BURN_IN)
        self._work += chosen.chains.advance(due - chosen.chains.sweeps, _TURN)
        if chosen.chains.sweeps < due:
            return False
        is_first = self._turns == 1 and not self._has_tried_flips
        if is_first and chosen.chains.are_timid and self._try_single_flips(chosen.chains):
            self._current = self._sets[0]
            return False
        return True

    def collect(self, known: ModelSet) -> float:
        """Add to the `known` models. Returns the work of the whole turn."""
        chosen = self._current
        assert chosen
        room, sweeps = known.room(), chosen.chains.sweeps
        work = self._work + _WORK_PER_TURN + _WORK_PER_COLLECTED_WORD * room.shape[1]
        new = known.admit(len(moved := chosen.chains.collect(room)))
        chosen.homing.after_turn(len(moved), new, work)
        chosen.chains.keep_close(chosen.homing.is_on)
        if chosen.homing.is_on and len(stale := moved[~known.was_new]):
            chosen.chains.adopt(self._homes(len(stale), known.rows[known.count - new :]), stale)
        chosen.gained = _MEMORY * chosen.gained + new
        chosen.spent = _MEMORY * chosen.spent + work
        chosen.swept = _MEMORY * chosen.swept + (sweeps - chosen.taken_at) / self._spacing
        chosen.taken_at, self._current, self._work = sweeps, None, 0
        return float(work)

    def _homes(self, count: int, new: Words) -> Words:
        followers = int(_FOLLOWERS * count) if len(new) else 0
        seeds = self.seeds[self._rng.integers(len(self.seeds), size=count - followers)]
        return np.concatenate([seeds, new[np.arange(followers) % max(1, len(new))]])

    def _try_single_flips(self, timid: Chains | None) -> bool:
        """Such chains never meet a conflict, but cannot move where flips must come together."""
        lengths, self._has_tried_flips = self._packed.lengths, True
        if lengths @ (lengths // 2) > _MOST_RECORDS_PER_LITERAL * len(self._packed.codes):
            return False
        flipping = self._new_set(np.flatnonzero(self._is_free).astype(np.uint32), everywhere=True)
        self._work += flipping.chains.advance(1, 1)
        judged = np.flatnonzero(np.bincount(self._packed.codes >> 1))
        theirs = timid.share_changed(self._start, judged) if timid else 0
        own = flipping.chains.share_changed(self._start, judged)
        if own <= max(_FURTHER * theirs, _LEAST_CHANGED):
            return False
        self._sets, self._spacing = [flipping], min(self._spacing, _MOST_FLIP_SPACING)
        return True

    def _is_large_and_flat(self) -> bool:
        """Ordered chains would be timid there, and trying them takes long."""
        is_large = np.count_nonzero(self._is_free) >= _MANY_VARIABLES
        return bool(is_large and has_few_binaries(self._packed))

    def _new_set(self, order: Indices, everywhere: bool) -> _ChainSet:
        buckets = new_buckets(self._packed, order, everywhere)
        return _ChainSet(Chains(buckets, self._start, self._rng, self._share))

    def _next(self) -> _ChainSet:
        if not self._turns and self._is_large_and_flat():
            self._try_single_flips(None)
        sets, self._turns = self._sets, self._turns + 1
        if sets and sets[-1].chains.sweeps < _TRIAL_SWEEPS:
            return sets[-1]
        if self._rules and all(each.gained < _SMOOTH * CHAINS * each.swept for each in sets):
            values, rule = self._start[:, 0].copy(), self._rules.pop(0)
            order = variable_order(self._packed, self._is_free, self._is_sampled, values, rule)
            sets.append(self._new_set(order, everywhere=False))
            return sets[-1]
        retrial, due = divmod(self._turns, _TURNS_PER_RETRIAL)
        if not due:
            return sets[retrial % len(sets)]
        return max(sets, key=lambda each: each.gained / each.spent)
