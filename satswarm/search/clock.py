"""The reasons from outside for which a run ends: the time limit and signals."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

from satswarm.support.jit.waiting import seconds_preparing
from satswarm.support.signals import stopping_by

_SECONDS_UNRESERVED = 0.1


class Clock:
    """It stands still while kernels are compiled or loaded."""

    def __init__(self, limit: float) -> None:
        self._start = _now()
        self.limit = limit
        self._earliest_end = time.perf_counter() + limit
        self._reason: str | None = None

    def seconds(self) -> float:
        return max(0.0, _now() - self._start)

    def seconds_left(self) -> float:
        return self.limit - self.seconds()

    def reserve(self, seconds: float) -> None:
        """Leave this much time for what follows the search. A little may run past the limit."""
        self.shorten(min(max(0, seconds - _SECONDS_UNRESERVED), self.limit / 2))

    def shorten(self, seconds: float) -> None:
        self.limit -= seconds
        self._earliest_end -= seconds

    def stop(self, reason: str) -> None:
        """End the run soon. Safe to call from any thread."""
        self._reason = self._reason or reason

    def stop_reason(self) -> str | None:
        if time.perf_counter() < self._earliest_end:  # Some swarms ask after every point.
            return self._reason
        return self._reason or ("time" if self.seconds() >= self.limit else None)

    def should_stop(self) -> bool:
        return self.stop_reason() is not None

    @contextmanager
    def catching_interrupts(self) -> Iterator[None]:
        """Take Ctrl-C and SIGTERM as requests to stop, at a point where the incumbent is whole."""

        def interrupt() -> None:
            self._reason = "interrupt"

        with stopping_by(interrupt):
            yield


def _now() -> float:
    return time.perf_counter() - seconds_preparing()
