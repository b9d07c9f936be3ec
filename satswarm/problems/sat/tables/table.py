"""Rows of truth values, whose columns are matched with a formula's variables."""

import io
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.formula import Formula
from satswarm.errors import InputError
from satswarm.support.arrays import Bools, Longs
from satswarm.support.wording import counted

NPY_MARK = b"\x93NUMPY"


class ModelTable(NamedTuple):
    """`values` has a column for each of the `variables`. A text's rows have their `lines`."""

    values: Bools
    variables: Longs
    lines: Sequence[int] = ()

    def literals(self, row: int) -> list[int]:
        return list(np.where(self.values[row], self.variables, -self.variables).tolist())

    def place(self, row: int) -> str:
        return f"row {row + 1}" + (f" (line {self.lines[row]})" if self.lines else "")


def table_in_npy(data: bytes, name: str, formula: Formula) -> ModelTable:
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError) as error:
        raise InputError(f"{name}: the array cannot be read: {error}") from None
    return table_in_array(np.atleast_2d(array), name, formula)


def table_in_array(array: NDArray[Any], name: str, formula: Formula) -> ModelTable:
    """Of booleans, of 0 and 1, or of signed variables as `list(samples)` has them."""
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise InputError(f"{name}: expected rows of booleans, not {array.shape} of {array.dtype}")
    variables = variables_by_place(array.shape[1], name, formula)
    if array.dtype == bool or (abs(array) == variables).all():
        return ModelTable(array if array.dtype == bool else array > 0, variables)
    for row, column in np.argwhere((array != 0) & (array != 1))[:1]:
        where = f"row {row + 1}, column {column + 1}"
        raise InputError(f"{name}: {where}: {array[row, column]} is neither 0 nor 1")
    return ModelTable(array > 0, variables)


def table_of_models(models: list[list[int]], name: str, formula: Formula) -> ModelTable:
    """Each must list the same variables, in rising order."""
    variables = sorted({abs(x) for x in models[0] if 0 < abs(x) <= formula.num_variables})
    if any(list(map(abs, model)) != variables for model in models):
        raise InputError(f"{name}: its models do not all list the same variables of the formula")
    return ModelTable(np.array(models, np.int64) > 0, np.array(variables, np.int64))


def variables_by_place(columns: int, name: str, formula: Formula) -> Longs:
    """With no headings, only the number of columns can tell which variables they are."""
    if columns == formula.num_variables:
        return np.arange(1, columns + 1)
    parts = formula.sampling_set, formula.names.without_helpers or None
    fitting = {tuple(part) for part in parts if part is not None and len(part) == columns}
    if len(fitting) != 1:
        raise InputError(
            f"{name}: it has {counted(columns, 'column')} with no headings, and the formula has "
            f"{counted(formula.num_variables, 'variable')}; a CSV with headings says which is which"
        )
    return np.array(fitting.pop(), np.int64)
