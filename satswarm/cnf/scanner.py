"""Split DIMACS text into its header and a flat run of numbers, refusing whatever else it holds."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

import numpy as np

from satswarm.cnf.annotations import is_annotation, listed_variables
from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.errors import DimacsError
from satswarm.support import exact
from satswarm.support.arrays import Longs
from satswarm.support.textfile import decode_line

_BLOCK_BYTES = 1 << 16
_NUMBER = re.compile(r"[+-]?0*[1-9][0-9]*|0+")
_COUNT = re.compile(r"\+?[0-9]{1,30}")
_LITERAL_WEIGHT = re.compile(
    r"[+-]?[1-9][0-9]*( [+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+|/[0-9]+)?)( 0)?", re.IGNORECASE
)
_WEIGHT_LINE = re.compile(rb"^[ \t]*w[ \t]+[+-]?[0-9]+[ \t]+[+-]?[.0-9]", re.I | re.MULTILINE)
_GRAPH = "this is a DIMACS graph, not CNF; `satswarm color` reads graphs"
WEIGHTED = "this is WCNF (weighted MaxSAT), not CNF; `satswarm maxsat` reads it"
_QUANTIFIED = "this is QDIMACS (a quantified formula), not CNF"
_OTHER_FORMATS = {"wcnf": WEIGHTED, "edge": _GRAPH, "edges": _GRAPH, "col": _GRAPH}


class Header(NamedTuple):
    variables: int
    clauses: int
    line: int
    top: exact.Exact | None = None
    # A third number, with which model counters say how many variables they project on.
    projected: int | None = None


class Scanner:
    """Blocks of bare numbers go to NumPy whole; any other block is read line by line."""

    expected_header = "'p cnf VARIABLES CLAUSES'"

    def __init__(self, text: bytes, name: str) -> None:
        self.name = name
        self.header: Header | None = None
        # Whether a `p` line was met, even without counts, and whether it was as checkers want.
        self.is_declared = self.has_plain_header = False
        self.shows_projection = False
        self.remarks: list[str] = []
        self.annotations: list[str] = []
        self._text = text
        self._counts_may_follow = False
        self._line = 0
        self._has_numbers = False
        self._trailer_line = 0
        parts = [self._scan(block) for block in _blocks(text)]
        self.numbers = np.concatenate([self._as_array([]), *parts])

    def _scan(self, block: bytes) -> Any:
        needs_care = self._trailer_line or self._counts_may_follow
        numbers = None if needs_care else self._quick_numbers(block)
        if numbers is not None:
            self._line += block.count(b"\n")
            self._has_numbers |= bool(numbers.size)
            return numbers
        found: list[int] = []
        for line in block.removesuffix(b"\n").split(b"\n"):
            self._line += 1
            found += self._scan_line(decode_line(line).split())
        return self._as_array(found)

    def _quick_numbers(self, block: bytes) -> Any:
        numbers = bare_numbers(block, -MAX_VARIABLES, MAX_VARIABLES)
        return None if numbers is None else numbers.astype(np.int32)

    def _as_array(self, numbers: list[int]) -> Any:
        return np.array(numbers, np.int32)

    def _is_literal_weight(self, tokens: list[str]) -> bool:
        return tokens[0] in ("w", "W") and bool(_LITERAL_WEIGHT.fullmatch(" ".join(tokens[1:])))

    def _scan_line(self, tokens: list[str]) -> list[int]:
        if not tokens:
            return []
        is_projection = tokens[0] == "vp" and self.is_declared
        if tokens[0][0] in "cC" or (is_projection and all(map(str.isdecimal, tokens[1:]))):
            if is_annotation(tokens):
                self.annotations.append(" ".join(tokens))
                self.shows_projection |= listed_variables(tokens) is not None
            elif " ".join(tokens[:3]).lower() == "c p weight":
                self._remark("literal weights for model counting ('c p weight' lines) are ignored")
            return []
        if tokens[0] in ("p", "P"):
            self._read_header(tokens)
            return []
        if self._is_literal_weight(tokens):
            self._remark("literal weights for model counting ('w' lines) are ignored")
            return []
        if tokens[0] == "%":
            self._trailer_line = self._line
            tokens = tokens[1:]
        numbers = self._read_numbers(tokens)
        if self._counts_may_follow and 0 < len(numbers) <= 2 and min(numbers) > 0:
            self._fail(
                "these may be the header's counts or a clause; put counts on the header's line"
            )
        self._counts_may_follow = False
        if self._trailer_line:
            if any(numbers):
                self._fail(f"clauses follow the end mark '%' of line {self._trailer_line}")
            return []
        self._has_numbers = True
        return numbers

    def _read_header(self, tokens: list[str]) -> None:
        if self.header and self._has_numbers:
            self._fail(f"a second header (the first is on line {self.header.line})")
        header = self._parse_header(tokens)
        if self._has_numbers:
            self._fail("the header comes after clauses")
        is_plain = len(tokens) == 4 and tokens[:2] == ["p", "cnf"] and not self.is_declared
        self.is_declared, self.has_plain_header = True, is_plain
        if header is None:
            self._counts_may_follow = True
            return
        if header.variables > MAX_VARIABLES:
            self._fail(
                f"{header.variables} variables is past the variable limit of {MAX_VARIABLES:,}"
            )
        if self.header is None:
            self.header = header
        elif header._replace(line=self.header.line) == self.header:
            self._remark("the header is repeated before any clause")
        else:
            self._fail(f"a second header, which differs from that on line {self.header.line}")

    def _parse_header(self, tokens: list[str]) -> Header | None:
        """None for a `p cnf` with no counts."""
        kind = tokens[1].lower() if len(tokens) > 1 else ""
        if kind == "wcnf" and has_literal_weights(self._text):
            return self._counts(tokens, 4)
        if kind in _OTHER_FORMATS:
            self._fail(_OTHER_FORMATS[kind])
        if kind == "cnf" and tokens[2:3] in ([], ["c"], ["C"]):
            return None
        if kind in ("cnf", "pcnf") and len(tokens) > 4 and _COUNT.fullmatch(tokens[4]):
            self.shows_projection |= kind == "pcnf"
            return self._counts(tokens, 5)._replace(projected=int(tokens[4]))
        return self._counts(tokens, 4 if kind == "cnf" else 0)

    def _counts(self, tokens: list[str], length: int) -> Header:
        """A header has `length` tokens, and then perhaps a comment."""
        counts, rest = tokens[2:4], tokens[length:]
        well_formed = len(counts) == 2 and all(map(_COUNT.fullmatch, counts))
        if not well_formed or (rest and rest[0] not in ("c", "C")):
            self._fail(f"expected {self.expected_header}, found {quote(' '.join(tokens))}")
        return Header(int(counts[0]), int(counts[1]), self._line)

    def _read_numbers(self, tokens: list[str]) -> list[int]:
        numbers: list[int] = []
        for token in tokens:
            # Inside a clause only a lone `c` opens a comment, as `c2` may be a mistyped literal.
            if token in ("c", "C") or (token[0] in "cC" and numbers[-1:] == [0]):
                break
            numbers.append(self._read_literal(token, opens_line=not numbers))
        return numbers

    def _read_literal(self, token: str, opens_line: bool) -> int:
        if not _NUMBER.fullmatch(token):
            self._fail(self._explain(token, opens_line))
        digits = token.lstrip("+-0") or "0"
        if len(digits) > len(str(MAX_VARIABLES)) or int(digits) > MAX_VARIABLES:
            self._fail(f"{quote(token)} is past the variable limit of {MAX_VARIABLES:,}")
        return -int(digits) if token[0] == "-" else int(digits)

    def _explain(self, token: str, opens_line: bool) -> str:
        if opens_line:
            letter = token.lower()
            if letter == "h":
                return WEIGHTED
            if letter in ("a", "e"):
                return _QUANTIFIED if self.header else _GRAPH
            if re.fullmatch(r"x(-?[0-9]+)?", letter):
                return "XOR clauses are not supported; encode them as CNF"
            if not self.header and exact.parse(token) is not None:
                return f"{quote(token)} is not a literal; if it is a weight, then {WEIGHTED}"
            if not self.header and not self._has_numbers:
                return f"this is not DIMACS: expected a header or a clause, found {quote(token)}"
        return f"{quote(token)} is not a literal; expected whole numbers separated by spaces"

    def _remark(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def _fail(self, cause: str) -> NoReturn:
        raise DimacsError(f"{self.name}: line {self._line}: {cause}")


def has_literal_weights(text: bytes) -> bool:
    """Under a `p wcnf` header they mean weighted model counting, whose clauses are plain."""
    # Few files have a `w` after their comments, and looking for one is far quicker.
    last = max(text.rfind(b"w "), text.rfind(b"w\t"), text.rfind(b"W "), text.rfind(b"W\t"))
    return last >= 0 and bool(_WEIGHT_LINE.search(text, 0, last + 100))


def _blocks(text: bytes) -> Iterator[bytes]:
    start = 0
    # A small first block keeps the header from sending a whole small file down the slow path.
    size = 1 << 10
    while start < len(text):
        end = text.find(b"\n", start + size) + 1 or len(text)
        # Likewise for SATLIB's trailer.
        end = text.find(b"\n%", start, end) + 1 or end
        yield text[start:end]
        start, size = end, _BLOCK_BYTES


def bare_numbers(block: bytes, lowest: int, highest: int) -> Longs | None:
    """The block's numbers, or None unless it holds only well-formed ones within the limits."""
    if block.translate(None, b"0123456789- \t\n") or block.isspace():
        return None
    characters = np.frombuffer(b" " + block + b" ", dtype=np.uint8)
    signs = np.flatnonzero(characters == ord("-"))
    if (characters[signs - 1] > ord(" ")).any() or (characters[signs + 1] <= ord("0")).any():
        return None
    # A number too long for 64 bits saturates, and so fails the limit.
    numbers = np.fromstring(block, dtype=np.int64, sep=" ")
    return numbers if lowest <= numbers.min() and numbers.max() <= highest else None


def quote(token: str) -> str:
    return repr(token if len(token) <= 40 else token[:40] + "...")
