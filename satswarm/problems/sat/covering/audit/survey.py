"""The census, in the terms of the formula as it was read: checked models, and counts."""

import contextlib
import functools
from collections.abc import Callable
from math import comb

import numpy as np

from satswarm.cnf.packed import pack
from satswarm.cnf.simplify.condensing import Condensed, condense, values_of
from satswarm.errors import VerificationError
from satswarm.problems.sat.bit_rows import packed_row
from satswarm.problems.sat.covering.audit.census import Census
from satswarm.problems.sat.sampling.checks import Checks
from satswarm.problems.sat.scope import Scope
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Longs
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.patience import OutOfPatience, Patience
from satswarm.support.resources import MemoryShortage, require_bytes

# A cell is unpacked several times over, for each of its literals.
_BYTES_PER_CELL = 12


class Survey:
    """Of the tuples on `variables`. Its `models` are on those of `scope.assumed`.

    If it `is_settled`, they hold every possible tuple.
    """

    def __init__(
        self,
        scope: Scope,
        variables: Longs,
        strength: int,
        rng: np.random.Generator,
        threads: int,
        clock: Clock,
    ) -> None:
        self.core: Condensed | None = None
        self.census: Census | None = None
        self.models: Bools = np.zeros((0, scope.assumed.num_variables), bool)
        self.is_refuted = self.is_settled = False
        self._scope, self._variables, self._strength = scope, variables, strength
        self._rng, self._threads, self._clock = rng, threads, clock
        self._patience = Patience(len(scope.assumed.literals), clock.should_stop)
        self._checks = Checks(scope.assumed, rng, self._patience)

    def run(
        self, given: Bools, require_room: Callable[[int], None], on_models: Callable[[int], None]
    ) -> None:
        """From the models `given` on. `require_room` gets the number of literals that matter."""
        batches, clock = [given], self._clock

        def keep(core: Condensed, models: Bools) -> None:
            batches.append(self.checked(core.restore(models)))
            on_models(count := sum(map(len, batches)))
            try:
                require_bytes(_BYTES_PER_CELL * count * given.shape[1], "the suite", "")
            except MemoryShortage:
                clock.stop("memory")

        with (
            contextlib.suppress(OutOfPatience, CompilingAbandoned),
            abandon_compiling_when(clock.should_stop),
        ):
            is_marked = self._scope.marked(self._variables)
            core = self.core = self._patience.wait_for(
                condense, pack(self._scope.assumed), is_marked
            )
            if core is None:
                self.is_refuted = True
                return
            require_room(2 * core.num_marked)
            settings = self._rng, self._threads, clock, functools.partial(keep, core)
            census = self.census = self._patience.wait_for(
                Census, core, core.project(given), *settings
            )
            while census.settled < self._strength and census.has_model is not False:
                census.settle_next()
            self.is_refuted, self.is_settled = census.has_model is False, bool(census.has_model)
        self.models = np.concatenate(batches)

    def checked(self, models: Bools) -> Bools:
        """Against the clauses and constraints as they were given."""
        if len(models) and not self._checks.accept(packed_row(models)):
            raise VerificationError("a row of the suite is no model")
        self._scope.constraints.confirm(models[:, : self._scope.given.num_variables])
        return models

    def most_possible(self, held: int) -> int:
        """The tuples that are not proved impossible, if the `models` hold so many."""
        if self.is_settled or self.is_refuted:
            return held
        core, census, size = self.core, self.census, self._strength
        if core and census and census.settled == size - 1 > 0:
            copies = np.bincount(core.images[2 * self._variables - 2] >> 1)
            if (count := census.count_open(copies)) is not None:
                return held + count
        free, fixed = len(self._variables), 0
        if census and census.settled:
            columns = values_of(2 * self._variables - 2, self.models)
            fixed = int(np.sum(columns.all(axis=0) | ~columns.any(axis=0)))
        return sum(comb(free - fixed, k) * 2**k * comb(fixed, size - k) for k in range(size + 1))
