"""A run's settings, already checked."""

from collections.abc import Callable
from dataclasses import dataclass, field

from satswarm.support import checks
from satswarm.support.resources import core_count, threads_that_fit
from satswarm.swarms.registry import SwarmChoice


@dataclass(frozen=True)
class Progress:
    """The state of a run after one generation. `cost` and `false_clauses` are the best so far."""

    generation: int
    evaluations: int
    seconds: float = field(compare=False)
    cost: float
    false_clauses: int
    probabilities: dict[str, float] = field(default_factory=dict)
    flips: int = 0
    steering_steps: int = 0
    group_costs: tuple[float, ...] = ()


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
    threads_are_default: bool = False
    max_flips: int | None = None


def checked_budget(
    seed: int | None,
    max_generations: int | None,
    max_evaluations: int | None,
    threads: int | None,
    complete: bool,
) -> tuple[int, int | None, int | None, int]:
    """Those fields of a `Plan`, in order. By default a complete solver is left one core."""
    asked = checks.optional_whole_number("threads", threads, 1)
    return (
        checks.seed_or_draw(seed),
        checks.optional_whole_number("max_generations", max_generations, 0),
        checks.optional_whole_number("max_evaluations", max_evaluations, 1),
        threads_that_fit(asked or max(1, core_count() - complete)),
    )
