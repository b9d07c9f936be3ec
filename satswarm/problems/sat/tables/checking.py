"""Find a table's first row that is no model. One that lacks columns must be part of a model."""

import math
from typing import NamedTuple

import numpy as np

from satswarm.cnf.bulk_check import BulkCheck
from satswarm.cnf.formula import Formula
from satswarm.cnf.verify import accepted
from satswarm.errors import VerificationError
from satswarm.problems.sat.bit_rows import packed_row
from satswarm.problems.sat.clash import Clash, find_clash
from satswarm.problems.sat.questions import Questions
from satswarm.problems.sat.tables.table import ModelTable
from satswarm.search.clock import Clock
from satswarm.support.arrays import Bools

_ROWS_AT_ONCE = 512


class Fault(NamedTuple):
    """Both count from 0. A row that makes no clause false by itself has a `clash` instead."""

    row: int
    clause: int | None
    clash: Clash | None = None

    def cause(self, formula: Formula) -> str:
        if self.clause is None:
            assert self.clash is not None
            return self.clash.explanation
        clause = formula.clause(self.clause)
        cause = f"clause {self.clause + 1} is false: {' '.join(map(str, [*clause, 0]))}"
        if any(abs(literal) in formula.names for literal in clause):
            cause += f" ({' or '.join(map(formula.names.spelled, clause))})"
        return cause


def first_fault(formula: Formula, table: ModelTable) -> Fault | None:
    if len(table.variables) < formula.num_variables:
        return _first_without_a_model(formula, table)
    check, order = BulkCheck(formula), np.argsort(table.variables)
    for first in range(0, len(table.values), _ROWS_AT_ONCE):
        rows = table.values[first : first + _ROWS_AT_ONCE].take(order, axis=1)
        if not check.accepts(packed_row(rows)):
            for row, values in enumerate(rows, first):
                for clause in formula.false_clauses(values)[:1].tolist():
                    return Fault(row, clause)
            raise VerificationError("the two checks of a table disagree")
        if not first and not accepted(formula, rows[0]):
            raise VerificationError("PySAT rejects a row in which every clause is true")
    return None


def _first_without_a_model(formula: Formula, table: ModelTable) -> Fault | None:
    clock = Clock(math.inf)
    questions = Questions(formula, np.random.default_rng(0), 1, clock)
    questions.load()
    for row in range(len(table.values)):
        if not questions.ask(table.literals(row)):
            clause = _false_clause(formula, table, table.values[row])
            if clause is not None:
                return Fault(row, clause)
            return Fault(row, None, find_clash(formula, questions.core, 0, 1, clock))
    return None


def _false_clause(formula: Formula, table: ModelTable, row: Bools) -> int | None:
    """The first one all of whose literals the row makes false."""
    is_false = np.zeros(2 * formula.num_variables + 1, bool)
    is_false[np.where(row, -table.variables, table.variables)] = True
    others = np.append(0, np.cumsum(~is_false[formula.literals]))
    return next(iter(np.flatnonzero(np.diff(others[formula.offsets]) == 0).tolist()), None)
