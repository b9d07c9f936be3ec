"""The user's variables, and the solver's: those are dense, and helpers stand among them."""

from collections.abc import Iterable, Sized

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

    def __init__(self, held: Sized) -> None:
        """`held` are the solver's literals. Numbers in proportion to them are not sparse."""
        self.total = 0
        self.has_helpers = False
        self._held, self._expected = held, 0
        # The last variable that keeps its number, the last that may, and the last of the others.
        self._kept = self._room = self._declared = 0
        # The literals that are renumbered, each way.
        self._own: dict[int, int] = {}
        self._given: dict[int, int] = {}

    @property
    def count(self) -> int:
        return max(self._kept, self._declared)

    def declare(self, count: int, literals: int = 0) -> None:
        """The user has so many variables, and is about to give so many `literals`."""
        if count > MAX_VARIABLES:
            raise InputError(f"variable {count:,} is past the limit of {MAX_VARIABLES:,}")
        self._declared = max(self._declared, count)
        self._expected += literals

    def inward(self, given: Iterable[int]) -> list[int]:
        """Checks the literals, and makes room for new variables."""
        literals, last = checked_literals(given)
        if last <= (kept := self._kept):
            return literals
        if self.total == kept and (last <= self._room or self._is_dense(last, len(literals))):
            self._kept = self.total = last
            return literals
        self.declare(last)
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

    def _is_dense(self, last: int, literals: int) -> bool:
        """If so, the memory is checked, and room is made for some more."""
        literals += len(self._held) + self._expected
        if is_dense := last <= _NEVER_SPARSE + _NUMBERS_PER_LITERAL * literals:
            _require(_BYTES_IN_CADICAL, last - self._kept)
            self._room = last + _NEVER_SPARSE // 8
        return is_dense

    def _more(self, count: int) -> range:
        self.total += count
        return range(self.total - count + 1, self.total + 1)


def _require(each: int, variables: int) -> None:
    advice = "number them without gaps, as pysat.formula.IDPool does"
    require_bytes(each * variables, f"keeping {variables:,} variables", advice)
