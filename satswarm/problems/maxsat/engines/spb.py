"""The walk that weights hard and soft clauses."""

from collections.abc import Callable, Iterator

from satswarm.cnf.packed import occurrences
from satswarm.problems.maxsat.engines.decimation import decimate
from satswarm.problems.maxsat.engines.spb_scores import FLIPS, FlipScores, scores_at
from satswarm.problems.maxsat.engines.spb_steps import (
    WalkParameters,
    first_weights,
    new_weighting,
    walk,
)
from satswarm.problems.maxsat.engines.turn import SLICE, Turn
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Bytes

# No one setting suits all formulas, so each walk draws one. The first two are SPB-MaxSAT's.
_WITH_HARD = (
    WalkParameters(
        hard_step=1, soft_step=1.0, soft_growth=1.0007, fade=0.0, noise=0.09, samples=50
    ),
    WalkParameters(
        hard_step=28, soft_step=1.0, soft_growth=1.001, fade=0.0, noise=0.48, samples=97
    ),
)
_ALL_SOFT = (
    WalkParameters(hard_step=0, soft_step=0.1, soft_growth=1.0, fade=0.001, noise=0.05, samples=50),
    WalkParameters(
        hard_step=0, soft_step=0.3, soft_growth=1.0, fade=0.0001, noise=0.05, samples=50
    ),
)
# One of the walk's visits takes about as long as this many of an anneal's.
_WORK_PER_VISIT = 3
# A walk shows where it is after this much work for each literal: enough to repay a crossover.
_WORK_BETWEEN_LOOKS = 30


class SpbWalk:
    def __init__(self, formula: PackedWcnf) -> None:
        self._formula = formula
        self._occurs = occurrences(formula.packed)
        soft = formula.weights[formula.num_hard :]
        self._shares = formula.weights / (soft.mean() if soft.size else 1.0)

    def guess(self, run: Turn) -> Bytes:
        run.work += _WORK_PER_VISIT * len(self._formula.packed.codes)
        return decimate(self._formula, self._occurs, run.rng)

    def fresh(self, run: Turn) -> Bytes:
        return self.improve(self.guess(run), run)

    def improve(self, start: Bytes, run: Turn) -> Bytes:
        """The best assignment on a walk from `start`."""
        best = start
        for scores in self._walk(start, SLICE, run):
            best = scores.best
            if run.required_progress(run.work / run.cutoff) >= 1:
                break
        return best

    def near(self, start: Callable[[], Bytes], stray: float, run: Turn) -> Iterator[Bytes]:
        stride = _WORK_BETWEEN_LOOKS * len(self._formula.packed.codes)
        scores, shown = None, run.work
        for scores in self._walk(start(), min(stride, SLICE), run):
            if run.work >= shown + stride:
                shown = run.work
                yield scores.values
        if scores is not None:
            yield scores.best

    def _walk(self, start: Bytes, stride: int, run: Turn) -> Iterator[FlipScores]:
        formula = self._formula
        choices = _WITH_HARD if formula.num_hard else _ALL_SOFT
        params = choices[run.rng.integers(len(choices))]
        scores = scores_at(formula, start, first_weights(formula, self._shares, params))
        weighting, flips_before = new_weighting(self._shares, run.seed()), run.flips
        run.work += _WORK_PER_VISIT * len(formula.packed.codes)
        while not run.should_stop():
            visits = max(1, min(stride, run.cutoff - run.work) // _WORK_PER_VISIT)
            done = walk(formula, self._occurs, scores, weighting, params, visits)
            run.work += _WORK_PER_VISIT * done
            run.flips = flips_before + int(scores.counts[FLIPS])
            yield scores
            if done < visits or run.is_over:
                return
