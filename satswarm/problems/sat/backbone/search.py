"""Models rule candidates out, and the rest are proved: by propagation, or else by CaDiCaL."""

import contextlib
from collections.abc import Callable

import numpy as np

from satswarm.cnf.bulk_check import BulkCheck
from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import pack
from satswarm.cnf.simplify import clean
from satswarm.engines.bounded_cdcl.state import ROOM_TO_LEARN
from satswarm.errors import VerificationError
from satswarm.problems.sat.backbone.refutation import forced_among
from satswarm.problems.sat.bit_rows import packed_row, unpacked_rows
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.sampling.draws import Draws
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools, Longs, Words
from satswarm.support.jit.waiting import CompilingAbandoned, abandon_compiling_when
from satswarm.support.patience import OutOfPatience, Patience

_ROWS_PER_TURN, _TURN = 512, 20_000_000
# The draws end when they have failed so many times more than they have succeeded.
_MOST_FAILURES = 8
_GROWTH = 10
# For learned literals. On a small formula, mapping large arrays takes much of the time.
_LEAST_ROOM = 20_000


class BackboneSearch:
    """After `run`, the variables that are `forced` have their `values` in every model.

    Those that are still `open` have had them in every model so far.
    """

    def __init__(
        self,
        formula: Formula,
        is_asked: Bools,
        rng: np.random.Generator,
        threads: int,
        clock: Clock,
        confirm: Callable[[Words], None],
    ) -> None:
        self.has_model: bool | None = None
        self.open, (self.forced, self.values) = is_asked.copy(), np.zeros((2, len(is_asked)), bool)
        self._formula, self._rng, self._threads, self._clock = formula, rng, threads, clock
        self._confirm, self._patience = confirm, Patience(len(formula.literals), clock.should_stop)

    def run(self) -> None:
        with (
            contextlib.suppress(OutOfPatience, CompilingAbandoned),
            abandon_compiling_when(self._clock.should_stop),
        ):
            self._draw(self._patience.wait_for(self._set_up))
            if self.has_model:
                self._propagate()
            if self.open.any() or not self.has_model:
                self._ask(Questions(self._formula, self._rng, self._threads, self._clock))

    def _set_up(self) -> Draws:
        self._check = BulkCheck(self._formula)
        self._packed = clean(pack(self._formula), copies=True)
        room = min(_LEAST_ROOM + len(self._packed.codes), ROOM_TO_LEARN)
        return Draws(self._packed, self.open, self._rng, room)

    def _draw(self, draws: Draws) -> None:
        failures = 0
        while failures < _MOST_FAILURES and not (draws.has_seen_all or self._clock.should_stop()):
            rows = self._patience.wait_for(draws.take, _ROWS_PER_TURN, _TURN, True)
            failures = max(0, failures + draws.has_failed - len(rows))
            if len(rows):
                self._rule_out(rows)

    def _propagate(self) -> None:
        variables = np.flatnonzero(self.open)
        codes = (2 * variables + ~self.values[variables]).astype(np.uint32)
        self._settle(variables[self._patience.wait_for(forced_among, self._packed, codes)])

    def _ask(self, questions: Questions) -> None:
        """Refutations come in runs, so after each, more candidates are put in one question."""
        if not self.has_model:
            if not (answer := questions.ask([])):
                self.has_model = answer
                return
            self._rule_out(packed_row(questions.model)[None])
            self._propagate()
        size = 1
        while len(variables := np.flatnonzero(self.open)[:size]):
            literals = np.where(self.values[variables], variables + 1, -variables - 1)
            if (answer := questions.ask_for_any((-literals).tolist())) is None:
                return
            if answer:
                self._rule_out(packed_row(questions.model)[None])
            else:
                self._settle(variables)
                questions.solver.extend(zip(literals.tolist()))
                size = min(_GROWTH * size, len(self.open))

    def _settle(self, variables: Longs) -> None:
        self.forced[variables], self.open[variables] = True, False

    def _rule_out(self, rows: Words) -> None:
        if not self._patience.wait_for(self._check.accepts, rows):
            raise VerificationError("a model that was to rule out candidates fails its check")
        self._confirm(rows)
        if not self.has_model:
            self.has_model, self._first = True, rows[0].copy()
            self.values = unpacked_rows(self._first, len(self.open))
        self.open &= ~unpacked_rows(np.bitwise_or.reduce(rows ^ self._first), len(self.open))
