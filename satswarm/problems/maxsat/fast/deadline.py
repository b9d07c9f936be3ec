"""The one place where the clock steers the search: a long restart that would be cut off hurries."""

from collections.abc import Callable

from satswarm.search.clock import Clock

# A search is judged by its pace only after this share of the time, as a stall would mislead.
_PATIENCE = 0.02


class Deadline:
    """`mattered` says whether the run would have gone otherwise with more time."""

    def __init__(self, clock: Clock) -> None:
        self.mattered = False
        self.seconds = clock.seconds
        self._limit = clock.limit

    def required_progress(self, share_of_limit: float) -> Callable[[float], float]:
        """For an `Turn` that starts now, and is to end by this share of the time limit."""
        start, end = self.seconds(), share_of_limit * self._limit
        turn: tuple[float, float] | None = None

        def due(done: float) -> float:
            nonlocal turn
            now = self.seconds()
            if turn is None:
                taken = now - start
                if taken < _PATIENCE * self._limit or taken <= done * (end - start):
                    return done
                turn, self.mattered = (now, done), True
            since, then = turn
            return (
                1.0 if now >= end else max(done, then + (1 - then) * (now - since) / (end - since))
            )

        return due

    def allows(self, seconds: float, share_of_limit: float) -> bool:
        """Whether that much time is left before this share of the time limit."""
        fits = self.seconds() + seconds < share_of_limit * self._limit
        self.mattered |= not fits
        return fits
