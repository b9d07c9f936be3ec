"""The proof of the lower bound, in the user's terms."""

from typing import Any

import numpy as np

from satswarm.cnf.formula import signed_literals
from satswarm.cnf.simplify.condensing import values_of
from satswarm.errors import VerificationError
from satswarm.problems.sat.covering.task import Task
from satswarm.support.arrays import Bools

_MOST_ROWS_FOR_PATTERNS = 100


def witness_of(task: Task, clique: list[list[int]], models: Bools) -> list[Any]:
    """The clique's tuples are places in `task.literals`. The `models` must hold each of them.

    A short one is filled up from a model that has it, and so excludes no less.
    """
    if not len(models):
        return []
    if task.parameters:
        columns = task.parameters.widest(task.strength) - 1
        combinations = np.unique(models[:, columns], axis=0)
        clique = max(clique, [(2 * columns[row]).tolist() for row in combinations], key=len)
    elif len(clique) < 2**task.strength:
        values = models[:_MOST_ROWS_FOR_PATTERNS, task.variables - 1]
        clique = max(clique, _patterns(values, task.strength), key=len)
    used = sorted({place for places in clique for place in places})
    holders = np.ascontiguousarray(values_of(task.literals[used], models).T)
    is_taken, witness = np.zeros(len(models), bool), list[Any]()
    for places in clique:
        rows = holders[np.searchsorted(used, places)].all(axis=0)
        if not rows.any() or (rows & is_taken).any():
            raise VerificationError("the known models refute the witness of the lower bound")
        is_taken |= rows
        model = models[rows.argmax()]
        variables = task.variables[np.array(places, int) >> 1].tolist()
        if task.parameters:
            witness.append(
                task.parameters.part_of(signed_literals(model), variables, task.strength)
            )
        else:
            chosen = list(dict.fromkeys(variables + task.variables[: task.strength].tolist()))
            witness.append(
                tuple(x if model[x - 1] else -x for x in sorted(chosen[: task.strength]))
            )
    return witness


def _patterns(values: Bools, strength: int) -> list[list[int]]:
    """The plainest clique: all that the rows have on a few variables, which are chosen greedily."""
    groups: list[tuple[list[int], Bools]] = [([], values)]
    for _ in range(strength):
        rarer = [np.minimum(ones := own.sum(axis=0), len(own) - ones) for _, own in groups]
        # It splits most groups, and then most evenly.
        column = int(np.lexsort((np.sum(rarer, axis=0), np.count_nonzero(rarer, axis=0)))[-1])
        groups = [
            ([*places, 2 * column + (not value)], own[own[:, column] == value])
            for places, own in groups
            for value in np.unique(own[:, column])
        ]
    return [places for places, _ in groups]
