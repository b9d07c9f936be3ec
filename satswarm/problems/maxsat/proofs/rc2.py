"""RC2's side of a run (Ignatiev, Morgado and Marques-Silva, 2019), for a child process."""

from typing import Any

import numpy as np

from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Bytes
from satswarm.support.threads import aside

_SECONDS_BETWEEN_REPORTS = 0.05
# In the child: the solver, and the job that gives its model.
_running: list[Any] = []


def start(formula: PackedWcnf) -> None:
    """`formula` must be reduced, and its hard clauses satisfiable."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    codes, starts, count = formula.packed
    literals = (((codes >> 1).astype(np.int64) + 1) * np.where(codes & 1, -1, 1)).tolist()
    clauses = [
        literals[a:b] for a, b in zip(starts[:-1].tolist(), starts[1:].tolist(), strict=True)
    ]
    wcnf = WCNF()
    wcnf.nv, wcnf.hard, wcnf.soft = count, clauses[: formula.num_hard], clauses[formula.num_hard :]
    wcnf.wght = formula.weights[formula.num_hard :].tolist()
    wcnf.topw = sum(wcnf.wght) + 1
    kind = RC2Stratified if len(set(wcnf.wght)) > 1 else RC2
    solver = kind(wcnf, adapt=True, exhaust=True, minz=True)
    _running[:] = solver, aside(solver.compute), count


def report() -> tuple[int, Bytes | None]:
    """After a short wait: a lower bound on the cost and, once there is one, a model that has it."""
    solver, job, count = _running
    if not job.done.wait(_SECONDS_BETWEEN_REPORTS):
        return solver.cost, None
    literals = np.array(job.result(), np.int64)
    solver.delete()
    values = np.zeros(count, np.uint8)
    values[literals[(literals > 0) & (literals <= count)] - 1] = 1
    return solver.cost, values
