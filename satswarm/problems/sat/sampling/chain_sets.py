"""Sets of chains that differ in their order of the variables. The most fruitful gets most turns."""

from dataclasses import dataclass

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean, propagate
from satswarm.problems.sat.sampling.chains import CHAINS, Chains
from satswarm.problems.sat.sampling.model_set import ModelSet
from satswarm.problems.sat.sampling.order import RULES, variable_order
from satswarm.support.arrays import Bools

# The chains spread out from their seeds before any model is taken.
_BURN_IN = 12
# An order is judged after so many sweeps. If so many chains give a new model in each, it will do.
_TRIAL_SWEEPS, _SMOOTH = 60, 0.5
_TURNS_PER_RETRIAL, _MEMORY = 20, 0.8
_TURN, _WORK_PER_TURN, _WORK_PER_COLLECTED_WORD = 5_000_000, 40_000, 2000


@dataclass
class _ChainSet:
    """With its recent models, work and sweeps."""

    chains: Chains
    gained: float = 0
    spent: float = 1
    swept: float = 0


class ChainSets:
    """Models are taken `spacing` sweeps apart, or more."""

    def __init__(
        self,
        formula: Formula,
        is_sampled: Bools,
        seeds: Bools,
        rng: np.random.Generator,
        spacing: int,
        share: bool,
    ) -> None:
        # Only units are simplified away, as anything more would change the models.
        fixed = propagate(cleaned := clean(pack(formula)))
        assert fixed is not None, "the formula has a model"
        self._packed, self._is_free = clean(cleaned, fixed), fixed[0::2] >= 0
        self._is_sampled, self.seeds, self._rng = is_sampled, seeds, rng
        self._spacing, self._share = spacing, share
        self._rules = list(RULES[:1] if is_sampled.all() else RULES)
        self._sets: list[_ChainSet] = []
        self._turns = 0

    @property
    def fruitfulness(self) -> float:
        """The best one's recent models for each unit of work."""
        return max(each.gained / each.spent for each in self._sets)

    @property
    def is_rough(self) -> bool:
        """Whether the first order did not do."""
        return len(self._sets) > 1

    def adopt(self, model: Bools) -> None:
        for each in self._sets:
            each.chains.adopt(model)

    def take_turn(self, known: ModelSet) -> float:
        """Add to the `known` models. Returns the work."""
        chosen = self._next()
        chains, before = chosen.chains, chosen.chains.sweeps
        work = chains.advance(max(self._spacing, _BURN_IN - before), _TURN)
        work += _WORK_PER_TURN + _WORK_PER_COLLECTED_WORD * (room := known.room()).shape[1]
        chosen.gained = _MEMORY * chosen.gained + known.admit(chains.collect(room))
        chosen.spent = _MEMORY * chosen.spent + work
        chosen.swept = _MEMORY * chosen.swept + (chains.sweeps - before) / self._spacing
        return float(work)

    def _next(self) -> _ChainSet:
        sets, self._turns = self._sets, self._turns + 1
        if sets and sets[-1].chains.sweeps < _TRIAL_SWEEPS:
            return sets[-1]
        if self._rules and all(each.gained < _SMOOTH * CHAINS * each.swept for each in sets):
            rule = self._rules.pop(0)
            order = variable_order(self._packed, self._is_free, self._is_sampled, self.seeds, rule)
            sets.append(_ChainSet(Chains(self._packed, order, self.seeds, self._rng, self._share)))
            return sets[-1]
        retrial, due = divmod(self._turns, _TURNS_PER_RETRIAL)
        if not due:
            return sets[retrial % len(sets)]
        return max(sets, key=lambda each: each.gained / each.spent)
