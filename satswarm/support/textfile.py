"""Turn a file, however it was packed or saved, into bytes with ASCII digits and `\\n` line ends."""

import bz2
import codecs
import contextlib
import gzip
import io
import lzma
import os
import sys
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import IO, Any, TypeGuard

from satswarm.errors import InputError

MAX_BYTES = 1 << 30
UNPACKING_ERRORS = (EOFError, OSError, lzma.LZMAError, zlib.error)

Source = str | bytes | bytearray | memoryview | os.PathLike[str] | IO[bytes] | IO[str]

_CHUNK = 1 << 22
_UNPACKERS: dict[bytes, Callable[[IO[bytes]], Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh": bz2.open,
    b"\xfd7zXZ\x00": lzma.open,
    b"\x5d\x00\x00": lzma.open,
}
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
    except (ValueError, *UNPACKING_ERRORS) as error:  # A closed file, or one that unpacks itself.
        raise InputError(f"{name}: {error}") from None


def read_unpacked(source: Source, name: str) -> bytes:
    """The content of `source`, with gzip, bzip2 or xz undone."""
    data = read_bytes(source, name)
    # Twice, because browsers sometimes compress a compressed download again.
    data = _unpack(_unpack(data, name), name)
    if data.startswith(b"PK\x03\x04") or data[257:263] in (b"ustar\0", b"ustar "):
        raise InputError(f"{name}: this is an archive; unpack it, or give it to `satswarm batch`")
    if data.startswith(b"\x28\xb5\x2f\xfd"):
        raise InputError(f"{name}: Zstandard is not supported; unpack the file first")
    return data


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


def opening_text(head: bytes) -> bytes:
    """As much ASCII as the first bytes of a file give, packed or not: enough to tell its kind."""
    for magic, unpacker in _UNPACKERS.items():
        if head.startswith(magic):
            with contextlib.suppress(*UNPACKING_ERRORS), unpacker(io.BytesIO(head)) as stream:
                head = stream.read1(len(head) * 4)
    return head.replace(b"\r", b"\n").translate(None, bytes([0, *range(128, 256)]))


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
    for magic, unpacker in _UNPACKERS.items():
        if data.startswith(magic):
            try:
                with unpacker(io.BytesIO(data)) as stream:
                    return _read_limited(stream, name)
            except EOFError:
                raise InputError(f"{name}: the compressed data ends early") from None
            except UNPACKING_ERRORS as error:
                raise InputError(f"{name}: the compressed data is damaged ({error})") from None
    return data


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
