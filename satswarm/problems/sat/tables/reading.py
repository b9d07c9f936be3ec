"""Tell a table of models from a solver's output, and read it."""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np

from satswarm.cnf.answers import parse_models
from satswarm.cnf.containers import listed, require_whole
from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, InputWarning
from satswarm.problems.sat.tables.csv_table import is_csv, table_in_csv
from satswarm.problems.sat.tables.table import (
    NPY_MARK,
    ModelTable,
    table_in_array,
    table_in_npy,
    table_of_models,
)
from satswarm.support import textfile
from satswarm.support.textfile import plain_text


def table_in(given: Any, formula: Formula) -> tuple[ModelTable, str]:
    """Of a file, a data frame, an array or a list of models; and what to call it in a message."""
    source = given.to_csv(index=False).encode() if hasattr(given, "to_csv") else given
    if textfile.is_source(source):
        name = textfile.source_name(source)
        return _table_in_file(textfile.read_unpacked(source, name), name, formula), name
    name = "the table"
    if hasattr(given, "__array__"):
        return table_in_array(np.asarray(given), name, formula), name
    expected = "a table is a list of rows, and each is a list of literals or a dict by name"
    rows = [
        formula.names.literals_for(row) if isinstance(row, Mapping) else listed(row, expected)
        for row in listed(given, expected)
    ]
    if not rows:
        return ModelTable(np.zeros((0, 0), bool), np.zeros(0, np.int64)), name
    require_whole(
        [int(x) if isinstance(x, bool | np.bool_) else x for row in rows for x in row], name
    )
    if len(set(map(len, rows))) == 1 and len(rows[0]) > 1 and np.isin(rows, (0, 1)).all():
        return table_in_array(np.array(rows), name, formula), name
    return table_of_models([sorted(row, key=abs) for row in rows], name, formula), name


def _table_in_file(data: bytes, name: str, formula: Formula) -> ModelTable:
    if not is_table(data, name):
        _, models = parse_models(plain_text(data, name), name, formula.num_variables)
        if not models:
            raise InputError(f"{name}: it is no table, and has no 'v' lines")
        return table_of_models([sorted(model, key=abs) for model in models], name, formula)
    table, remarks = parse_table(data, name, formula)
    for remark in remarks:
        warnings.warn(remark, InputWarning, stacklevel=5)
    return table


def is_table(data: bytes, name: str) -> bool:
    if data.startswith(NPY_MARK) or name.lower().endswith(".npy"):
        return True
    return is_csv(plain_text(data, name), name)


def parse_table(data: bytes, name: str, formula: Formula) -> tuple[ModelTable, list[str]]:
    """The table in an unpacked `.npy` or CSV file, and the warnings about it. It has rows."""
    if data.startswith(NPY_MARK):
        table, remarks = table_in_npy(data, name, formula), list[str]()
    elif name.lower().endswith(".npy"):
        raise InputError(f"{name}: this is no NumPy array")
    else:
        table, remarks = table_in_csv(plain_text(data, name), name, formula)
    if not len(table.values):
        raise InputError(f"{name}: there is no model to check: the table has no rows")
    return table, remarks
