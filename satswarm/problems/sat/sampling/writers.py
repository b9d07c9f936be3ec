"""Write models as they come: as `v` lines, as CSV, or as NumPy's array of booleans."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import IO

import numpy as np

from satswarm.problems.sat.sampling.model_set import unpacked_rows
from satswarm.support.arrays import Bytes, Indices, Rows, Words
from satswarm.support.blocks import BLOCK, load_block, store_block_at
from satswarm.support.jit import kernel

_LITERALS_AT_ONCE = 1 << 18


class Writer(ABC):
    def __init__(self, stream: IO[bytes], names: Sequence[str]) -> None:
        self._stream, self._variables, self._count = stream, len(names), 0
        self._begin(names)

    def write(self, rows: Words) -> None:
        step = 1 + _LITERALS_AT_ONCE // (self._variables + 1)
        for first in range(0, len(rows), step):
            self._stream.write(self._encoded(rows[first : first + step]).data)
        self._count += len(rows)
        self._stream.flush()

    def end(self) -> None:
        """After the last model."""
        self._stream.flush()

    @abstractmethod
    def _begin(self, names: Sequence[str]) -> None: ...

    @abstractmethod
    def _encoded(self, rows: Words) -> Bytes: ...


class ValueLines(Writer):
    def _begin(self, names: Sequence[str]) -> None:
        """The text of each two variables is kept ready, for each of their four pairs of values."""
        pairs = [range(v, min(v + 2, len(names) + 1)) for v in range(1, len(names) + 1, 2)]
        texts = [
            "".join(f" {v if values >> at & 1 else -v}" for at, v in enumerate(pair))
            for pair in pairs
            for values in range(4)
        ]
        self._sizes = np.array(list(map(len, texts)), np.uint32)
        self._texts = np.array(texts, f"S{BLOCK}").view(np.uint8).reshape(-1, BLOCK)

    def _encoded(self, rows: Words) -> Bytes:
        text = np.empty(len(rows) * (int(self._sizes[::4].sum()) + 4) + BLOCK, np.uint8)
        return text[: _spell(rows.view(np.uint8), self._texts, self._sizes, text)]


class Csv(Writer):
    def _begin(self, names: Sequence[str]) -> None:
        from satswarm.support.tables import csv_line

        self._stream.write(csv_line(names).encode(errors="replace"))

    def _encoded(self, rows: Words) -> Bytes:
        text = np.full((len(rows), max(1, 2 * self._variables)), ord(","), np.uint8)
        text[:, :-1:2] = unpacked_rows(rows, self._variables).view(np.uint8) + ord("0")
        text[:, -1] = ord("\n")
        return text


class Npy(Writer):
    """NumPy leaves room in the header for the count of rows to grow."""

    def end(self) -> None:
        self._stream.seek(0)
        self._begin(())

    def _begin(self, names: Sequence[str]) -> None:
        header = {"descr": "|b1", "fortran_order": False, "shape": (self._count, self._variables)}
        np.lib.format.write_array_header_1_0(self._stream, header)

    def _encoded(self, rows: Words) -> Bytes:
        return unpacked_rows(rows, self._variables).view(np.uint8)


WRITERS: dict[str, type[Writer]] = {".csv": Csv, ".npy": Npy}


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
