"""One run of sampling: seeds, chains and blocking clauses take turns, and every model is checked.

The turns go by counted work and not by the clock, so a seed gives one result.
"""

import contextlib
from collections.abc import Callable

import numpy as np

from satswarm.cdcl.account import Account
from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import length_range, pack
from satswarm.cnf.simplify import clean, propagate
from satswarm.errors import VerificationError
from satswarm.problems.sat.bit_rows import packed_row
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.sampling.chain_sets import ChainSets, has_few_binaries
from satswarm.problems.sat.sampling.chains import CHAINS
from satswarm.problems.sat.sampling.checks import Checks
from satswarm.problems.sat.sampling.draws import Draws
from satswarm.problems.sat.sampling.enumerator import Enumerator
from satswarm.problems.sat.sampling.model_set import ModelSet
from satswarm.problems.sat.sampling.seeds import Seeds
from satswarm.problems.sat.sampling.variety import Variety
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Words
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.messages import cause_of, warn
from satswarm.support.patience import OutOfPatience, Patience
from satswarm.support.resources import MemoryShortage

# The chains start once the seeds' variety has stopped growing, or at these limits. A large
# sample needs no more seeds than there are chains.
_MOST_SEEDS, _SEEDING_WORK = 1024, 1_000_000_000
# They start sooner if few binary clauses hold them back, or if a large sample's seeds are dear.
_LOOSE_SEEDING_WORK, _DEAR_SEEDING_WORK = 100_000_000, 20_000_000
# A turn gives so many seeds, or those that come with this much work.
_SEEDS_PER_TURN, _SOLVER_TURN = 64, 2_000_000
# The models of a small sample are taken many sweeps apart, as it has most need of variety.
_SPACED_MODELS, _MOST_SPACING = 20_000, 16
# Chains with few seeds start anew when they can have so many times more, for a better order.
_FEW_SEEDS, _MORE_SEEDS = 32, 3
# Chains that move poorly need seeds. The solver gets this share at first, or for a small sample.
_SEEDING_SHARE, _SMALL = 0.5, 5000
# Whichever of the chains and the solver gives fewer models for its work gets this share.
_LESSER_SHARE, _MEMORY = 0.07, 0.8
# Blocking begins when this share of the recent seeds were known, and then has most of their work.
_STALE, _BLOCKING_TURNS = 0.4, 8
# Models are checked and handed on when so many wait, or after work that dwarfs the check's.
_BATCH, _WORK_PER_BATCH, _WORK_PER_CHECKED_LITERAL = 4096, 50_000_000, 200
# Models times literals. Checking more at the end would overrun the time limit.
_MOST_UNCHECKED = 1_500_000_000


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
        self._questions = Questions(formula, self._rng.spawn(1)[0], threads, clock)
        self._patience = Patience(len(formula.literals), clock.should_stop)
        self._first_seeds = self._known.rows.copy()
        self._seeds: Seeds | None = None
        self._chain_sets: ChainSets | None = None
        self._enumerator: Enumerator | None = None
        self._checked = self._solver_turns = 0
        self._staleness = self._unchecked_work = 0.0
        # The solver's recent turns, their work and their new models.
        self._recent = np.zeros(3)

    def run(self) -> tuple[Words, str]:
        """The models, and why there are no more."""
        try:
            with abandon_compiling_when(lambda: self._clock.stop_reason() == "interrupt"):
                try:
                    with contextlib.suppress(OutOfPatience):
                        self._search()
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
        is_refuted = self._seeds and self._seeds.is_refuted
        if is_refuted or is_every or (self._enumerator and self._enumerator.is_done):
            return "exhausted"
        return "count" if self._known.count >= self._most else self._clock.stop_reason()

    def _search(self) -> None:
        if not self._stop_reason():
            seeds = self._seeds = self._patience.wait_for(self._set_up)
            self._seed_chains(seeds)
            self._take_turns(seeds)

    def _set_up(self) -> Seeds:
        """Only units are simplified away, as anything more would change the models."""
        self._checks = Checks(self._formula, self._rng.spawn(1)[0], self._patience)
        cleaned = clean(pack(self._formula))
        self._packed, self._is_free = cleaned, np.ones_like(self._is_sampled)
        if length_range(cleaned)[0] < 2 and (fixed := propagate(cleaned)) is not None:
            self._packed, self._is_free = clean(cleaned, fixed), fixed[0::2] >= 0
        rng = self._rng.spawn(1)[0]
        draws = Draws(cleaned, self._is_sampled & self._is_free, rng)
        return Seeds(draws, self._questions, self._is_sampled, rng, self._patience)

    def _seed_chains(self, seeds: Seeds) -> None:
        """Chains stay near their seeds, so the solver goes on alone while it finds what is new."""
        is_small = self._most <= _SMALL
        variety = Variety(np.flatnonzero(self._is_sampled & self._is_free), self._rng, is_small)
        most_seeds = _MOST_SEEDS if is_small else CHAINS
        usual_work = _LOOSE_SEEDING_WORK if has_few_binaries(self._packed) else _SEEDING_WORK
        while not self._stop_reason():
            most_work = usual_work if is_small or seeds.are_cheap else _DEAR_SEEDING_WORK
            has_room = len(self._first_seeds) < most_seeds and seeds.work < most_work
            if len(self._first_seeds) and not (has_room and variety.is_growing):
                return
            rows, _ = self._solver_turn(seeds, min(variety.wanted, _SEEDS_PER_TURN))
            variety.add(rows)

    def _take_turns(self, seeds: Seeds) -> None:
        account = Account()
        while not self._stop_reason():
            turns, work, models = self._recent
            if account.owed > work / turns:
                account.spend(self._solver_turn(seeds, _SEEDS_PER_TURN)[1])
                continue
            sets = self._patience.wait_for(self._current_chain_sets)
            while not self._patience.wait_for(sets.advance):
                if self._clock.should_stop():
                    return
            spent = sets.collect(self._known)
            share = _LESSER_SHARE if sets.fruitfulness * work > models else 1 - _LESSER_SHARE
            if sets.is_rough and (len(self._first_seeds) < _FEW_SEEDS or self._most <= _SMALL):
                share = max(share, _SEEDING_SHARE)
            account.earn(spent, share)
            self._after_turn(spent)

    def _solver_turn(self, seeds: Seeds, most: int) -> tuple[Words, float]:
        """Its seeds, and its work."""
        self._solver_turns += 1
        before, rows = self._known.count, self._first_seeds[:0]
        if self._chain_sets and self._staleness > _STALE and self._solver_turns % _BLOCKING_TURNS:
            work = self._block()
        else:
            earlier, rows = seeds.work, seeds.take(most, _SOLVER_TURN)
            work, new = seeds.work - earlier, self._known.add(rows)
            if len(rows):
                memory = _MEMORY ** len(rows)
                self._staleness = memory * self._staleness + (1 - memory) * (1 - new / len(rows))
                if not self._chain_sets or len(self._first_seeds) < _FEW_SEEDS:
                    self._first_seeds = np.concatenate([self._first_seeds, rows])
        if self._chain_sets and self._known.count > before:
            self._patience.wait_for(self._chain_sets.adopt, self._known.rows[before:].copy())
        self._recent = _MEMORY * self._recent + (1, work, self._known.count - before)
        self._after_turn(work)
        return rows, work

    def _block(self) -> float:
        """Returns the work."""
        if not self._enumerator:
            self._enumerator = Enumerator(self._questions, self._is_sampled, self._known)
        before = self._enumerator.work
        while self._enumerator.work < before + _SOLVER_TURN and not self._stop_reason():
            if (model := self._enumerator.draw()) is not None:
                self._known.add(packed_row(model)[None])
        return self._enumerator.work - before

    def _current_chain_sets(self) -> ChainSets:
        sets, seeds = self._chain_sets, self._first_seeds
        if not sets or len(seeds) >= _MORE_SEEDS * len(sets.seeds):
            spacing = int(min(max(_SPACED_MODELS / self._most, 1), _MOST_SPACING))
            given = self._packed, self._is_free, self._is_sampled, seeds
            sets = self._chain_sets = ChainSets(*given, self._rng, spacing, self._share)
        return sets

    def _after_turn(self, work: float) -> None:
        self._unchecked_work += work
        literals, waiting = len(self._formula.literals), self._known.count - self._checked
        enough = max(_WORK_PER_BATCH, _WORK_PER_CHECKED_LITERAL * literals)
        is_full = waiting >= _BATCH or waiting * literals >= _MOST_UNCHECKED
        if is_full or self._unchecked_work >= enough:
            self._hand_on()

    def _hand_on(self) -> None:
        rows, self._unchecked_work = self._known.rows[self._checked :], 0
        if not len(rows):
            return
        if not self._checks.accept(rows):
            raise VerificationError(f"a sampled model fails its check, seed {self._seed}")
        self._checked = self._known.count
        if self._on_models:
            self._on_models(rows)
