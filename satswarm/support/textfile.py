"""Turn a file, however it was packed or saved, into bytes with ASCII digits and `\\n` line ends."""

import codecs
import io
import os
import sys
from pathlib import Path
from typing import IO, TypeGuard

from satswarm.errors import InputError
from satswarm.support import compression

MAX_BYTES = 1 << 30

Source = str | bytes | bytearray | memoryview | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 1 << 22
# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LOOKALIKES = {"\u00a0": " ", "\u202f": " ", "\u3000": " ", "\u2212": "-", "\ufeff": ""}


def is_source(given: object) -> TypeGuard[Source]:
    """Not every open file is an `io.IOBase`: those of `tempfile` and `codecs` only wrap one."""
    in_memory = isinstance(given, bytes | bytearray | memoryview)
    return in_memory or isinstance(given, str | os.PathLike) or hasattr(given, "read")


def source_name(source: Source) -> str:
    """What to call `source` in a message."""
    if isinstance(source, str | os.PathLike):
        return "<stdin>" if source == "-" else os.fspath(source)
    return str(getattr(source, "name", "<data>"))


def read_bytes(source: Source, name: str) -> bytes:
    """The content of a path, of `-` (standard input) or of a stream, as it is stored."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    try:
        if source == "-":
            return _read_limited(sys.stdin.buffer, name)
        if isinstance(source, str | os.PathLike):
            with Path(source).open("rb") as stream:
                check_size(os.fstat(stream.fileno()).st_size, name)
                return _read_limited(stream, name)
        return _read_limited(source, name)
    except OSError as error:
        raise InputError(f"{name}: {error.strerror or error}") from None
    except UnicodeError as error:
        raise InputError(f"{name}: {error}; open the file in binary mode") from None
    except InputError:
        raise
    except compression.errors(ValueError) as error:  # A closed file, or one that unpacks itself.
        raise InputError(f"{name}: {error}") from None


def read_unpacked(source: Source, name: str) -> bytes:
    """The content of `source`, with gzip, bzip2, xz or Zstandard undone."""
    data = read_bytes(source, name)
    # Twice, because browsers sometimes compress a compressed download again.
    data = _unpack(_unpack(data, name), name)
    if is_archive(data):
        raise InputError(f"{name}: this is an archive; unpack it, or give it to `satswarm batch`")
    if fault := compression.foreign_fault(data):
        raise InputError(f"{name}: {fault}")
    return data


def is_archive(head: bytes) -> bool:
    """Whether the first bytes, with any compression undone, are those of a zip or a tar."""
    return head.startswith(b"PK\x03\x04") or head[257:263] in (b"ustar\0", b"ustar ")


def plain_text(data: bytes, name: str) -> bytes:
    """Recode UTF-16 and UTF-32 as UTF-8, and drop marks and foreign line ends."""
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise InputError(f"{name}: the {encoding.upper()} text is damaged") from None
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    data = data.removeprefix(codecs.BOM_UTF8)
    return data.replace(b"\x1a", b" ") if b"\x1a" in data[-8:] else data


def read_text(source: Source, name: str) -> bytes:
    """Read, unpack and recode `source`."""
    return plain_text(read_unpacked(source, name), name)


def decode_line(line: bytes) -> str:
    """A line of a numeric format, with the spaces and signs of word processors made plain."""
    if line.isascii():
        return line.decode()
    try:
        text = line.decode()
    except UnicodeError:
        text = line.decode("latin-1")
    return text.translate(str.maketrans(_LOOKALIKES))


def check_size(size: int, name: str) -> None:
    if size > MAX_BYTES:
        raise InputError(f"{name}: the content is past the size limit of {MAX_BYTES:,} bytes")


def _read_limited(stream: IO[bytes] | IO[str], name: str) -> bytes:
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        content.write(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        check_size(content.tell(), name)
    return content.getvalue()


def _unpack(data: bytes, name: str) -> bytes:
    if not (kind := compression.kind_of(data)):
        return data
    try:
        with compression.reader(kind, io.BytesIO(data)) as stream:
            return _read_limited(stream, name)
    except EOFError:
        raise InputError(f"{name}: the compressed data ends early") from None
    except compression.errors() as error:
        raise InputError(f"{name}: the compressed data is damaged ({error})") from None


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a NUL beside each ASCII character.
    nuls = tuple(byte == 0 for byte in data[:4])
    by_pattern: dict[tuple[bool, ...], str] = {
        (False, True, False, True): "utf-16-le",
        (True, False, True, False): "utf-16-be",
    }
    return by_pattern.get(nuls)
