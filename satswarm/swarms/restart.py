"""The control that shows what a swarm adds."""

from satswarm.swarms.swarm import Swarm


class Restart(Swarm):
    """No interaction at all: each generation is drawn afresh (random search, or restarts)."""

    def step(self) -> None:
        self.move(slice(None), self.problem.sample(self.rng, len(self.costs)))
