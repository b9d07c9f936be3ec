"""The fast mode's two operators: a fresh assignment, and a move from one toward another."""

import functools
from collections.abc import Callable

import numpy as np

from satswarm.problems.maxsat.engines.anneal import Anneal
from satswarm.problems.maxsat.engines.gains import GainShares, gain
from satswarm.problems.maxsat.engines.neighbourhoods import Neighbourhoods
from satswarm.problems.maxsat.engines.spb import SpbWalk
from satswarm.problems.maxsat.engines.turn import SLICE, Turn
from satswarm.problems.maxsat.fast.crossover import cross
from satswarm.problems.maxsat.fast.deadline import Deadline
from satswarm.problems.maxsat.fast.restarts import Restarts
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.support.arrays import Bytes

_LOCAL, _SOLVER = "local search", "SAT solver"
_LEAST_SHARES = {_LOCAL: 0.04, _SOLVER: 0.04}
# One turn of the SAT solver takes this share of all the work so far, within these limits.
_TURN, _SHORTEST_TURN, _LONGEST_TURN = 1 / 50, SLICE, 100 * SLICE
# The last long restart ends by this share of the time: sooner if assimilation pays after it.
_LAST_RESTART_PAYING, _LAST_RESTART_IDLE = 0.88, 0.97
# A walk repairs the hard clauses that an anneal leaves false, with this share of its work. It does
# so even after a request to stop, but then only briefly.
_REPAIR_SHARE, _REPAIR_AFTER_STOP = 0.2, 10 * SLICE
# A crossover and the scoring of its child, in visits for each literal.
_CROSSING_VISITS = 3


class Moves:
    """One thread's engines. All that they find is offered to `best`, which threads may share."""

    def __init__(
        self,
        best: MaxsatIncumbent,
        refine: str,
        complete: bool,
        should_stop: Callable[[], bool],
        deadline: Deadline,
        rng: np.random.Generator,
    ) -> None:
        self.flips = 0
        self.shares = GainShares(_LEAST_SHARES if complete and refine == "auto" else {_LOCAL: 1})
        self.best, self._formula = best, best.formula
        self._rng, self.should_stop, self._deadline = rng, should_stop, deadline
        names = ("walk", "anneal") if refine == "auto" else (refine,)
        self._restarts = Restarts(self._formula, names)
        self._restart_rngs = {name: rng.spawn(1)[0] for name in names}
        self._longest_seconds = 0.0
        self._walk = SpbWalk(self._formula)
        best.consider(self._walk.guess(self._run(0)), "refiner")

    @property
    def is_solver_due(self) -> bool:
        return self.shares.next() == _SOLVER

    @property
    def is_restart_due(self) -> bool:
        return self._restarts.is_restart_due and not self.is_solver_due

    def fresh(self, count: int = 1) -> Bytes:
        """A local search's best from a random start, as one of `count` that are asked for."""
        engine = self._engine(name := self._restarts.sampling_engine())
        if self.should_stop():  # Building an engine takes time too.
            return self.best.values
        run, began = self._sampling_run(name, count), self._deadline.seconds()
        cutoff, values = run.cutoff, self._repaired(engine.fresh(run), name, run)
        self._longest_seconds = max(self._longest_seconds, self._deadline.seconds() - began)
        self._restarts.note_sample(name, cutoff, run.work, self._formula.score(values))
        return self._offered(values, _LOCAL, run)

    def toward(self, own: Bytes, target: Bytes, share: float, stray: float) -> Bytes:
        """A crossover, and a search from its child. `share` settles the crossover's ties."""
        child = cross(self._formula, own, target, share, self._rng)
        if self.is_solver_due:
            return self._by_solver(child, (own, target))
        name, cutoff = self._restarts.next_step()
        run, before = self._run(cutoff), self._formula.score(child)

        def latest() -> Bytes:
            return child

        for found in self._engine(name).near(latest, stray, run):
            # Ties go to the newcomer, so that the swarm drifts across plateaus.
            child = self._crossed(child, found, run)
        self._restarts.note_step(name, before, self._formula.score(child))
        return self._offered(child, _LOCAL, run)

    def _by_solver(self, child: Bytes, parents: tuple[Bytes, Bytes]) -> Bytes:
        """The solver works from the best so far, with whatever the child adds to that."""
        turn = min(max(_TURN * self.shares.total_work, _SHORTEST_TURN), _LONGEST_TURN)
        run = self._run(max(int(turn), self._restarts.least))
        child = self._crossed(self.best.values, child, run)
        if self._formula.score(child).false_hard:
            child = self._solver.first_model(child, run)
        else:
            child = self._crossed(child, self._solver.improve(child, parents, run), run)
        # A solver that has nothing left to try is charged its whole turn.
        run.work = max(run.work, run.cutoff)
        return self._offered(child, _SOLVER, run)

    @functools.cached_property
    def _anneal(self) -> Anneal:
        return Anneal(self._formula, self._run(0, self._restart_rngs["anneal"]))

    @functools.cached_property
    def _solver(self) -> Neighbourhoods:
        return Neighbourhoods(self._formula, self._rng)

    def _engine(self, name: str) -> SpbWalk | Anneal:
        return self._walk if name == "walk" else self._anneal

    def _run(self, cutoff: int, source: np.random.Generator | None = None) -> Turn:
        return Turn(cutoff, (source or self._rng).spawn(1)[0], self.should_stop)

    def _sampling_run(self, name: str, count: int) -> Turn:
        restarts, rng = self._restarts, self._restart_rngs[name]
        last = _LAST_RESTART_PAYING if restarts.assimilation_pays else _LAST_RESTART_IDLE
        if not (self.is_restart_due and self._deadline.allows(self._longest_seconds, last)):
            return self._run(restarts.least)
        run = self._run(restarts.restart_cutoff(name, rng, count), rng)
        if run.cutoff > restarts.least:
            run.required_progress = self._deadline.required_progress(last)
        return run

    def _repaired(self, values: Bytes, name: str, run: Turn) -> Bytes:
        if name == "walk" or not self._formula.score(values).false_hard:
            return values
        work = int(_REPAIR_SHARE * run.work)
        if run.should_stop():
            work, run.should_stop = min(work, _REPAIR_AFTER_STOP), bool
        run.cutoff, run.required_progress = run.work + work, lambda done: done
        return self._walk.improve(values, run)

    def _crossed(self, one: Bytes, other: Bytes, run: Turn) -> Bytes:
        run.work += _CROSSING_VISITS * len(self._formula.packed.codes)
        return cross(self._formula, one, other, 1.0, run.rng)

    def _offered(self, values: Bytes, method: str, run: Turn) -> Bytes:
        before, after = self.best.score, self._formula.score(values)
        self.best.consider(values, "refiner")
        # Only among models do gains say which method suits the formula.
        self.shares.note(method, run.work, 0.0 if before.false_hard else gain(before, after))
        self.flips += run.flips
        return values
