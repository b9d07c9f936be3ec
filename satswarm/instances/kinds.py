"""Tell instances and archives from strays, by a file's name and by its first bytes."""

import re
from typing import IO

from satswarm.problems import PROBLEMS, problem_spec
from satswarm.problems.spec import FileType
from satswarm.support import compression, textfile

_HEAD_BYTES = 1 << 16
# bzip2 gives nothing until it has read a whole block.
_COMPRESSED_HEAD_BYTES = 1 << 20
_ARCHIVE_NAME = re.compile(
    rf"\.(zip|t(gz|bz2?|xz|lz|zst?)|tar(\.({compression.SUFFIXES}|{compression.FOREIGN_SUFFIXES}))?)$",
    re.IGNORECASE,
)
_FOREIGN_NAME = re.compile(rf"\.({compression.FOREIGN_SUFFIXES})$", re.IGNORECASE)
# Proofs and models are lines of literals too.
_OUTPUT_NAME = re.compile(r"\.(drat|lrat|drup|proof|out|log|sol)\b", re.IGNORECASE)
_COMMENTS = rb"(?:\s*+c[^\n]*+)*+\s*+"
_CLAUSE_LINES = rb"(?:(?:-?[1-9]\d*+[ \t]++)++0\s++){2}"


def read_head(stream: IO[bytes]) -> bytes:
    """Enough of a file's first bytes for `Look`."""
    head = stream.read(_HEAD_BYTES)
    return head + stream.read(_COMPRESSED_HEAD_BYTES) if compression.kind_of(head) else head


class Look:
    """What a file with this `name` and this `head` seems to be."""

    def __init__(self, name: str, head: bytes = b"") -> None:
        self._name = name
        # Twice, as in `textfile.read_unpacked`.
        self._head = compression.unpacked_head(
            compression.unpacked_head(head, _COMPRESSED_HEAD_BYTES), _HEAD_BYTES
        )

    @property
    def is_archive(self) -> bool:
        return archive_stem(self._name) is not None or textfile.is_archive(self._head)

    @property
    def fault(self) -> str | None:
        """Why a file that may hold instances cannot be read."""
        return compression.foreign_fault(self._head)

    def is_instance(self, kind: FileType) -> bool:
        packed = f"{compression.SUFFIXES}|{compression.FOREIGN_SUFFIXES}"
        named = re.search(rf"\.({kind.suffixes})(\.({packed}))*$", self._name, re.IGNORECASE)
        return bool(named) or self._opens_with(kind.opening)

    def is_wanted(self, kind: FileType) -> bool:
        return self.is_instance(kind) or self.is_archive or self.fault is not None

    def doubt(self, kind: FileType) -> str | None:
        """What a file that is not wanted as a `kind` might still be, in a user's eyes."""
        for other in map(problem_spec, PROBLEMS):
            if other.files != kind and self.is_instance(other.files):
                reader = f"--{other.keyword}" if other.keyword else "a batch of SAT"
                return f"{other.files.title} files, which {reader} reads"
        if self._opens_with(_CLAUSE_LINES) and not _OUTPUT_NAME.search(self._name):
            return "clauses with no header, in files whose names do not say what they are"
        return "packed in a way that is not supported" if _FOREIGN_NAME.search(self._name) else None

    def _opens_with(self, opening: bytes) -> bool:
        text = self._head.replace(b"\r", b"\n").translate(None, bytes([0, *range(128, 256)]))
        return bool(re.match(rb"%b(?:%b)" % (_COMMENTS, opening), text, re.IGNORECASE))


def archive_stem(name: str) -> str | None:
    """The name without its archive suffix, or None if it is no archive's."""
    suffix = _ARCHIVE_NAME.search(name)
    return name[: suffix.start()] if suffix else None


def is_hidden(name: str) -> bool:
    return (name.startswith(".") and name not in (".", "..")) or name == "__MACOSX"


def is_litter(name: str) -> bool:
    """macOS puts a `._` file beside each one that it packs."""
    return name.startswith("._") or name == "__MACOSX"


def natural_key(name: str) -> tuple[list[int | str], str]:
    """Sorts `uf2` before `uf10`."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name
