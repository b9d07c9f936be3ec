"""The ways in which a file may be compressed. Each library is imported when it is first needed."""

import contextlib
import importlib
import io
import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any, cast

SUFFIXES = "gz|bz2|xz|lzma|zst"
# Those of compressors and archivers that are not read.
FOREIGN_SUFFIXES = "7z|rar|z|lz|lz4|lzo|br|taz|tlz4|cab|cpio"

_MARKS: dict[str, bytes | tuple[bytes, ...]] = {
    "gz": b"\x1f\x8b",
    "bz2": b"BZh",
    "xz": b"\xfd7zXZ\x00",
    "lzma": b"\x5d\x00\x00",
    # The others are skippable frames, with which `pzstd` opens.
    "zst": (b"\x28\xb5\x2f\xfd", *(b"%c\x2a\x4d\x18" % first for first in range(0x50, 0x60))),
}
_FOREIGN_MARKS = {
    b"7z\xbc\xaf\x27\x1c": "7-Zip",
    b"Rar!\x1a\x07": "RAR",
    b"\x1f\x9d": "compress (.Z)",
    b"LZIP\x01": "lzip",
    b"\x04\x22\x4d\x18": "LZ4",
    b"\x89LZO\x00": "lzop",
}
# As far as `zstd --long` goes. The library's own limit is lower.
_ZSTD_WINDOW_BITS = 31


def kind_of(head: bytes) -> str | None:
    """The usual suffix of the compression that a file's first bytes show."""
    return next((kind for kind, marks in _MARKS.items() if head.startswith(marks)), None)


def foreign_fault(head: bytes) -> str | None:
    """The refusal of a file whose first bytes show a format that is not read."""
    titles = (title for mark, title in _FOREIGN_MARKS.items() if head.startswith(mark))
    return next((f"{title} is not supported; unpack the file first" for title in titles), None)


def errors(*others: type[Exception]) -> tuple[type[Exception], ...]:
    """What reading damaged data raises, and the `others`."""
    import lzma
    import zlib

    return EOFError, OSError, lzma.LZMAError, zlib.error, _library("zst").ZstdError, *others


def reader(kind: str, stream: IO[bytes]) -> IO[bytes]:
    library, options = _library(kind), {}
    if kind == "zst":
        options["options"] = {library.DecompressionParameter.window_log_max: _ZSTD_WINDOW_BITS}
    return cast(IO[bytes], library.open(stream, **options))


def unpacked_head(head: bytes, size: int) -> bytes:
    """Up to `size` bytes of what the first bytes of a file give, compressed or not."""
    if not (kind := kind_of(head)):
        return head[:size]
    found = b""
    with contextlib.suppress(*errors()), reader(kind, io.BytesIO(head)) as stream:
        while len(found) < size and (chunk := cast(Any, stream).read1(size - len(found))):
            found += chunk
    return found


def kind_named(path: str | os.PathLike[str]) -> str | None:
    suffix = Path(path).suffix.lower().removeprefix(".")
    return suffix if suffix in _MARKS else None


@contextlib.contextmanager
def writer(kind: str | None, stream: IO[bytes], quick: bool = False) -> Iterator[IO[bytes]]:
    """`stream` itself if there is no `kind`. It is left open. `quick` trades size for speed."""
    if not kind:
        yield stream
        return
    library, options = _library(kind), {}
    if kind in ("xz", "lzma"):
        options["format"] = library.FORMAT_XZ if kind == "xz" else library.FORMAT_ALONE
        options["preset"] = 1 if quick else None
    elif kind == "gz" and quick:
        options["compresslevel"] = 3
    with library.open(stream, "wb", **options) as packing:
        yield packing


def _library(kind: str) -> Any:
    zstd = "compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd"
    name = {"gz": "gzip", "bz2": "bz2", "zst": zstd}.get(kind, "lzma")
    return importlib.import_module(name)
