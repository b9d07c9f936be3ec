"""Which of the assumptions are to blame when they leave no model."""

from collections.abc import Iterable

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.names import Names
from satswarm.problems.sat.questions import Questions
from satswarm.search.clock import Clock


class Clash(list[int]):
    """Literals that no model has together. `names` spells them, as assumptions may be given.

    If it `is_minimal`, a model has all but any one. It is empty if the formula has no model at all.
    """

    def __init__(self, literals: Iterable[int], names: Names, is_minimal: bool) -> None:
        super().__init__(literals)
        self.names, self.is_minimal = list(map(names.spelled, self)), is_minimal

    @property
    def explanation(self) -> str:
        if not self:
            return "the formula has no model, whatever is assumed"
        doubt = " (the search ended early, so fewer may do)" * (not self.is_minimal)
        return f"no model has {'all of ' * (len(self) > 1)}{', '.join(self.names)}{doubt}"


def find_clash(
    formula: Formula, assumptions: list[int], seed: int, threads: int, clock: Clock
) -> Clash:
    """The `assumptions` must be known to leave no model. Each is left out in turn."""
    questions = Questions(formula, np.random.default_rng(seed), threads, clock)
    kept, needed = assumptions, 0
    while needed < len(kept):
        rest = kept[:needed] + kept[needed + 1 :]
        if (answer := questions.ask(rest)) is None:
            break
        if answer:
            needed += 1
        else:
            core = {*kept[:needed], *questions.core}
            kept = [literal for literal in rest if literal in core]
    return Clash(kept, formula.names, needed == len(kept))
