"""A run's settings, already checked."""

from collections.abc import Callable
from dataclasses import dataclass

from satswarm.solving.result import Progress
from satswarm.swarms.registry import SwarmChoice


@dataclass(frozen=True)
class Plan:
    swarm: SwarmChoice
    refine: str
    seed: int
    max_generations: int | None
    max_evaluations: int | None
    threads: int
    simplify: bool
    normalized: bool
    callback: Callable[[Progress], object] | None
