"""Large neighbourhood search: a SAT solver goes from model to model of the hard clauses.

Each call makes one false soft clause true, as in Nadel's Polosat. It keeps part of the present
model by assumptions and the rest by phases, and the result may not cost more.
"""

from typing import NamedTuple

import numpy as np

from satswarm.problems.maxsat.engines.gains import GainShares
from satswarm.problems.maxsat.engines.relaxation import Model, Relaxation
from satswarm.problems.maxsat.engines.sat_calls import SatCalls
from satswarm.problems.maxsat.engines.turn import Turn
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Bools, Bytes, Indices, Longs


class Kind(NamedTuple):
    """A call gives up after its `conflicts`, and assumes a share of the true soft clauses.

    That share is drawn from `kept`. The kind gets at least `least_share` of the work.
    """

    conflicts: int
    kept: tuple[float, ...]
    least_share: float


_KINDS = {
    "loose": Kind(200, (0, 0.5), 0.15),
    "tight": Kind(200, (0.8, 0.95, 1), 0.15),
    "quick": Kind(20, (0, 0.5, 1), 0.05),
    "optimistic": Kind(200, (0, 0.8, 1), 0.05),
    "patient": Kind(100_000, (0.5, 0.95, 1, 1), 0.2),
    "hubs": Kind(0, (), 0.1),
}
# So often, a call also assumes all the true soft clauses that are heavier than its target.
_KEEPS_HEAVIER = 0.8
# A hub is a variable in this many times the mean number of clauses. So many may flip at once.
_HUB_TO_MEAN, _MOST_HUBS_FLIPPED = 10, 3
# No call takes more than this share of the work so far, or else than this much for each literal.
_LONGEST_CALL, _WORK_PER_LITERAL = 0.06, 200
# The search has stalled after this share of its work without a gain, and this much for a literal.
_STALL, _STALL_PER_LITERAL = 0.15, 500
# It then lets the cost rise by this many of the heaviest false clause, and takes this share of the
# models that are worse than the one before (Dueck's record-to-record travel).
_SLACK, _UPHILL = 2, 0.3
_WORK_PER_SOFT_CLAUSE = 8
# In those limits, a smaller formula counts as one of so many literals.
_LEAST_SIZE = 100_000


