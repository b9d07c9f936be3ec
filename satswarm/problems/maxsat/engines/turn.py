"""One engine's turn: its search from one point."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

# A kernel returns after about this much work, a few milliseconds, so that limits are met promptly.
SLICE = 2_000_000


@dataclass
class Turn:
    """Work is counted in visits to variables and clauses, so that it is the same on any machine.

    `required_progress` takes the share of the `cutoff` that is done, and gives the share that
    must be done by now to end in time.
    """

    cutoff: int
    rng: np.random.Generator
    should_stop: Callable[[], bool]
    required_progress: Callable[[float], float] = lambda done: done
    work: int = 0
    flips: int = 0

    @property
    def is_over(self) -> bool:
        return self.work >= self.cutoff or self.should_stop()

    def seed(self) -> int:
        return int(self.rng.integers(1 << 62))
