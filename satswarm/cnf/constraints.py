"""The at-most constraints of PySAT's `CNFPlus` and `WCNFPlus`, kept beside a formula's clauses."""

import copy
from collections.abc import Sequence
from typing import Any

import numpy as np

from satswarm.cnf import encodings
from satswarm.cnf.at_most import AtMost
from satswarm.cnf.containers import type_name
from satswarm.cnf.formula import Formula, annotated, annotations_of, widened
from satswarm.errors import InputError, VerificationError
from satswarm.support.arrays import Bools

# Where those two keep them.
_ATTRIBUTES = "atmosts", "atms"


class Constraints:
    """What `taken_from` has split off a formula. `num_variables` leaves helper variables out."""

    def __init__(self) -> None:
        self.all: list[AtMost] = []
        self.num_variables = 0

    def __bool__(self) -> bool:
        return bool(self.all)

    def taken_from(self, given: Any) -> Any:
        """`given` without its constraints. Any other kind of formula is returned as it is."""
        for name in _ATTRIBUTES:
            if items := getattr(given, name, None):
                self.all += (_read_item(item, given) for item in items)
                setattr(given := copy.copy(given), name, [])
        return given

    def declared_in(self, formula: Formula) -> Formula:
        """With the variables that only the constraints name."""
        largest = max((abs(x) for each in self.all for x in each.literals), default=0)
        self.num_variables = max(largest, formula.num_variables)
        return widened(formula, self.num_variables)

    def added_to(self, formula: Formula) -> Formula:
        """As clauses, whose helper variables follow the formula's own."""
        formula = self.declared_in(formula)
        if not self.all:
            return formula
        total = self.num_variables

        def helpers(count: int) -> range:
            nonlocal total
            total += count
            return range(total - count + 1, total + 1)

        more = Formula.from_clauses(
            c for each in self.all for c in encodings.at_most(each, helpers)
        )
        offsets = np.append(formula.offsets, formula.offsets[-1] + more.offsets[1:])
        encoded = Formula(np.append(formula.literals, more.literals), offsets, total)
        return annotated(encoded, annotations_of(formula))

    def hold(self, values: Bools, known: Bools | None = None) -> bool:
        return all(each.holds(values, known) for each in self.all)

    def confirm(self, values: Bools) -> None:
        """By their sums, so that no answer rests on an encoding."""
        if not self.hold(values):
            raise VerificationError("a model of the encoded constraints breaks one of them")


def _read_item(item: Any, owner: object) -> AtMost:
    if not isinstance(item, Sequence) or len(item) not in (2, 3):
        raise InputError(
            f"a constraint of a {type_name(owner)} is [literals, k] or [literals, k, weights], "
            f"not {item!r:.80}"
        )
    return AtMost.read(*item)
