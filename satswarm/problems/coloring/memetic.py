"""The memetic search for a colouring: tabu search before the swarm, beside it, and restarts."""

import math
from collections.abc import Callable

from satswarm.problems.coloring import tuning
from satswarm.problems.coloring.problem import Colorings
from satswarm.search.loop import Meter
from satswarm.search.run import Mode
from satswarm.support.arrays import Ints
from satswarm.swarms.swarm import Swarm


class Memetic(Mode):
    """A swarm that stalls is restarted, with longer tabu searches."""

    def __init__(self, problem: Colorings) -> None:
        self._problem = problem
        # Time is counted in tabu searches.
        self._seen = self._restarted_at = self._gained_at = 0
        self._lowest = math.inf

    def descend(self, start: Ints, should_stop: Callable[[], object]) -> None:
        """Tabu search alone, while it gains. That settles easy graphs, and suits huge ones."""
        problem, idle = self._problem, 0
        while idle < tuning.FIRST_STALL and not should_stop():
            before = problem.best.score
            problem.evaluate(problem.improve(start[None]))  # Its hook hears of each search.
            idle += 1
            if problem.best.score < before:
                # Good moves may have been tabu there, and a new search has none that are.
                start, idle = problem.best.values.copy(), 0
        self._seen = problem.searches
        self._note_restart()

    def follow(self, swarm: Swarm, meter: Meter) -> None:
        problem = self._problem
        if (lowest := swarm.costs.min()) < self._lowest:
            self._lowest, self._gained_at = lowest, problem.searches
        self._improve_leader(swarm, guided=problem.searches > self._seen)
        idle, age = problem.searches - self._gained_at, problem.searches - self._restarted_at
        converged = problem.diversity < tuning.CONVERGED
        allowed = age * (tuning.STALL_WHEN_CONVERGED if converged else tuning.STALL_WHEN_DIVERSE)
        if idle > tuning.SHORTEST_STALL + allowed:
            problem.search_steps = int(problem.search_steps * tuning.GROWTH)
            self._note_restart()
            swarm.positions = swarm.first_positions()
            swarm.costs = swarm.problem.evaluate(swarm.positions)
            swarm.start()
        self._seen = problem.searches

    def close(self) -> None:
        self._problem.close()

    def _note_restart(self) -> None:
        self._lowest = math.inf
        self._restarted_at = self._gained_at = self._problem.searches
        self._problem.diversity = 1.0

    def _improve_leader(self, swarm: Swarm, guided: bool) -> None:
        """The best individual goes on by tabu search.

        In a swarm that is `guided` by the problem's moves it stays where the search ends, since a
        lucky leader that stood still would turn all others into copies. Any other swarm gains only
        from this search, and is handed its best.
        """
        leader = int(swarm.costs.argmin())
        walker = self._problem.as_colors(swarm.positions[leader][None])
        best = self._problem.improve(walker)
        points = walker.astype(float) if guided else best
        swarm.adopt(leader, points[0], float(swarm.problem.evaluate(points)[0]))
