"""Tell a table of models from a solver's output, and read it."""

from satswarm.cnf.formula import Formula
from satswarm.errors import InputError
from satswarm.problems.sat.tables.csv_table import is_csv, table_in_csv
from satswarm.problems.sat.tables.table import NPY_MARK, ModelTable, table_in_npy
from satswarm.support.textfile import plain_text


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
