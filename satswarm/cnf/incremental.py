"""PySAT's CaDiCaL in this process, for questions that are asked a few conflicts at a time.

It goes past PySAT's wrapper, which is slow to import and would take Ctrl-C over.
"""

from collections.abc import Iterable, Sequence

import numpy as np
import pysolvers

from satswarm.cnf.formula import Formula
from satswarm.support.arrays import Bools


class IncrementalCadical:
    """It holds the interpreter lock while it solves. Literals must be sound: none is checked."""

    def __init__(self, formula: Formula | None = None, **options: int) -> None:
        self._handle = pysolvers.cadical195_new()
        for name, value in options.items():
            pysolvers.cadical195_set(self._handle, name, value)
        for clause in formula or ():
            pysolvers.cadical195_add_cl(self._handle, clause)

    def add(self, clause: Iterable[int]) -> bool:
        added: bool = pysolvers.cadical195_add_cl(self._handle, clause)
        return added

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        """None if the conflicts run out."""
        pysolvers.cadical195_cbudget(self._handle, conflicts)
        answer: int = pysolvers.cadical195_solve_lim(self._handle, assumptions, 0)
        return answer > 0 if answer else None

    def model(self) -> list[int]:
        """Only straight after a true answer. It ends at the last variable that was met."""
        return pysolvers.cadical195_model(self._handle) or []

    def core(self, assumptions: Sequence[int]) -> list[int] | None:
        """Only straight after a false answer."""
        core: list[int] | None = pysolvers.cadical195_core(self._handle, assumptions)
        return core

    def prefer(self, literals: Sequence[int]) -> None:
        """Every later decision on their variables takes these signs."""
        # It would otherwise try fixed patterns first, and keep the last model as it stands.
        for shortcut in ("lucky", "ilb", "ilbassumptions"):
            pysolvers.cadical195_set(self._handle, shortcut, 0)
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

    def __del__(self) -> None:
        pysolvers.cadical195_del(self._handle, None)


def values_in(model: Sequence[int], num_variables: int) -> Bools:
    """A variable that PySAT's model leaves out is false."""
    values = np.zeros(num_variables, bool)
    values[: len(model)] = np.asarray(model[:num_variables], np.int64) > 0
    return values
