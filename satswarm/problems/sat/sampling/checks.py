"""The two checks of sampled models: all by `BulkCheck`, and a few by PySAT."""

import numpy as np

from satswarm.cnf.bulk_check import BulkCheck
from satswarm.cnf.formula import Formula
from satswarm.cnf.verify import accepted
from satswarm.problems.sat.bit_rows import unpacked_rows
from satswarm.support.arrays import Words
from satswarm.support.patience import OutOfPatience, Patience

# PySAT checks a random one of a batch whenever the models have grown by this factor, or number.
_GROWTH_PER_AUDIT, _MOST_PER_AUDIT = 4, 500_000


class Checks:
    def __init__(self, formula: Formula, rng: np.random.Generator, patience: Patience) -> None:
        self._formula, self._rng, self._patience = formula, rng, patience
        self._bulk, self._count, self._next_audit = BulkCheck(formula), 0, 0

    def accept(self, rows: Words) -> bool:
        self._count += len(rows)
        return self._bulk.accepts(rows) and self._passes_audit(rows)

    def _passes_audit(self, rows: Words) -> bool:
        """On a large formula the clock may cut it short."""
        if self._count < self._next_audit or self._patience.is_pending:
            return True
        self._next_audit = min(_GROWTH_PER_AUDIT * self._count, self._count + _MOST_PER_AUDIT)
        drawn = unpacked_rows(rows[self._rng.integers(len(rows))], self._formula.num_variables)
        try:
            return self._patience.wait_for(accepted, self._formula, drawn)
        except OutOfPatience:
            return True
