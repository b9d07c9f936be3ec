"""Where PySAT has no core of its own, pause it for most of the time while it gains little."""

import contextlib
import threading
from typing import Any

from satswarm.cdcl.prover import Prover
from satswarm.problems.maxsat.incumbent import MaxsatIncumbent
from satswarm.search.clock import Clock
from satswarm.support.threads import CannotStart, Job, aside

_PERIOD = 0.1
# The share of each period in which the process may run. It then has half of a shared core.
_HOPEFUL, _HOPELESS = 0.8, 0.03
# It is not judged until it has run for so long: most proofs come at once or never.
_SECONDS_OF_TRIAL = 0.7
# It is hopeful if the later half of its time raised the bound by this share of the open gap.
_HOPEFUL_RISE = 0.3
# Or if the search has gone without gain for this many times as long as it took to get there.
_STALLED = 8


class Throttle:
    """Does nothing until it is started. Call `close`."""

    def __init__(self, best: MaxsatIncumbent, clock: Clock) -> None:
        self._best, self._clock = best, clock
        self._seconds_run = 0.0
        self._bounds = [(0.0, best.floor)]
        self._cost, self._improved_at = best.cost, 0.0
        self._closed = threading.Event()
        self._job: Job[None] | None = None

    def start(self, prover: Prover[Any]) -> None:
        with contextlib.suppress(CannotStart):
            self._job = aside(self._alternate, prover)

    def note_bound(self, bound: int) -> None:
        self._bounds.append((self._seconds_run, bound))

    def close(self) -> None:
        self._closed.set()
        if self._job:
            self._job.result()

    def share(self) -> float:
        cost, now, bound = self._best.cost, self._clock.seconds(), self._bounds[-1][1]
        if cost != self._cost:
            self._cost, self._improved_at = cost, now
        if cost is None or self._seconds_run < _SECONDS_OF_TRIAL:
            return 1.0
        earlier = max(each for when, each in self._bounds if when <= self._seconds_run / 2)
        is_closing = bound - earlier > _HOPEFUL_RISE * (cost - bound)
        return _HOPEFUL if is_closing or now > _STALLED * (self._improved_at + 1) else _HOPELESS

    def _alternate(self, prover: Prover[Any]) -> None:
        while not (self._closed.is_set() or prover.ended.is_set()):
            prover.let_run(running := self.share() * _PERIOD, self._closed.is_set)
            self._seconds_run += running
            if running < _PERIOD:
                prover.pause()
                self._closed.wait(_PERIOD - running)
