"""The CNF scanner, taught that a clause opens with its weight."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.cnf.scanner import Header, Scanner, bare_numbers, has_literal_weights, quote
from satswarm.errors import DimacsError
from satswarm.problems.maxsat.weights import MAX_WEIGHT, weight_fault
from satswarm.support import exact
from satswarm.support.arrays import Bools, Longs

# In the run of numbers a hard clause has this code for its weight, and a weight that is not plain
# digits has a lower one. No literal can be so low.
HARD = -MAX_VARIABLES - 1

_DIGITS = re.compile(r"\+?[0-9]{1,40}")
_WCNF_LINE = re.compile(rb"^[ \t]*([hH]|-?[0-9]+\.[0-9]+)\s", re.MULTILINE)
_OPENING_DECIMAL = re.compile(rb"\n([0-9]*[.eE][-+.0-9eE]*) ")


class WcnfScanner(Scanner):
    """Under a `p cnf` header it reads plain CNF, and `weighted` is false."""

    expected_header = "'p wcnf VARIABLES CLAUSES [TOP]' or 'p cnf VARIABLES CLAUSES'"

    def __init__(self, text: bytes, name: str) -> None:
        self.weighted = True
        self.in_clause = False
        self._codes: dict[str, int] = {}
        self._decimals: list[exact.Exact] = []
        self._top: exact.Exact | None = None
        super().__init__(text, name)

    def weights_of(self, codes: Longs) -> NDArray[Any]:
        """What the soft clauses' opening numbers stand for."""
        if not self._decimals:
            return codes
        weights, is_code = codes.astype(object), codes < 0
        weights[is_code] = np.fromiter(self._decimals, object)[HARD - 1 - codes[is_code]]
        return weights

    def _parse_header(self, tokens: list[str]) -> Header | None:
        weighted = tokens[1:2] != [] and tokens[1].lower() == "wcnf"
        if self.is_declared and weighted != self.weighted:
            self._fail("a second header, which differs from the first")
        self.weighted = weighted
        if not self.weighted:
            return super()._parse_header(tokens)
        if has_literal_weights(self._text):
            self._fail(
                "this is weighted model counting, not MaxSAT: its 'w' lines weigh literals; "
                "`satswarm solve` and `satswarm sample` read its clauses"
            )
        self._codes.clear()  # Some may be hard under this header.
        top = self._top = exact.parse(tokens[4]) if len(tokens) > 4 else None
        if top is not None and top < 0:
            self._fail(f"the top weight {quote(tokens[4])} is negative")
        return self._counts(tokens, 4 if top is None else 5)._replace(top=top)

    def _is_literal_weight(self, tokens: list[str]) -> bool:
        return not self.weighted and super()._is_literal_weight(tokens)

    def _quick_numbers(self, block: bytes) -> Any:
        if not self.weighted:
            return super()._quick_numbers(block)
        hard_marks = (block := b"\n" + block).count(b"\nh ")
        block, decimals = block.replace(b"\nh ", b"\n%d " % HARD), 0
        if b"." in block or b"e" in block:
            try:
                block, decimals = _OPENING_DECIMAL.subn(self._coded, block)
            except DimacsError:  # The slow path knows the line.
                return None
        # A number too long for 64 bits saturates, so the largest weight takes the slow path too.
        numbers = bare_numbers(block, HARD - len(self._decimals), MAX_WEIGHT - 1)
        if numbers is None or self.in_clause:
            return None
        is_weight, is_end = clause_marks(numbers)
        weights = numbers[is_weight]
        if (
            not is_end[-1]
            or (weights < 0).sum() != hard_marks + decimals
            or np.abs(numbers[~is_weight]).max() > MAX_VARIABLES
            or (self.header is None and not _lines_end_in_zero(block))
        ):
            return None
        if self._top is not None and self._top <= MAX_WEIGHT:
            numbers[is_weight] = np.where(weights >= math.ceil(self._top), HARD, weights)
        return numbers

    def _coded(self, decimal: re.Match[bytes]) -> bytes:
        return b"\n%d " % self._read_weight(decimal[1].decode(), opens_line=True)

    def _as_array(self, numbers: list[int]) -> Any:
        return np.array(numbers, np.int64)

    def _read_numbers(self, tokens: list[str]) -> list[int]:
        if not self.weighted or self._trailer_line:
            return super()._read_numbers(tokens)
        if self.in_clause and self.header is None and tokens[0].isdigit() and tokens[0] != "0":
            self._remark("a clause runs over several lines; if it should not, a 0 is missing")
        numbers: list[int] = []
        for token in tokens:
            if token in ("c", "C") or (token[0] in "cC" and not self.in_clause):
                break
            if not self.in_clause:
                numbers.append(self._read_weight(token, opens_line=not numbers))
            elif token in ("h", "H"):
                self._fail("'h' stands inside a clause: the clause before it does not end in 0")
            else:
                numbers.append(self._read_literal(token, opens_line=False))
            self.in_clause = not self.in_clause or numbers[-1] != 0
        return numbers

    def _read_weight(self, token: str, opens_line: bool) -> int:
        if token in ("h", "H"):
            return HARD
        if token in self._codes:
            return self._codes[token]
        is_plain = bool(_DIGITS.fullmatch(token))
        if (weight := int(token) if is_plain else exact.parse(token)) is None:
            if not re.match(r"[-+.0-9]", token):
                self._fail(self._explain(token, opens_line))
            self._fail(f"{quote(token)} is not a weight; expected a number such as 3 or 1.5")
        if self._top is not None and weight >= self._top:
            return HARD
        if fault := weight_fault(weight):
            may_be_cnf = weight < 0 and not self.header and not _WCNF_LINE.search(self._text)
            hint = "; if this is plain CNF, it needs its 'p cnf' header" * may_be_cnf
            self._fail(f"the weight {quote(token)} {fault}{hint}")
        if is_plain:
            return int(weight)
        self._decimals.append(weight)
        return self._codes.setdefault(token, HARD - len(self._decimals))

    def _explain(self, token: str, opens_line: bool) -> str:
        if token in ("h", "H"):
            return "'h' opens a hard clause, which a 'p cnf' file cannot have"
        return super()._explain(token, opens_line)


def clause_marks(numbers: Longs) -> tuple[Bools, Bools]:
    """Which numbers are weights, and which are the zeros that end clauses.

    A weight may be 0 too, so in a run of zeros the two kinds take turns.
    """
    zeros = np.flatnonzero(numbers == 0)
    opens_run = np.diff(zeros, prepend=-2) > 1
    first = zeros[opens_run][np.cumsum(opens_run) - 1]
    is_end = np.zeros(len(numbers), bool)
    is_end[zeros[(zeros - first + (first == 0)) % 2 == 0]] = True
    return np.concatenate(([True], is_end))[:-1], is_end


def _lines_end_in_zero(block: bytes) -> bool:
    """`block` opens with a line end."""
    return block.count(b"\n") - 1 == block.count(b" 0\n") + block.count(b" 0 \n")
