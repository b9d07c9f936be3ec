"""The user's variables, and the solver's, among which the helpers of encodings stand."""

import operator
from bisect import bisect_left
from collections.abc import Iterable, Sequence

from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.errors import InputError


class Numbering:
    """The user has `count` variables. They keep their numbers up to the first helper."""

    def __init__(self) -> None:
        self.count = self.total = 0
        self._kept = 0
        # The solver's number for each of the user's later variables.
        self._later: list[int] = []

    def inward(self, given: Iterable[int]) -> list[int]:
        """Checks the literals, and makes room for new variables."""
        try:
            literals = list(map(operator.index, given))
        except TypeError:
            raise InputError(f"expected a list of whole numbers, not {given!r:.80}") from None
        if 0 in literals:
            raise InputError("0 is not a literal: leave out the zeros that end DIMACS clauses")
        if literals and (last := max(max(literals), -min(literals))) > self.count:
            self._grow_to(last)
        if not self._later:
            return literals
        return [x if abs(x) <= self._kept else self._moved(x) for x in literals]

    def helpers(self, count: int) -> range:
        self.total += count
        return range(self.total - count + 1, self.total + 1)

    def outward(self, model: list[int]) -> list[int]:
        """The user's part of a model. A variable that the solver has never met is false."""
        if len(model) == self.count == self.total:
            return model
        model = [*model, *range(-len(model) - 1, -self.total - 1, -1)]
        later = enumerate(self._later, self._kept + 1)
        return model[: self._kept] + [v if model[own - 1] > 0 else -v for v, own in later]

    def core_outward(self, core: Sequence[int]) -> list[int]:
        def variable(own: int) -> int:
            return own if own <= self._kept else self._kept + 1 + bisect_left(self._later, own)

        return [variable(x) if x > 0 else -variable(-x) for x in core]

    def _grow_to(self, last: int) -> None:
        if self.total + last - self.count > MAX_VARIABLES:
            raise InputError(f"variable {last:,} is past the limit of {MAX_VARIABLES:,}")
        if self.total == self.count:
            self._kept = self.total = last
        else:
            self._later += self.helpers(last - self.count)
        self.count = last

    def _moved(self, literal: int) -> int:
        own = self._later[abs(literal) - self._kept - 1]
        return own if literal > 0 else -own
