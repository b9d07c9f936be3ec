"""PySAT's MiniSat, which propagates each clause as it is added."""

import itertools
from collections.abc import Iterable, Sequence

import pysolvers


def propagation_conflicts(groups: Iterable[Iterable[Sequence[int]]]) -> bool:
    """Whether unit propagation refutes the clauses, which come in groups."""
    clauses = itertools.chain.from_iterable(groups)
    solver = pysolvers.minisat22_new()
    try:
        return not all(map(pysolvers.minisat22_add_cl, itertools.repeat(solver), clauses))
    finally:
        pysolvers.minisat22_del(solver)
