"""`satswarm.verify`: one model, by number or by name, or a table of them."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from satswarm.cnf.containers import listed, type_name
from satswarm.cnf.dimacs import FormulaLike
from satswarm.cnf.verify import check_partial
from satswarm.errors import InputError
from satswarm.problems.sat.scope import Scope

ModelLike = Iterable[int] | Mapping[str, bool] | str | os.PathLike[str] | Iterable[Iterable[int]]


def verify(formula: FormulaLike, model: ModelLike, *, partial: bool = False) -> bool:
    """Whether `model` gives every variable exactly one value, and PySAT finds no clause false.

    >>> verify([[1, -2], [2]], [1, 2]), verify([[1, -2], [2]], [-1, 2]), verify([[1, -2]], [1])
    (True, False, False)

    A `partial` model may leave variables out, so long as every clause holds one of its literals.

    >>> verify([[1, -2]], {1}, partial=True)
    True

    `model` may be a dict by name. It may also be a table, all of whose rows are checked: `Samples`,
    an array, a data frame, or a `.csv` or `.npy` file. A `partial` table may lack columns, so long
    as each row is part of some model.
    """
    scope = Scope(formula, ())
    if _is_table(model):
        return _verify_table(scope, model, partial)
    if isinstance(model, Mapping) and model and all(isinstance(key, str) for key in model):
        model = scope.given.names.literals_for(model)
    literals = listed(model, "a model is a list of signed whole numbers")
    try:
        verdict = check_partial(scope.given, literals)
    except InputError:
        return False
    is_met = not verdict.unmet.size and scope.constraints.hold(verdict.values, verdict.known)
    return is_met and (partial or bool(verdict.known.all()))


def _is_table(model: object) -> bool:
    if isinstance(model, str):
        return any(ending in model.lower() for ending in (".csv", ".tsv", ".npy"))
    is_array = isinstance(model, np.ndarray) and model.ndim == 2
    by_name = type_name(model) in ("satswarm.Samples", "satswarm.Suite", "pandas.DataFrame")
    return is_array or by_name or isinstance(model, os.PathLike)


def _verify_table(scope: Scope, model: Any, partial: bool) -> bool:
    # These load the engines.
    from satswarm.problems.sat.tables.checking import first_fault
    from satswarm.problems.sat.tables.reading import table_in

    table, _ = table_in(model, scope.given)
    is_whole = len(table.variables) == scope.given.num_variables
    return bool(len(table.values) and (is_whole or partial)) and not first_fault(
        scope.encoded, table
    )
