"""A table of models as `sample` writes it, or as a spreadsheet or pandas has saved it again."""

import csv
import functools
import io
import itertools
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.names import Names
from satswarm.errors import InputError
from satswarm.problems.sat.tables.table import ModelTable, variables_by_place
from satswarm.support.arrays import Bools
from satswarm.support.textfile import decode_line
from satswarm.support.wording import some_of

_SEPARATORS = ",;\t|"
# A spreadsheet writes its booleans in its own language.
_WORDS = {
    True: "true yes y on wahr vrai verdadero vero verdadeiro waar",
    False: "false no n off falsch faux falso onwaar",
}
_TRUTH = {word: value for value, words in _WORDS.items() for word in words.split()}
_INDEX_HEADING = re.compile(r"(unnamed: [0-9]+|index|id|row|#|no\.?)?", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum)\b", re.IGNORECASE)
_LITERALS = re.compile(rb"[-+0-9,;\[\]\s]*")
_VALUE_LINE = re.compile(rb"\nv -?[0-9]+ ")
_MOST_ROWS_ABOVE, _MOST_SHOWN = 30, 3


class _Row(NamedTuple):
    """It ends on that `line`, and before that `offset` in the text."""

    cells: list[str]
    line: int
    offset: int

    @property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


@functools.lru_cache(256)
def _truth(cell: str) -> bool | None:
    """Of a word, or of 0 or 1 in any format."""
    try:
        return {0.0: False, 1.0: True}.get(float(cell.replace(",", ".")))
    except ValueError:
        return _TRUTH.get(cell.lower())


def _is_truth(cell: str) -> bool:
    return _truth(cell) is not None


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def is_csv(text: bytes, name: str) -> bool:
    """By its name, unless it is plainly a solver's output; or by its first line and its last."""
    if {".csv", ".tsv"} & set(Path(name.lower()).suffixes):
        return not (_VALUE_LINE.search(text) or (b"-" in text and _LITERALS.fullmatch(text)))
    text = text.strip()
    first, last = text[: text.find(b"\n") + 1], decode_line(text[text.rfind(b"\n") + 1 :])
    if not first or first[:2] in (b"c ", b"s ", b"v "):
        return False
    return any(
        all(_is_truth(cell.strip()) for cell in last.split(separator))
        and first.count(separator.encode()) >= last.count(separator) > 0
        for separator in _SEPARATORS
    )


def table_in_csv(text: bytes, name: str, formula: Formula) -> tuple[ModelTable, list[str]]:
    """The table, and the warnings about it."""
    reader = _Reader(text, name, formula)
    return reader.table(), [f"{name}: {remark}" for remark in reader.remarks]


