"""PySAT's incremental CaDiCaL."""

import contextlib
import ctypes
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import IO, Any

import pysolvers

NO_LIMIT = -1
_CLAUSES_PER_LOAD, _WORK_PER_LOADED_CLAUSE = 10_000, 500
_PROPAGATOR_CALLS = {
    "enable": pysolvers.cadical195_penable,
    "disable": pysolvers.cadical195_pdisable,
    "is_active": pysolvers.cadical195_pactive,
    "observe": pysolvers.cadical195_vobserve,
    "ignore": pysolvers.cadical195_vignore,
    "ignore_all": pysolvers.cadical195_vreset,
    "is_decision": pysolvers.cadical195_isdeclit,
}


class Cadical:
    """It holds the interpreter lock while it solves. Literals must be sound: none is checked.

    A `proof` is written as text, to a file that is open for reading too, or PySAT would crash.
    The file is closed with the solver.
    """

    def __init__(
        self, clauses: Iterable[Iterable[int]] = (), proof: IO[bytes] | None = None, **options: int
    ) -> None:
        self._handle, self._proof = pysolvers.cadical195_new(), proof
        self.has_propagator, self.is_loaded = False, True
        self._options: dict[str, int] = {}
        self._loaded_later = 0
        # Takes a clause. It is no method, as programs call it millions of times.
        self.add = partial(pysolvers.cadical195_add_cl, self._handle)
        self.configure(binary=0, **options)
        if proof:
            self._stream = pysolvers.cadical195_tracepr(self._handle, proof)
        self.extend(clauses)

    def configure(self, /, **options: int) -> None:
        for name, value in options.items():
            pysolvers.cadical195_set(self._handle, name, value)
        self._options |= options

    @contextlib.contextmanager
    def configured(self, options: dict[str, int]) -> Iterator[None]:
        """Only for options that are 1 by default."""
        before = {name: self._options.get(name, 1) for name in options}
        self.configure(**options)
        try:
            yield
        finally:
            self.configure(**before)

    def extend(self, clauses: Iterable[Iterable[int]]) -> None:
        deque(map(self.add, clauses), 0)

    def load_later(self, blocks: Iterator[list[list[int]]]) -> None:
        """Call `load_some` until it `is_loaded`, before any question."""
        self._waiting, self.is_loaded = blocks, False

    def load_some(self) -> None:
        enough = self._loaded_later + _CLAUSES_PER_LOAD
        for block in self._waiting:
            self.extend(block)
            self._loaded_later += len(block)
            if self._loaded_later >= enough:
                return
        self.is_loaded = True

    def solve(
        self, assumptions: Sequence[int] = (), conflicts: int = NO_LIMIT, decisions: int = NO_LIMIT
    ) -> bool | None:
        """None if the conflicts or the decisions run out."""
        assert self.is_loaded
        pysolvers.cadical195_dbudget(self._handle, decisions)
        pysolvers.cadical195_cbudget(self._handle, conflicts)
        answer: int = pysolvers.cadical195_solve_lim(self._handle, assumptions, 0)
        return answer > 0 if answer else None

    def model(self) -> list[int]:
        """Only straight after a true answer. It ends at the last variable that was met."""
        return pysolvers.cadical195_model(self._handle) or []

    def core(self, assumptions: list[int]) -> list[int] | None:
        """Only straight after a false answer."""
        core: list[int] | None = pysolvers.cadical195_core(self._handle, assumptions)
        return core

    def propagate(self, assumptions: list[int], phase_saving: int = 0) -> tuple[bool, list[int]]:
        """Whether no conflict follows from the assumptions, and the literals that do."""
        holds, implied = pysolvers.cadical195_propagate(self._handle, assumptions, phase_saving, 0)
        return bool(holds), implied or []

    def prefer(self, literals: Sequence[int]) -> None:
        """Every later decision on their variables takes these signs."""
        # It would otherwise try fixed patterns first, and keep the last model as it stands.
        self.configure(lucky=0, ilb=0, ilbassumptions=0)
        pysolvers.cadical195_setphases(self._handle, literals)

    def statistics(self) -> dict[str, int]:
        counts: dict[str, int] = pysolvers.cadical195_acc_stats(self._handle)
        return counts

    def work(self) -> int:
        """So far, in the engines' nominal nanoseconds."""
        counts = self.statistics()
        loading = _WORK_PER_LOADED_CLAUSE * self._loaded_later
        return loading + 5000 * counts["conflicts"] + 60 * counts["propagations"]

    def clause_count(self) -> int:
        return int(pysolvers.cadical195_nof_cls(self._handle))

    def variable_count(self) -> int:
        return int(pysolvers.cadical195_nof_vars(self._handle))

    def flush_proof(self) -> None:
        """CaDiCaL and PySAT both ignore a failed write, but the C stream remembers any."""
        assert self._proof
        pysolvers.flushpr(self._stream)
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        stream = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(self._stream, None)
        if ctypes.CDLL("ucrtbase" if os.name == "nt" else None).ferror(ctypes.c_void_p(stream)):
            os.write(self._proof.fileno(), b"\n")  # The stream keeps no cause, so meet it again.
            raise OSError("a part of it was lost")

    def connect(self, propagator: object | None) -> None:
        """An external propagator, in the place of any other. With None there is none."""
        if self.has_propagator:
            pysolvers.cadical195_pdisconn(self._handle)
        self.has_propagator = propagator is not None
        if self.has_propagator:
            pysolvers.cadical195_pconn(self._handle, propagator)

    def on_propagator(self, action: str, *literal: int) -> Any:
        """One of `_PROPAGATOR_CALLS`. With no propagator, CaDiCaL would end the process."""
        assert self.has_propagator
        return _PROPAGATOR_CALLS[action](self._handle, *literal)

    def __del__(self, is_exiting: Callable[[], bool] = sys.is_finalizing) -> None:
        if not is_exiting():  # The modules may be gone by then.
            self.connect(None)
            pysolvers.cadical195_del(self._handle, self._proof)
            if self._proof:
                self._proof.close()
