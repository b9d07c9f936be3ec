"""Split DIMACS text into its header and a flat run of numbers, refusing whatever else it holds."""

import re
from collections.abc import Iterator
from typing import NamedTuple, NoReturn

import numpy as np

from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.errors import DimacsError
from satswarm.support.arrays import Ints
from satswarm.support.textfile import decode_line

_BLOCK_BYTES = 1 << 16
_NUMBER = re.compile(r"[+-]?0*[1-9][0-9]*|0+")
_COUNT = re.compile(r"\+?[0-9]{1,30}")
_LITERAL_WEIGHT = re.compile(
    r"[+-]?[1-9][0-9]*( [+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]+|/[0-9]+)?)( 0)?", re.IGNORECASE
)
_GRAPH = "this is a DIMACS graph, not CNF; `satswarm color` reads graphs"
_WEIGHTED = "this is WCNF (weighted MaxSAT), not CNF"
_QUANTIFIED = "this is QDIMACS (a quantified formula), not CNF"
_OTHER_FORMATS = {"wcnf": _WEIGHTED, "edge": _GRAPH, "edges": _GRAPH, "col": _GRAPH}


class Header(NamedTuple):
    variables: int
    clauses: int
    line: int


class Scanner:
    """Blocks of bare numbers go to NumPy whole; any other block is read line by line."""

    def __init__(self, text: bytes, name: str) -> None:
        self.name = name
        self.header: Header | None = None
        self.remarks: list[str] = []
        self._line = 0
        self._has_numbers = False
        self._trailer_line = 0
        parts = [self._scan(block) for block in _blocks(text)]
        self.numbers: Ints = np.concatenate([np.empty(0, np.int32), *parts])

    def _scan(self, block: bytes) -> Ints:
        numbers = None if self._trailer_line else _bare_numbers(block)
        if numbers is not None:
            self._line += block.count(b"\n")
            self._has_numbers |= bool(numbers.size)
            return numbers
        found: list[int] = []
        for line in block.removesuffix(b"\n").split(b"\n"):
            self._line += 1
            found += self._scan_line(decode_line(line).split())
        return np.array(found, dtype=np.int32)

    def _scan_line(self, tokens: list[str]) -> list[int]:
        if not tokens or tokens[0][0] in "cC":
            return []
        if tokens[0] in ("p", "P"):
            self._read_header(tokens)
            return []
        if tokens[0] in ("w", "W") and _LITERAL_WEIGHT.fullmatch(" ".join(tokens[1:])):
            self._remark("literal weights for model counting ('w' lines) are ignored")
            return []
        if tokens[0] == "%":
            self._trailer_line = self._line
            tokens = tokens[1:]
        numbers = self._read_numbers(tokens)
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

    def _parse_header(self, tokens: list[str]) -> Header:
        kind = tokens[1].lower() if len(tokens) > 1 else ""
        if kind in _OTHER_FORMATS:
            self._fail(_OTHER_FORMATS[kind])
        counts, rest = tokens[2:4], tokens[4:]
        well_formed = kind == "cnf" and len(counts) == 2 and all(map(_COUNT.fullmatch, counts))
        if not well_formed or (rest and rest[0] not in ("c", "C")):
            self._fail(f"expected 'p cnf VARIABLES CLAUSES', found {_quote(' '.join(tokens))}")
        return Header(int(counts[0]), int(counts[1]), self._line)

    def _read_numbers(self, tokens: list[str]) -> list[int]:
        numbers: list[int] = []
        for token in tokens:
            # Inside a clause only a lone `c` opens a comment, as `c2` may be a mistyped literal.
            if token in ("c", "C") or (token[0] in "cC" and numbers[-1:] == [0]):
                break
            if not _NUMBER.fullmatch(token):
                self._fail(self._explain(token, opens_line=not numbers))
            digits = token.lstrip("+-0") or "0"
            if len(digits) > len(str(MAX_VARIABLES)) or int(digits) > MAX_VARIABLES:
                self._fail(f"{_quote(token)} is past the variable limit of {MAX_VARIABLES:,}")
            numbers.append(-int(digits) if token[0] == "-" else int(digits))
        return numbers

    def _explain(self, token: str, opens_line: bool) -> str:
        if opens_line:
            letter = token.lower()
            if letter == "h":
                return _WEIGHTED
            if letter in ("a", "e"):
                return _QUANTIFIED if self.header else _GRAPH
            if re.fullmatch(r"x(-?[0-9]+)?", letter):
                return "XOR clauses are not supported; encode them as CNF"
            if not self.header and not self._has_numbers:
                return f"this is not DIMACS: expected 'p cnf' or a clause, found {_quote(token)}"
        return f"{_quote(token)} is not a literal; expected whole numbers separated by spaces"

    def _remark(self, remark: str) -> None:
        if remark not in self.remarks:
            self.remarks.append(remark)

    def _fail(self, cause: str) -> NoReturn:
        raise DimacsError(f"{self.name}: line {self._line}: {cause}")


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


def _bare_numbers(block: bytes) -> Ints | None:
    """The block's numbers, or None unless it holds only well-formed literals within the limit."""
    if block.translate(None, b"0123456789- \t\n") or block.isspace():
        return None
    characters = np.frombuffer(b" " + block + b" ", dtype=np.uint8)
    signs = np.flatnonzero(characters == ord("-"))
    if (characters[signs - 1] > ord(" ")).any() or (characters[signs + 1] <= ord("0")).any():
        return None
    # A number too long for 64 bits saturates, and so fails the limit.
    numbers = np.fromstring(block, dtype=np.int64, sep=" ")
    if numbers.max() > MAX_VARIABLES or numbers.min() < -MAX_VARIABLES:
        return None
    return numbers.astype(np.int32)


def _quote(token: str) -> str:
    return repr(token if len(token) <= 40 else token[:40] + "...")
