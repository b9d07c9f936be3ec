"""How much work each local search gets, and from which engine. Only counted work decides."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from satswarm.problems.maxsat.engines.gains import gain
from satswarm.problems.maxsat.packed import PackedWcnf, Score

# The least work of a run, for each variable and literal: about thirty sweeps.
_LEAST_VISITS = 10
# Less work than this would take no longer than setting a run up.
_LEAST_WORK = 50_000
# One long anneal beats many short ones, so a long restart gets this many times all before it.
_GROWTH = 3.5
# The growth is set for a population of this size; a larger one shares it out.
_POPULATION = 4
# Past `variables ** 1.5` times this many least runs, new starts gain more than longer ones.
_MOST_LENGTH = 1 / 60
# Searches at that length vary in length by up to this factor, as some formulas favour short ones.
_SPREAD = 30
# The work on assimilation after each unit of long restart. While those still grow, the next will
# likely beat whatever it gains, so it gets more only after that, and only if it pays.
_LITTLE_ASSIMILATION, _MUCH_ASSIMILATION = 0.05, 0.4
# It pays if it gains this share of what the last long restart gained over the one before.
_PAYING_GAIN = 0.04
# One step of assimilation takes this share of all the work so far.
_STEP = 1 / 100
# How many times more work the engine that is doing better gets, by the share by which it leads.
_LEADS, _FAVOURS = (0.01, 0.1), (8, 60)
# Anneals gain more from length than walks do, so the shortest are forgiven this share of the cost.
_ANNEALING_ALLOWANCE = 0.05
# What is remembered of an engine's gains after each step of assimilation.
_MEMORY = 0.97


class Restarts:
    """Long restarts, each from nothing, take turns with phases of assimilation.

    An engine's long restarts are the same for every swarm, so the control differs only in the rest.
    """

    def __init__(self, formula: PackedWcnf, engines: Sequence[str]) -> None:
        variables = formula.packed.num_variables
        self.least = max(_LEAST_WORK, _LEAST_VISITS * (variables + len(formula.packed.codes)))
        self._most = self.least * max(_SPREAD / 10, _MOST_LENGTH * variables**1.5)
        self._engines = engines
        self._has_hard = formula.num_hard > 0
        self._sampling: Counter[str] = Counter()
        self._restart_cutoffs = dict.fromkeys(engines, self.least)
        self._assimilating = 0
        self._owed = 0.0
        self._best: dict[str, dict[int, Score]] = {name: {} for name in engines}
        self._restart_gain = self._assimilation_gain = 0.0
        self._gains = dict.fromkeys(engines, 0.0)
        self._recent_work = dict.fromkeys(engines, 1.0)

    @property
    def assimilation_pays(self) -> bool:
        return self._assimilation_gain > _PAYING_GAIN * self._restart_gain

    @property
    def is_restart_due(self) -> bool:
        return not self._assimilating or self._owed <= 0

    def sampling_engine(self) -> str:
        return self._pick(self._sampling, *self._leader())

    def restart_cutoff(self, engine: str, rng: np.random.Generator, count: int) -> int:
        """For one of `count` fresh points. An engine's first search is a short one."""
        if not self._best[engine]:
            return self.least
        cutoff = _GROWTH * min(1, _POPULATION / count) * self._restart_cutoffs[engine]
        if cutoff > self._most:
            cutoff = self._most / _SPREAD ** rng.random()
        self._restart_cutoffs[engine] += int(cutoff)
        return max(self.least, int(cutoff))

    def note_sample(self, engine: str, cutoff: int, work: int, score: Score) -> None:
        if cutoff > self.least:
            is_full_grown = _GROWTH * self._restart_cutoffs[engine] > self._most
            heavy = is_full_grown and self.assimilation_pays
            self._owed = work * (_MUCH_ASSIMILATION if heavy else _LITTLE_ASSIMILATION)
            earlier = [best for scores in self._best.values() for best in scores.values()]
            if self._leader()[0] in (engine, None):
                self._restart_gain, self._assimilation_gain = gain(min(earlier), score), 0.0
        self._sampling[engine] += work
        best, length = self._best[engine], (work // self.least).bit_length()
        best[length] = min(score, best.get(length, score))

    def next_step(self) -> tuple[str, int]:
        """The engine and the cutoff for one step of assimilation, which is charged at once."""
        rates = {name: self._gains[name] / self._recent_work[name] for name in self._engines}
        favourite, favour = self._leader()
        if any(rates.values()) and favourite != (gaining := max(rates, key=rates.__getitem__)):
            favourite, favour = gaining, _FAVOURS[0]
        engine = self._pick(self._recent_work, favourite, favour)
        spent = self._sampling.total() + self._assimilating
        cutoff = max(self.least, int(_STEP * min(spent, _SPREAD * self._most)))
        self._assimilating += cutoff
        self._owed -= cutoff
        self._recent_work[engine] += cutoff
        return engine, cutoff

    def note_step(self, engine: str, before: Score, after: Score) -> None:
        for name in self._engines:
            self._gains[name] *= _MEMORY
            self._recent_work[name] *= _MEMORY
        self._gains[engine] += gain(before, after)
        self._assimilation_gain += gain(before, after)

    def _leader(self) -> tuple[str | None, float]:
        """The engine with the better fresh points at a length that both have tried; its favour."""
        if len(self._engines) < 2 or not all(self._best.values()):
            return None, 1
        length = max(min(map(max, self._best.values())), *map(min, self._best.values()))
        walk, anneal = (
            min(score for tried, score in self._best[name].items() if tried <= length)
            for name in ("walk", "anneal")
        )
        if walk == anneal:
            return None, 1
        if walk < (anneal.false_hard, anneal.cost * (1 - _ANNEALING_ALLOWANCE / 2**length)):
            return "walk", _FAVOURS[0]
        # With hard clauses, one lucky anneal may lead by far, and says little of what is to come.
        lead = 0 if self._has_hard else gain(walk, anneal)
        return "anneal", float(np.interp(lead, _LEADS, _FAVOURS))

    def _pick(self, spent: Mapping[str, float], favourite: str | None, favour: float) -> str:
        return min(self._engines, key=lambda e: spent[e] / (favour if e == favourite else 1))
