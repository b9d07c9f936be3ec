"""A child's side of RC2 (Ignatiev, Morgado and Marques-Silva, 2019)."""

from typing import Any

from satswarm.cdcl.in_child import Flat, clauses_in
from satswarm.support.threads import aside

_SECONDS_BETWEEN_REPORTS = 0.05
# The solver, and the job that gives its model.
_running: list[Any] = []


def start(flat: Flat, num_variables: int, num_hard: int, weights: list[int]) -> None:
    """The hard clauses come first, and must be satisfiable. `weights` are those of the others."""
    from pysat.examples.rc2 import RC2, RC2Stratified
    from pysat.formula import WCNF

    clauses, wcnf = list(map(list, clauses_in(flat))), WCNF()
    wcnf.nv, wcnf.hard, wcnf.soft = num_variables, clauses[:num_hard], clauses[num_hard:]
    wcnf.wght, wcnf.topw = weights, sum(weights) + 1
    kind = RC2Stratified if len(set(weights)) > 1 else RC2
    solver = kind(wcnf, adapt=True, exhaust=True, minz=True)
    _running[:] = solver, aside(solver.compute)


def report() -> tuple[int, list[int] | None]:
    """After a short wait: a lower bound on the cost and, once there is one, a model that has it."""
    solver, job = _running
    if not job.done.wait(_SECONDS_BETWEEN_REPORTS):
        return solver.cost, None
    solver.delete()
    return solver.cost, job.result()