class _Reader:
    def __init__(self, text: bytes, name: str, formula: Formula) -> None:
        self.remarks: list[str] = []
        self._text, self._name, self._formula = text, name, formula
        self._names: Names = formula.names
        uses = Counter(_folded(each) for each in self._names.values())
        self._any_case = {_folded(n): n for n in self._names.values() if uses[_folded(n)] == 1}
        self._separator = max(_SEPARATORS, key=self._fit)

    def table(self) -> ModelTable:
        top = list(itertools.islice(self._rows(self._separator), _MOST_ROWS_ABOVE))
        if not top:
            raise InputError(f"{self._name}: the table is empty")
        above, header = self._header_in(top)
        columns = self._headed_columns(header) if header else self._columns_by_place(top[above])
        literals = np.array(list(columns.values()), np.int64)
        has_others = header and len(columns) < len(header.cells)
        if header and not has_others and (plain := _plain(self._text, header, len(columns))):
            values, lines = plain
        else:
            rows = itertools.islice(self._rows(self._separator), above, None)
            values, lines = self._values(rows, columns, header)
        return ModelTable(values ^ (literals < 0), abs(literals), lines)

    def _rows(self, separator: str) -> Iterator[_Row]:
        """Without the empty ones."""
        stream = io.BytesIO(self._text)
        reader = csv.reader(map(decode_line, stream), delimiter=separator, skipinitialspace=True)
        try:
            for cells in reader:
                if any(cells := list(map(str.strip, cells))):
                    yield _Row(cells, reader.line_num, stream.tell())
        except csv.Error as error:
            raise InputError(f"{self._name}: line {reader.line_num}: {error}") from None

    def _fit(self, separator: str) -> tuple[int, int]:
        """The most variables that one of the first rows names, and the most truth values in one."""
        try:
            rows = list(itertools.islice(self._rows(separator), _MOST_ROWS_ABOVE))
        except InputError:
            return -1, 0
        truths = (sum(map(_is_truth, row.cells)) for row in rows)
        return max(map(self._count_named, rows), default=0), max(truths, default=0)

    def _literal(self, heading: str) -> int:
        """Or 0. The writer puts a quote before a name that a spreadsheet would run."""
        heading = " ".join(heading.split())
        for each in (heading, heading.removeprefix("'")):
            alike = self._any_case.get(_folded(each), "")
            if literal := self._names.find(each) or self._names.find(alike):
                return literal
        return 0

    def _header_in(self, top: list[_Row]) -> tuple[int, _Row | None]:
        """The number of rows above the first model, and the headings if there are any."""
        naming: list[int] = []
        for at, row in enumerate(top):
            is_bare = len(row.filled) > 1 and all(map(_is_truth, row.filled))
            if is_bare and not self._counts_from_zero(row):
                # A row of several cells is one of headings, even if none of them is known.
                if at and len(top[at - 1].filled) > 1 and not naming:
                    naming.append(at - 1)
                if not naming:
                    return at, None
                break
            if columns := [c for c, cell in enumerate(row.cells) if self._literal(cell)]:
                naming.append(at)
                if all(_is_truth(x.cell(c)) for x in top[at + 1 : at + 2] for c in columns):
                    break
        at = max(naming, key=lambda at: self._count_named(top[at]), default=0)
        return at + 1, top[at]

    def _count_named(self, row: _Row) -> int:
        return len({*map(self._literal, set(row.cells))} - {0})

    def _columns_by_place(self, row: _Row) -> dict[int, int]:
        places = [column for column, cell in enumerate(row.cells) if cell]
        variables = variables_by_place(len(places), self._name, self._formula)
        return dict(zip(places, variables.tolist(), strict=True))

    def _counts_from_zero(self, row: _Row) -> bool:
        """As pandas heads the columns of an array. Without its index, `0,1` is a model."""
        is_counting = row.filled == list(map(str, range(len(row.filled))))
        return is_counting and (len(row.filled) > 2 or not row.cells[0])

    def _headed_columns(self, header: _Row) -> dict[int, int]:
        """The literal that each variable's column gives the value of."""
        if self._counts_from_zero(header):
            return self._columns_by_place(header)
        columns = {c: x for c, cell in enumerate(header.cells) if (x := self._literal(cell))}
        for literal, count in Counter(columns.values()).most_common(1):
            if count > 1:
                heading = self._names.heading(abs(literal))
                raise InputError(f"{self._name}: {count} columns are headed {heading!r:.80}")
        if not columns:
            raise InputError(f"{self._name}: {self._names.unknown(header.filled[0])}")
        return columns

    def _values(
        self, rows: Iterable[_Row], columns: dict[int, int], header: _Row | None
    ) -> tuple[Bools, list[int]]:
        """And each row's line."""
        values, lines = bytearray(), []
        # The other columns, and whether each has held nothing but truth values.
        others: dict[int, bool] = {}
        for row in rows:
            cells = [row.cell(column) for column in columns]
            if header and row.cells == header.cells and row.filled != ["1"]:
                continue
            truths = list(map(_truth, cells))
            is_note = len(row.filled) == 1 < len(columns) and _truth(row.filled[0]) is None
            if is_note or not any(cells) or (None in truths and _TOTAL.match(row.filled[0])):
                self.remarks.append(f"line {row.line} is no model, and is passed over")
                continue
            if None in truths:
                at = truths.index(None)
                heading = self._names.heading(abs(list(columns.values())[at]))
                found = f"has {cells[at]!r:.40}" if cells[at] else "is empty"
                raise InputError(
                    f"{self._name}: line {row.line}: the cell for {heading!r:.80} {found}; "
                    "expected 0 or 1, or true or false"
                )
            values += bytes(map(bool, truths))
            lines.append(row.line)
            if len(row.filled) > len(columns):
                for column, cell in enumerate(row.cells):
                    if cell and column not in columns:
                        others[column] = others.get(column, True) and _is_truth(cell)
        self._judge_others(others, header)
        return np.frombuffer(values, bool).reshape(len(lines), len(columns)), lines

    def _judge_others(self, others: dict[int, bool], header: _Row | None) -> None:
        """Labels and notes are passed over, but truth values may be those of a misspelt name."""
        passed = []
        for column, holds_truths in sorted(others.items()):
            heading = header.cell(column) if header else ""
            is_index = header and column == 0 and _INDEX_HEADING.fullmatch(heading)
            if holds_truths and not is_index:
                cause = self._names.unknown(heading) if heading else "it has no heading"
                raise InputError(f"{self._name}: column {column + 1}: {cause}")
            if not is_index:
                passed.append(f"{heading!r:.40}" if heading else f"column {column + 1}")
        if passed:
            self.remarks.append(f"no variable, and so passed over: {some_of(passed, _MOST_SHOWN)}")


def _plain(text: bytes, header: _Row, columns: int) -> tuple[Bools, Sequence[int]] | None:
    """The values and lines of rows that hold only 0, 1 and commas, which NumPy reads quickly."""
    if (len(text) - header.offset) % (2 * columns):
        return None
    rows = np.frombuffer(text, np.uint8)[header.offset :].reshape(-1, 2 * columns)
    gaps = np.frombuffer(b"," * (columns - 1) + b"\n", np.uint8)
    if not ((rows[:, 1::2] == gaps).all() and (rows[:, ::2] | 1 == ord("1")).all()):
        return None
    return rows[:, ::2] == ord("1"), range(header.line + 1, header.line + 1 + len(rows))