class Neighbourhoods:
    """Each time that it stalls, it goes back to its best model, and turns the slack on or off."""

    def __init__(self, formula: PackedWcnf, rng: np.random.Generator) -> None:
        self._num_variables = formula.packed.num_variables
        self._relaxation = relaxation = Relaxation(formula)
        self._solver = SatCalls(relaxation, rng)
        degrees = np.bincount(formula.packed.codes >> 1)
        self._hubs = np.flatnonzero(degrees > _HUB_TO_MEAN * degrees.mean()).astype(np.uint32)
        kinds = [kind for kind in _KINDS if kind != "hubs" or len(self._hubs)]
        self._shares = GainShares({kind: _KINDS[kind].least_share for kind in kinds})
        self._size = max(len(relaxation.clauses.codes), _LEAST_SIZE)
        self._saved_phases: Bytes | None = None
        self._best: Model | None = None
        self._has_slack, self._stalled_since = False, 0

    def first_model(self, start: Bytes, run: Turn) -> Bytes:
        """A model, or else `start`. Each call goes on where the last one ended."""
        if self._saved_phases is None:
            self._saved_phases = self._relaxation.extend(start).values.copy()
        nothing, limits = np.zeros(0, np.uint32), (1 << 60, run.cutoff - run.work)
        model = self._solver.solve(nothing, 0, self._saved_phases, *limits, run, saves_phases=True)
        return start if model is None else model[: self._num_variables]

    def improve(self, start: Bytes, parents: tuple[Bytes, Bytes], run: Turn) -> Bytes:
        """Go on from the model `start` if it is the best yet, and else from where the search is.

        The first call assumes only soft clauses that both `parents` satisfy.
        """
        extend = self._relaxation.extend
        given, shared = extend(start), ~(extend(parents[0]).false | extend(parents[1]).false)
        if self._best is None or given.cost < self._best.cost:
            self._best = self._present = given
            self._stalled_since = self._shares.total_work
        while not run.is_over:
            kind, work, before = self._shares.next(), run.work, self._best.cost
            if not self._step(self._best, kind, shared, run):
                break
            if self._present.cost <= before:
                self._best = self._present
            self._shares.note(kind, run.work - work, (before - self._best.cost) / max(before, 1))
            self._mind_stalling(self._best, before, run)
            shared = ~self._present.false
        return self._best.values[: self._num_variables]

    def _step(self, best: Model, kind: str, shared: Bools, run: Turn) -> bool:
        """One call. False if the solver has learned that no false soft clause can be made true."""
        soft, weights, present = self._relaxation.soft, self._relaxation.weights, self._present
        slack = _SLACK * int(weights[best.false].max(initial=0)) * self._has_slack
        self._solver.tighten_bound(best.cost + slack)
        targets = np.flatnonzero(present.false)
        if not len(targets := targets[~self._solver.is_forced(soft[targets])]):
            return False
        if kind == "hubs":
            first, required = self._flipping_hubs(run.rng), 1
        else:
            first = self._satisfying_one(targets, shared, _KINDS[kind], run.rng)
            required = len(first)
        phases = present.values
        if kind == "optimistic":  # As in Nadel's TORC, every soft clause is tried as true.
            phases = phases.copy()
            phases[soft >> 1] = soft & 1
        most_work = max(_LONGEST_CALL * self._shares.total_work, _WORK_PER_LITERAL * self._size)
        limits = _KINDS[kind].conflicts, most_work
        run.work += _WORK_PER_SOFT_CLAUSE * len(soft)
        if (found := self._solver.solve(first, required, phases, *limits, run)) is not None:
            model = self._relaxation.extend(found)
            if model.cost <= present.cost or run.rng.random() < _UPHILL:
                self._present = model
        return True

    def _mind_stalling(self, best: Model, cost_before: int, run: Turn) -> None:
        work = self._shares.total_work
        if best.cost < cost_before:
            self._stalled_since = work
        elif work - self._stalled_since > max(_STALL * work, _STALL_PER_LITERAL * self._size):
            self._has_slack, self._stalled_since, self._present = not self._has_slack, work, best
            if self._has_slack:
                self._solver = SatCalls(self._relaxation, run.rng)

    def _satisfying_one(
        self, targets: Longs, shared: Bools, kind: Kind, rng: np.random.Generator
    ) -> Indices:
        """Assume a false soft clause, drawn by weight, and some of the true ones."""
        soft, weights = self._relaxation.soft, self._relaxation.weights
        edges = weights[targets].cumsum()
        target = targets[edges.searchsorted(rng.integers(edges[-1]), "right")]
        kept = shared & (rng.random(len(soft)) < kind.kept[rng.integers(len(kind.kept))])
        if rng.random() < _KEEPS_HEAVIER:
            kept |= weights > weights[target]
        return np.append(soft[target], soft[kept & ~self._present.false]) ^ np.uint32(1)

    def _flipping_hubs(self, rng: np.random.Generator) -> Indices:
        """Flip a few hubs, keep the others, and satisfy what soft clauses that allows.

        In a classifier, say, the hubs are its rules, and the rest follows from them.
        """
        soft, (values, false, _) = self._relaxation.soft, self._present
        true = 2 * self._hubs + 1 - values[self._hubs]
        is_paid = self._relaxation.prices[true] > 0
        # Those that cost something are drawn as often as those that do not, however few they are.
        odds = 1 / np.bincount(is_paid)[is_paid.view(np.uint8)]
        flipped = rng.choice(true, 1 + rng.integers(_MOST_HUBS_FLIPPED), p=odds / odds.sum())
        return np.concatenate([flipped ^ 1, true, soft[~false] ^ 1, soft[false] ^ 1])
