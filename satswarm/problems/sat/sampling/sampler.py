"""One run of sampling: seeds, chains and blocking clauses take turns, and every model is checked.

The turns go by counted work and not by the clock, so a seed gives one result.
"""

from collections.abc import Callable

import numpy as np

from satswarm.cdcl.account import Account
from satswarm.cnf.bulk_check import BulkCheck
from satswarm.cnf.formula import Formula
from satswarm.errors import VerificationError
from satswarm.problems.sat.sampling.chain_sets import ChainSets
from satswarm.problems.sat.sampling.chains import CHAINS
from satswarm.problems.sat.sampling.enumerator import Enumerator
from satswarm.problems.sat.sampling.model_set import ModelSet, unpacked_rows
from satswarm.problems.sat.sampling.seeds import Seeds
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Words
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.messages import cause_of, warn
from satswarm.support.resources import MemoryShortage

# The chains start with so many seeds, or with those that this much work has given.
_SEEDS, _SEEDING_WORK = 32, 15_000_000
# The models of a small sample are taken many sweeps apart, as it has most need of variety.
_SPACED_MODELS, _MOST_SPACING = 20_000, 16
# The chains start anew when they can have so many times the seeds, which give a better order.
_MORE_SEEDS = 3
# Chains that move poorly need seeds. The solver gets this share at first, or for a small sample.
_SEEDING_SHARE, _SMALL = 0.5, 5000
# Whichever of the chains and the solver gives fewer models for its work gets this share.
_LESSER_SHARE, _MEMORY = 0.07, 0.8
# Blocking begins when this share of the recent seeds were known, and then has most of their work.
_STALE, _BLOCKING_TURNS = 0.4, 8
# Models are checked and handed on when so many wait, or after this much work.
_BATCH, _WORK_PER_BATCH = 4096, 50_000_000
# PySAT checks a random one of a batch whenever the models have grown by this factor, or number.
_GROWTH_PER_AUDIT, _MOST_PER_AUDIT = 1.5, 50_000


class Sampler:
    """`on_models` gets each checked batch of rows, must not keep it, and may stop the clock."""

    def __init__(
        self,
        formula: Formula,
        most: float,
        is_sampled: Bools,
        seed: int,
        threads: int,
        clock: Clock,
        on_models: Callable[[Words], object] | None = None,
        share: bool = True,
    ) -> None:
        self._formula, self._most, self._is_sampled = formula, most, is_sampled
        self._seed, self._rng, self._clock = seed, np.random.default_rng(seed), clock
        self._on_models, self._share = on_models, share
        self._sampled_count = np.count_nonzero(is_sampled)
        self._known = ModelSet(is_sampled, most, CHAINS)
        self._seeds = Seeds(formula, is_sampled, self._rng.spawn(1)[0], threads, clock.should_stop)
        self._check, self._audits = BulkCheck(formula), self._rng.spawn(1)[0]
        self._first_seeds: list[Bools] = []
        self._chain_sets: ChainSets | None = None
        self._enumerator: Enumerator | None = None
        self._checked = self._next_audit = self._solver_turns = 0
        self._staleness = self._unchecked_work = 0.0

    def run(self) -> tuple[Words, str]:
        """The models, and why there are no more."""
        try:
            with abandon_compiling_when(lambda: self._clock.stop_reason() == "interrupt"):
                try:
                    self._take_turns()
                except (MemoryError, MemoryShortage) as error:
                    if not self._known.count:
                        raise
                    warn(f"sampling ends early: {cause_of(error)}")
                    self._clock.stop("memory")
                self._hand_on()
        except CompilingAbandoned:
            return self._known.finish(self._checked), "interrupt"
        return self._known.finish(self._checked), str(self._stop_reason())

    def _stop_reason(self) -> str | None:
        is_every = self._known.count.bit_length() > self._sampled_count
        if self._seeds.is_refuted or is_every or (self._enumerator and self._enumerator.is_done):
            return "exhausted"
        return "count" if self._known.count >= self._most else self._clock.stop_reason()

    def _take_turns(self) -> None:
        while len(self._first_seeds) < _SEEDS and self._seeds.work < _SEEDING_WORK:
            if self._stop_reason():
                return
            self._solver_turn()
        # The work of one of the solver's turns.
        turn, account = self._seeds.work / max(1, self._solver_turns), Account()
        while not self._stop_reason():
            if account.owed > 0 or not self._first_seeds:
                account.spend(work := self._solver_turn())
                turn = _MEMORY * turn + (1 - _MEMORY) * work
            else:
                work = (sets := self._current_chain_sets()).take_turn(self._known)
                share = _LESSER_SHARE if sets.fruitfulness * turn > 1 else 1 - _LESSER_SHARE
                if sets.is_rough and (len(self._first_seeds) < _SEEDS or self._most <= _SMALL):
                    share = max(share, _SEEDING_SHARE)
                account.earn(work, share)
            self._unchecked_work += work
            waiting = self._known.count - self._checked
            if waiting >= _BATCH or self._unchecked_work >= _WORK_PER_BATCH:
                self._hand_on()

    def _solver_turn(self) -> float:
        self._solver_turns += 1
        source: Seeds | Enumerator = self._seeds
        if self._staleness > _STALE and self._solver_turns % _BLOCKING_TURNS:
            self._enumerator = self._enumerator or Enumerator(
                self._formula, self._is_sampled, self._known
            )
            source = self._enumerator
        before = source.work
        model = source.draw()
        if model is not None:
            is_new = self._known.add(model)
            if source is self._seeds:
                self._staleness = _MEMORY * self._staleness + (1 - _MEMORY) * (not is_new)
                self._first_seeds += [model][: _SEEDS - len(self._first_seeds)]
            if self._chain_sets:
                self._chain_sets.adopt(model)
        return source.work - before

    def _current_chain_sets(self) -> ChainSets:
        if not self._chain_sets or len(self._first_seeds) >= _MORE_SEEDS * len(
            self._chain_sets.seeds
        ):
            spacing = int(min(max(_SPACED_MODELS / self._most, 1), _MOST_SPACING))
            given = self._formula, self._is_sampled, np.array(self._first_seeds)
            self._chain_sets = ChainSets(*given, self._rng, spacing, self._share)
        return self._chain_sets

    def _hand_on(self) -> None:
        rows, self._unchecked_work = self._known.rows[self._checked :], 0
        if not len(rows):
            return
        is_sound = self._check.accepts(rows)
        if (count := self._known.count) >= self._next_audit:
            self._next_audit = int(min(_GROWTH_PER_AUDIT * count, count + _MOST_PER_AUDIT))
            drawn = rows[self._audits.integers(len(rows))]
            is_sound &= self._seeds.accepts(unpacked_rows(drawn, self._formula.num_variables))
        if not is_sound:
            raise VerificationError(f"a sampled model fails its check, seed {self._seed}")
        self._checked = count
        if self._on_models:
            self._on_models(rows)
