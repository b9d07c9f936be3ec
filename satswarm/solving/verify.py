"""PySAT's independent word on each answer."""

from collections.abc import Sequence

import numpy as np
from pysat.solvers import Minisat22

from satswarm.cnf.dimacs import FormulaLike, as_formula
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.errors import InputError
from satswarm.support.arrays import Bools


def verify(formula: FormulaLike, model: Sequence[int]) -> bool:
    """Whether `model` gives every variable exactly one value, and PySAT finds no clause false.

    >>> verify([[1, -2], [2]], [1, 2]), verify([[1, -2], [2]], [-1, 2]), verify([[1, -2]], [1])
    (True, False, False)
    """
    formula = as_formula(formula)
    try:
        return accepted(formula, values_of(model, formula.num_variables))
    except InputError:
        return False


def values_of(model: Sequence[int], num_variables: int) -> Bools:
    """Each variable's value. Raises InputError, naming the fault, unless `model` is complete."""
    literals = np.asarray(model) if len(model) else np.zeros(0, np.int64)
    if literals.ndim != 1 or literals.dtype.kind not in "iu":
        raise InputError("a model is a list of signed whole numbers within the variable limit")
    strays = literals[(literals == 0) | (literals > num_variables) | (literals < -num_variables)]
    if strays.size:
        raise InputError(f"{strays[0]} is not a literal of the formula's {num_variables} variables")
    true, false = np.zeros((2, num_variables), bool)
    true[literals[literals > 0] - 1] = false[-literals[literals < 0] - 1] = True
    for faulty, fault in ((true & false, "both values"), (~(true | false), "no value")):
        if faulty.any():
            first, others = faulty.argmax() + 1, faulty.sum() - 1
            more = f", and likewise {others} more" if others else ""
            raise InputError(f"variable {first} has {fault}{more}")
    values: Bools = true
    return values


def accepted(formula: Formula, values: Bools) -> bool:
    """Every variable is fixed by a unit clause first, so PySAT checks and has nothing to search.

    Unit clauses, since some of PySAT's solvers silently ignore assumptions.
    """
    return _satisfiable(formula, signed_literals(values))


def confirms_unsatisfiable(formula: Formula) -> bool:
    """For a formula that unit propagation refutes, which PySAT then sees without any search."""
    return not _satisfiable(formula, [])


def _satisfiable(formula: Formula, units: list[int]) -> bool:
    with Minisat22() as solver:
        for unit in units:
            solver.add_clause([unit])
        for block in formula.blocks():
            solver.append_formula(block)
        return bool(solver.solve())
