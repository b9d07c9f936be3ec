"""What the fast mode adds to the swarm's own moves: on other threads, and between generations."""

import functools
import math
from collections.abc import Callable

import numpy as np

from satswarm.engines.search import Search
from satswarm.problems.maxsat.fast.deadline import Deadline
from satswarm.problems.maxsat.fast.moves import Moves
from satswarm.problems.maxsat.fast.problem import Refined
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.problems.maxsat.landscape import rounded
from satswarm.search.loop import Meter
from satswarm.search.plan import Plan
from satswarm.search.run import Mode, Run
from satswarm.support.messages import warn_once
from satswarm.support.threads import several_aside
from satswarm.swarms.swarm import Swarm, approach

# Each thread has engines of its own, so the threads together hold no more than so many literals.
_MOST_LITERALS_OF_THREADS = 4_000_000
_MOST_STRAY_OF_THREADS = 0.25
# SAT's engines first look for a model after this much other work, a tenth of a second or so, and
# for this much of their own. That then grows as the square root of the other.
_FIRST_WAIT, _FIRST_SEARCH = 50_000_000, 1_500_000_000


class Fast(Mode):
    """`best` is the incumbent of all threads. `poll` is called on the swarm's own, whenever `best`
    may have changed, and may offer it what was found elsewhere.
    """

    def __init__(
        self,
        run: Run,
        best: MaxsatIncumbent,
        poll: Callable[[], object],
        complete: bool,
        deadline: Deadline,
    ) -> None:
        self.flips = 0
        self._run, self._best, self._poll, self._closed = run, best, poll, False
        self._new_moves = functools.partial(
            Moves, best, run.plan.refine, complete, self._should_stop, deadline
        )
        self._moves = self._new_moves(run.rng)
        self.problem = Refined(self._moves, poll)
        poll()
        count = extra_threads(run.plan, len(best.formula.packed.codes))
        self._threads = several_aside(self._assist, run.rng.spawn(count))

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        """Make the restarts and the moves that the swarm did not ask for, and share the best."""
        problem, rng = self.problem, self._run.rng
        if not problem.moved and (not problem.sampled or self._moves.is_solver_due):
            best, other = swarm.costs.argmin(), rng.integers(len(swarm.costs))
            moved = approach(problem, swarm.positions[other][None], swarm.positions[best], 1.0)
            swarm.adopt(int(swarm.costs.argmax()), moved[0], meter.cost_of(moved[0]))
        if not problem.sampled and self._moves.is_restart_due:
            (point,) = problem.sample(rng, 1)
            swarm.adopt(int(swarm.costs.argmax()), point, meter.cost_of(point))
        problem.sampled = problem.moved = False
        waits = self._moves.shares.total_work / _FIRST_WAIT
        if self._run.plan.refine == "auto" and waits >= 1 and not self._is_search_needless():
            self._search.run(_FIRST_SEARCH * math.sqrt(waits) - self._search.granted)
            problem.offer(self._search.best)
        leader = problem.formula.score(rounded(swarm.positions[swarm.costs.argmin()]))
        if self._best.score < leader:
            point = 2.0 * self._best.values - 1
            swarm.adopt(int(swarm.costs.argmax()), point, problem.cost_of(point))

    def close(self) -> None:
        self._closed = True
        for thread in self._threads:
            thread.done.wait()
        self.flips = self._moves.flips + sum(thread.result() for thread in self._threads)

    @functools.cached_property
    def _search(self) -> Search:
        """For a first model of the hard clauses."""
        formula, plan, rng = self._best.formula, self._run.plan, self._run.rng.spawn(1)[0]
        hard = formula.packed.select(formula.is_hard)
        return Search(hard, rng, simplifies=plan.simplify, should_stop=self._is_search_needless)

    def _assist(self, rng: np.random.Generator) -> int:
        """A further thread restarts as the swarm does, and moves toward the best. Returns flips."""
        moves, own = None, self._best.values
        try:
            moves = self._new_moves(rng)
            while not self._should_stop():
                if moves.is_restart_due:
                    own = moves.fresh()
                stray = _MOST_STRAY_OF_THREADS * rng.random()
                own = moves.toward(own, self._best.values, 0.5, stray)
        except MemoryError:
            warn_once("there is not enough memory for every thread, so fewer go on")
        return moves.flips if moves else 0

    def _should_stop(self) -> bool:
        return self._closed or self._run.should_stop()

    def _is_search_needless(self) -> bool:
        self._poll()
        return self._best.cost is not None or self._should_stop()


def extra_threads(plan: Plan, literals: int) -> int:
    """None if a count limits the run, since threads that share a best cannot be repeated."""
    if plan.max_generations is not None or plan.max_evaluations is not None:
        return 0
    return min(plan.threads - 1, _MOST_LITERALS_OF_THREADS // literals)
