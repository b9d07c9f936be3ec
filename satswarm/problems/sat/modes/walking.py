"""The run of a baseline: one walk from a random assignment, with no swarm and no restart."""

import math

import numpy as np

from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.base import MAX_FLIPS_PER_RUN
from satswarm.problems.sat.baselines import Baseline
from satswarm.problems.sat.modes.swarm_alone import Faithful
from satswarm.problems.sat.result import History
from satswarm.search.plan import Progress
from satswarm.search.run import Run

# The walk reports after stretches that double from this, up to so many visits to clauses.
_FIRST_FLIPS, _MOST_VISITS = 64, 5_000_000


class Walking(Faithful):
    def search(self, run: Run, history: History) -> None:
        """A `Progress` counts stretches, and its cost is the false clauses."""
        plan, best, clauses = run.plan, self.incumbent, Clauses(self.packed)
        assert issubclass(plan.swarm.kind, Baseline)
        walker = plan.swarm.kind.walker(clauses, int(run.rng.integers(1 << 62)), plan.swarm.params)
        walker.restart(run.rng.uniform(-1, 1, (1, clauses.variables)))
        walker.forget_best()
        longest = max(1, min(MAX_FLIPS_PER_RUN, _MOST_VISITS // int(clauses.counts.max())))
        stretch, generation = 0, 0
        while True:
            self.steps["flips"] += walker.flip(
                int(min(stretch, (plan.max_flips or math.inf) - self.flips))
            )
            best.offer(walker.fewest, walker.best_values(), "walk")
            seconds, false = run.clock.seconds(), best.false_clauses
            history.add(
                now := Progress(generation, 0, seconds, float(false), false, {}, self.flips)
            )
            wish = plan.callback and plan.callback(now)
            if reason := run.stop_reason() or (
                isinstance(wish, bool | np.bool_) and wish and "callback"
            ):
                run.stopped_by = reason
                return
            stretch, generation = min(max(2 * stretch, _FIRST_FLIPS), longest), generation + 1
