"""Write models as they come: as `v` lines, as CSV, or as NumPy's array of booleans."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import IO

import numpy as np

from satswarm.cnf.names import Names
from satswarm.errors import SettingsError
from satswarm.problems.sat.bit_rows import packed_row, unpacked_rows
from satswarm.support.arrays import Bytes, Indices, Longs, Rows, Words
from satswarm.support.blocks import BLOCK, load_block, store_block_at
from satswarm.support.jit import kernel

_LITERALS_AT_ONCE = 1 << 18


class Writer(ABC):
    """Of the formula's variables, it writes those in `columns`, which rise."""

    def __init__(self, stream: IO[bytes], names: Names, columns: Longs) -> None:
        self._stream, self._names, self._columns = stream, names, columns
        self._variables, self._count = len(columns), 0
        self._begin()

    def write(self, rows: Words) -> None:
        total = self._names.num_variables
        step = 1 + _LITERALS_AT_ONCE // (total + 1)
        for first in range(0, len(rows), step):
            some = rows[first : first + step]
            if self._variables < total:
                some = packed_row(unpacked_rows(some, total).take(self._columns - 1, axis=1))
            self._stream.write(self._encoded(some).data)
        self._count += len(rows)
        self._stream.flush()

    def end(self) -> None:
        """After the last model."""
        self._stream.flush()

    @abstractmethod
    def _begin(self) -> None: ...

    @abstractmethod
    def _encoded(self, rows: Words) -> Bytes: ...


class ValueLines(Writer):
    def _begin(self) -> None:
        """The text of each two variables is kept ready, for each of their four pairs of values."""
        entries = 4 * ((self._variables + 1) // 2)
        self._sizes, self._texts = (
            np.empty(entries, np.uint32),
            np.empty((entries, BLOCK), np.uint8),
        )
        _prepare_texts(self._columns, self._texts, self._sizes)

    def _encoded(self, rows: Words) -> Bytes:
        text = np.empty(len(rows) * (int(self._sizes[::4].sum()) + 4) + BLOCK, np.uint8)
        return text[: _spell(rows.view(np.uint8), self._texts, self._sizes, text)]


class Csv(Writer):
    def _begin(self) -> None:
        from satswarm.support.tables import csv_line

        headings = list(map(str, self._columns.tolist()))
        self._is_inverted = np.zeros(self._variables, bool)
        for at in np.flatnonzero(np.isin(self._columns, list(self._names))).tolist():
            variable = self._columns.item(at)
            headings[at] = csv_line([self._names[variable]]).removesuffix("\n")
            self._is_inverted[at] = self._names.is_inverted(variable)
        self._stream.write(f"{','.join(headings)}\n".encode(errors="replace"))

    def _encoded(self, rows: Words) -> Bytes:
        text = np.full((len(rows), max(1, 2 * self._variables)), ord(","), np.uint8)
        values = unpacked_rows(rows, self._variables) ^ self._is_inverted
        text[:, :-1:2] = values.view(np.uint8) + ord("0")
        text[:, -1] = ord("\n")
        return text


class Npy(Writer):
    """NumPy leaves room in the header for the count of rows to grow."""

    def end(self) -> None:
        self._stream.seek(0)
        self._begin()

    def _begin(self) -> None:
        header = {"descr": "|b1", "fortran_order": False, "shape": (self._count, self._variables)}
        np.lib.format.write_array_header_1_0(self._stream, header)

    def _encoded(self, rows: Words) -> Bytes:
        return unpacked_rows(rows, self._variables).view(np.uint8)


_WRITERS: dict[str, type[Writer]] = {".csv": Csv, ".npy": Npy}


def writer_for(path: str | None) -> type[Writer]:
    """By a file's name. With none, the models are printed."""
    if path and Path(path).suffix.lower() not in _WRITERS:
        raise SettingsError(f"{path}: the name must end in {' or '.join(_WRITERS)}")
    return _WRITERS[Path(path).suffix.lower()] if path else ValueLines


@kernel
def _prepare_texts(variables: Longs, texts: Rows[Bytes], sizes: Indices) -> None:
    for entry in range(len(sizes)):
        first, end = entry >> 2 << 1, 0
        for at, variable in enumerate(variables[first : first + 2]):
            texts[entry, end], texts[entry, end + 1] = ord(" "), ord("-")
            end += 2 - (entry >> at & 1)
            power = 1
            while 10 * power <= variable:
                power *= 10
            while power:
                texts[entry, end] = ord("0") + np.uint32(variable) // np.uint32(power) % np.uint32(
                    10
                )
                power, end = power // 10, end + 1
        sizes[entry] = end


@kernel
def _spell(models: Rows[Bytes], texts: Rows[Bytes], sizes: Indices, text: Bytes) -> int:
    end = 0
    for row in range(len(models)):
        text[end], end = ord("v"), end + 1
        for pair in range(len(sizes) >> 2):
            entry = np.uint64(4 * pair + (models[row, np.uint64(pair >> 2)] >> 2 * (pair & 3) & 3))
            store_block_at(text, end, load_block(texts, entry))
            end += sizes[entry]
        text[end], text[end + 1], text[end + 2] = ord(" "), ord("0"), ord("\n")
        end += 3
    return end
