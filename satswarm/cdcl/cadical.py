"""PySAT's incremental CaDiCaL."""

import ctypes
import os
from collections.abc import Iterable, Sequence
from typing import IO

import pysolvers

NO_LIMIT = -1


class Cadical:
    """It holds the interpreter lock while it solves. Literals must be sound: none is checked.

    A `proof` is written as text, to a file that is open for reading too, or PySAT would crash.
    """

    def __init__(
        self, clauses: Iterable[list[int]] = (), proof: IO[bytes] | None = None, **options: int
    ) -> None:
        self._handle, self._proof = pysolvers.cadical195_new(), proof
        self.configure(binary=0, **options)
        if proof:
            self._stream = pysolvers.cadical195_tracepr(self._handle, proof)
        for clause in clauses:
            pysolvers.cadical195_add_cl(self._handle, clause)

    def configure(self, **options: int) -> None:
        for name, value in options.items():
            pysolvers.cadical195_set(self._handle, name, value)

    def add(self, clause: list[int]) -> bool:
        added: bool = pysolvers.cadical195_add_cl(self._handle, clause)
        return added

    def solve(self, assumptions: Sequence[int] = (), conflicts: int = NO_LIMIT) -> bool | None:
        """None if the conflicts run out."""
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
        return 5000 * counts["conflicts"] + 60 * counts["propagations"]

    def clause_count(self) -> int:
        return int(pysolvers.cadical195_nof_cls(self._handle))

    def flush_proof(self) -> None:
        """CaDiCaL and PySAT both ignore a failed write, but the C stream remembers any."""
        assert self._proof
        pysolvers.flushpr(self._stream)
        unwrap = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
        stream = unwrap(("PyCapsule_GetPointer", ctypes.pythonapi))(self._stream, None)
        if ctypes.CDLL("ucrtbase" if os.name == "nt" else None).ferror(ctypes.c_void_p(stream)):
            os.write(self._proof.fileno(), b"\n")  # The stream keeps no cause, so meet it again.
            raise OSError("a part of it was lost")

    def __del__(self) -> None:
        pysolvers.cadical195_del(self._handle, self._proof)
