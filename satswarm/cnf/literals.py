"""Check a list of literals. Programs give millions, so each usual case has its quickest way."""

import operator
from collections.abc import Iterable

import numpy as np

from satswarm.cnf.formula import MAX_VARIABLES, ZERO_IS_NO_LITERAL
from satswarm.errors import InputError

_MANY = 120


def checked_literals(given: Iterable[int]) -> tuple[list[int], int]:
    """A new list of plain integers, and the largest variable among them."""
    if type(given) is list and len(given) < _MANY:
        last = 0
        for literal in given:
            if type(literal) is not int or not literal:
                break
            if literal > last:
                last = literal
            elif -literal > last:
                last = -literal
        else:
            if last <= MAX_VARIABLES:
                return given.copy(), last
    elif type(given) is list and (last := _largest_if_sound(given)):
        return given.copy(), last
    try:
        literals = list(map(operator.index, given))
    except TypeError:
        raise InputError(f"expected a list of whole numbers, not {given!r:.80}") from None
    if not all(literals):
        raise InputError(ZERO_IS_NO_LITERAL)
    if (last := max(map(abs, literals), default=0)) > MAX_VARIABLES:
        raise InputError(f"variable {last:,} is past the limit of {MAX_VARIABLES:,}")
    return literals, last


def _largest_if_sound(given: list[int]) -> int:
    """Or else 0. Any other kind of number, NumPy's too, would give the sum its type."""
    try:
        if type(sum(given)) is not int:
            return 0
        numbers = np.fromiter(given, np.int64, len(given))
    except (TypeError, OverflowError):
        return 0
    last = max(int(numbers.max()), -int(numbers.min()))
    return last if last <= MAX_VARIABLES and numbers.all() else 0
