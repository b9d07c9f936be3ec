"""PySAT's independent word on each answer."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from satswarm.cdcl.minisat import propagation_conflicts
from satswarm.cnf.containers import require_whole
from satswarm.cnf.formula import Formula, signed_literals
from satswarm.errors import InputError, VerificationError
from satswarm.support.arrays import Bools, Longs
from satswarm.support.wording import counted

_CLAUSES_AT_ONCE = 4096


class ModelCheck(NamedTuple):
    """`values` is false wherever `known` is not; `unmet` indexes the clauses left without truth."""

    values: Bools
    known: Bools
    unmet: Longs


def check_partial(formula: Formula, model: Sequence[int]) -> ModelCheck:
    """Judge a model that may leave variables out. It stands if no clause is `unmet`.

    Raises InputError, naming the fault, if `model` is not an assignment of the formula's variables.
    """
    values, known = _partial_values(model, formula.num_variables)
    unmet = formula.false_clauses(values, known)
    if not unmet.size and not accepted(formula, values):
        raise VerificationError("PySAT rejects a model in which every clause holds a true literal")
    return ModelCheck(values, known, unmet)


def values_of(model: Sequence[int], num_variables: int) -> Bools:
    """Each variable's value. Raises InputError, naming the fault, unless `model` is complete."""
    values, known = _partial_values(model, num_variables)
    _refuse_any(~known, "no value")
    return values


def _partial_values(model: Sequence[int], num_variables: int) -> tuple[Bools, Bools]:
    require_whole(model, "a model's literals")
    for stray in (literal for literal in model if not 0 < abs(int(literal)) <= num_variables):
        raise InputError(
            f"{stray} is not a literal of the formula's {counted(num_variables, 'variable')}"
        )
    literals = np.array(model, np.int64)
    true, false = np.zeros((2, num_variables), bool)
    true[literals[literals > 0] - 1] = false[-literals[literals < 0] - 1] = True
    _refuse_any(true & false, "both values")
    return true, true | false


def _refuse_any(faulty: Bools, fault: str) -> None:
    if faulty.any():
        first, others = faulty.argmax() + 1, faulty.sum() - 1
        more = f", and likewise {others} more" if others else ""
        raise InputError(f"variable {first} has {fault}{more}")


def accepted(formula: Formula, values: Bools) -> bool:
    """Every variable is fixed by a unit clause first, so PySAT checks and has nothing to search."""
    assert len(values) >= formula.num_variables
    literals = signed_literals(values)
    # In groups, between which other threads get their turn.
    firsts = range(0, len(literals), _CLAUSES_AT_ONCE)
    units = (zip(literals[first : first + _CLAUSES_AT_ONCE]) for first in firsts)
    return not propagation_conflicts(chain(units, _by_length(formula)))


def propagation_refutes(formula: Formula) -> bool:
    return propagation_conflicts(_by_length(formula))


def confirm_refutation(formula: Formula) -> None:
    if not propagation_refutes(formula):
        raise VerificationError("PySAT does not confirm the unit-propagation conflict")


def _by_length(formula: Formula) -> Iterator[Iterable[tuple[int, ...]]]:
    """Every clause, in groups of one length, which `zip` can make without a loop in Python."""
    for first in range(0, formula.num_clauses, _CLAUSES_AT_ONCE):
        bounds = formula.offsets[first : first + _CLAUSES_AT_ONCE + 1]
        lengths, literals = bounds[1:] - bounds[:-1], formula.literals[bounds[0] : bounds[-1]]
        found = np.flatnonzero(np.bincount(lengths)).tolist()
        for length in found:
            group = literals
            if len(found) > 1:
                group = formula.literals[bounds[:-1][lengths == length, None] + np.arange(length)]
            yield zip(*group.reshape(-1, length).T.tolist(), strict=True) if length else [()]
