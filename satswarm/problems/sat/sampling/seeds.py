"""Fresh models: aimed draws, or where those fail, CaDiCaL's and the engines'."""

import numpy as np

from satswarm.cnf.formula import signed_literals
from satswarm.problems.sat.bit_rows import packed_row
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.sampling.draws import Draws
from satswarm.support.arrays import Bools, Words
from satswarm.support.patience import Patience

# Once draws have failed more often than not, they get one turn in so many.
_TURNS_PER_RETRIAL = 16
# The first draws teach the solver, so a few may fail, unless that takes long.
_FAILURES_FORGIVEN, _WORK_FORGIVEN = 2, 20_000_000
# Python's part of a question.
_WORK_PER_QUESTION, _WORK_PER_VARIABLE = 30_000, 200


class Seeds:
    """`work` counts all that they have taken. They `are_cheap` while the draws succeed."""

    def __init__(
        self,
        draws: Draws,
        questions: Questions,
        is_sampled: Bools,
        rng: np.random.Generator,
        patience: Patience,
    ) -> None:
        self.is_refuted = False
        self._draws, self._questions, self._is_sampled = draws, questions, is_sampled
        self._rng, self._patience = rng, patience
        self._turns = self._failures = 0
        self._work_asking = 0.0

    @property
    def work(self) -> float:
        return self._work_asking + self._draws.work

    @property
    def are_cheap(self) -> bool:
        return self._failures <= _FAILURES_FORGIVEN

    def take(self, most: int, work: float) -> Words:
        """Up to `most` rows, in about that `work` if they are cheap. There may be none."""
        self._turns += 1
        if self.are_cheap or not self._turns % _TURNS_PER_RETRIAL:
            before = self._draws.work
            rows = self._patience.wait_for(self._draws.take, most, work)
            weight = 1 + (self._draws.work - before) * _FAILURES_FORGIVEN // _WORK_FORGIVEN
            failed = min(weight, _FAILURES_FORGIVEN + 1) * self._draws.has_failed
            self._failures = max(0, self._failures + failed - len(rows))
            if len(rows) or self.are_cheap:
                return rows
        return self._ask()

    def _ask(self) -> Words:
        """Random phases cripple CDCL. CaDiCaL has none at first, and then only on the set."""
        questions, count = self._questions, len(self._is_sampled)
        before = questions.work
        answer = questions.ask([])
        self._work_asking += questions.work - before
        self._work_asking += _WORK_PER_QUESTION + _WORK_PER_VARIABLE * count
        self.is_refuted = answer is False
        if not answer:
            return np.empty((0, count // 64 + 1), np.uint64)
        if questions.solver.is_loaded:
            phases = np.array(signed_literals(self._rng.random(count) < 0.5), np.int64)
            questions.solver.prefer(phases[self._is_sampled].tolist())
        return packed_row(questions.model)[None]
