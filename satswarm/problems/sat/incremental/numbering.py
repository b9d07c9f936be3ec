"""The user's variables, and the solver's: those are dense, and helpers stand among them."""

from collections.abc import Iterable

from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.cnf.literals import checked_literals
from satswarm.errors import InputError
from satswarm.support.resources import require_bytes

_NEVER_SPARSE, _NUMBERS_PER_LITERAL = 1 << 19, 8
_BYTES_IN_CADICAL, _BYTES_WHEN_RENUMBERED, _BYTES_IN_A_MODEL = 200, 500, 50


class Numbering:
    """The user has `count` variables, and the solver `total`.

    They keep their numbers up to the first helper or sparse number, and are then renumbered.
    """

    def __init__(self) -> None:
        self.count = self.total = 0
        self.has_helpers = False
        self._kept, self._densest = 0, _NEVER_SPARSE
        # The literals that are renumbered, each way.
        self._own: dict[int, int] = {}
        self._given: dict[int, int] = {}

    def declare(self, count: int) -> None:
        """The solver need not hear of a variable that is in no clause."""
        if count > MAX_VARIABLES:
            raise InputError(f"variable {count:,} is past the limit of {MAX_VARIABLES:,}")
        self.count = max(self.count, count)

    def expect(self, literals: int) -> None:
        """So many literals may bring in numbers in proportion, which are then not sparse."""
        self._densest += _NUMBERS_PER_LITERAL * literals

    def inward(self, given: Iterable[int]) -> list[int]:
        """Checks the literals, and makes room for new variables."""
        literals, last = checked_literals(given)
        if last <= (kept := self._kept):
            return literals
        if last > self.count:
            self.count = last
        self._densest += _NUMBERS_PER_LITERAL * len(literals)
        if self.total == kept and last <= self._densest:
            if last >> 16 != kept >> 16:
                _require(_BYTES_IN_CADICAL, last - kept)
            self._kept = self.total = last
            return literals
        own = self._own
        if new := sorted({abs(x) for x in literals if abs(x) > kept and x not in own}):
            _require(_BYTES_WHEN_RENUMBERED, len(new))
            for variable, number in zip(new, self._more(len(new)), strict=True):
                own[variable], own[-variable] = number, -number
                self._given[number], self._given[-number] = variable, -variable
        return list(map(own.get, literals, literals))

    def helpers(self, count: int) -> range:
        self.has_helpers |= count > 0
        return self._more(count)

    def outward(self, literals: list[int]) -> list[int]:
        """Without those of helpers."""
        if self.total == (kept := self._kept):
            return literals
        given = self._given
        return [given.get(x, x) for x in literals if abs(x) <= kept or x in given]

    def model_outward(self, model: list[int], count: int) -> list[int]:
        """On the user's first `count` variables. One that the solver has never met is false."""
        given = model[: min(count, self._kept)]
        if len(given) < count:
            _require(_BYTES_IN_A_MODEL, count)
            given += range(-len(given) - 1, -count - 1, -1)
            for literal in self.outward(model[self._kept :]):
                if 0 < literal <= count:
                    given[literal - 1] = literal
        return given

    def values_outward(self, model: list[int], own_variables: list[int]) -> list[int]:
        """The part of a model on some of the user's variables."""
        return self.outward([model[v - 1] if v <= len(model) else -v for v in own_variables])

    def line_outward(self, line: str) -> str:
        """Of a proof."""
        if not self._given:
            return line
        words = (word if word == "d" else self._given.get(int(word), word) for word in line.split())
        return " ".join(map(str, words))

    def _more(self, count: int) -> range:
        self.total += count
        return range(self.total - count + 1, self.total + 1)


def _require(each: int, variables: int) -> None:
    advice = "number them without gaps, as pysat.formula.IDPool does"
    require_bytes(each * variables, f"keeping {variables:,} variables", advice)
