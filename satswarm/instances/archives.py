"""Read the instances of a tar or zip archive without unpacking it."""

import contextlib
import io
import stat
import tarfile
import zipfile
from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from pathlib import Path, PurePosixPath
from posixpath import dirname, join, normpath
from typing import IO, NamedTuple

from satswarm.errors import InputError
from satswarm.instances import kinds
from satswarm.problems.spec import FileType
from satswarm.support import compression, textfile

_MOST_NESTED = 4
_MOST_HOPS = 40
_CHUNK = 1 << 20


class DeadLink(InputError):
    """It leads to no file in its archive."""


class Member(NamedTuple):
    """`content` is the stored bytes, or why there are none. A name may lead through an archive."""

    name: str
    content: bytes | InputError


class _Entry(NamedTuple):
    """A file, or a link to `target`, which is a name in the archive."""

    name: str
    size: int = 0
    stream: IO[bytes] | None = None
    target: str | None = None


class Archive:
    """`pass_over(name, reason)` is told of what may look like an instance and is left out."""

    def __init__(
        self, path: Path, kind: FileType, pass_over: Callable[[str, str], object] = lambda *_: None
    ) -> None:
        self._path, self._kind, self._pass_over = path, kind, pass_over

    def members(self) -> Generator[Member, None, None]:
        """A tar goes in its own order, as it cannot seek. Links come last."""
        with _naming_damage(self._path), self._path.open("rb") as raw:
            yield from self._members(raw, "", 1)

    def _members(self, raw: IO[bytes], prefix: str, depth: int) -> Iterator[Member]:
        files, links = set(), {}
        for entry in _entries(raw):
            if entry.target is not None:
                links[normpath(entry.name)] = entry.target
            elif entry.stream:
                files.add(normpath(entry.name))
                yield from self._taken(prefix + entry.name, entry.size, entry.stream, depth)
        linked = defaultdict(list)
        for name in links:
            if (target := _followed(name, links)) in files:
                linked[target].append(prefix + name)
            elif kinds.Look(name).is_wanted(self._kind) and not _is_hidden(name):
                cause = "the link leads to no file in the archive"
                yield Member(prefix + name, DeadLink(f"{self._path}/{prefix}{name}: {cause}"))
            elif target.startswith(("/", "..")) and not _is_hidden(name):
                self._pass_over(f"{self._path}/{prefix}{name}", "links that lead out of an archive")
        for entry in _entries(raw) if linked else ():
            if entry.stream and (names := linked.pop(normpath(entry.name), None)):
                # Of a file past the limit only the head is needed, to refuse it.
                fits = entry.size <= textfile.MAX_BYTES
                data = entry.stream.read() if fits else kinds.read_head(entry.stream)
                for name in names:
                    yield from self._taken(name, entry.size, io.BytesIO(data), depth)

    def _taken(self, name: str, size: int, stream: IO[bytes], depth: int) -> Iterator[Member]:
        if any(map(kinds.is_litter, PurePosixPath(name).parts)):
            return
        look, whole = kinds.Look(name, head := kinds.read_head(stream)), f"{self._path}/{name}"
        if not look.is_wanted(self._kind):
            if doubt := look.doubt(self._kind):
                self._pass_over(whole, doubt)
        elif _is_hidden(name):
            self._pass_over(whole, "hidden files")
        elif look.fault:
            yield self._fault(name, look.fault)
        elif look.is_archive and depth == _MOST_NESTED:
            yield self._fault(name, f"archives are read no more than {_MOST_NESTED} deep")
        else:
            try:
                textfile.check_size(size, whole)
                if not look.is_archive:
                    yield Member(name, head + stream.read())
                    return
                inner, is_empty = io.BytesIO(head + stream.read()), True
                with _naming_damage(whole):
                    for member in self._members(inner, f"{name}/", depth + 1):
                        is_empty = False
                        yield member
                if is_empty and kinds.archive_stem(name) is not None:
                    self._pass_over(whole, f"archives with no {self._kind.title} files")
            except InputError as error:
                yield Member(name, error)

    def _fault(self, name: str, cause: str) -> Member:
        return Member(name, InputError(f"{self._path}/{name}: {cause}"))


@contextlib.contextmanager
def _naming_damage(name: object) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except compression.errors(tarfile.TarError, zipfile.BadZipFile, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or f"{error}\n".splitlines()[0].rstrip(":")
        raise InputError(f"{name}: the archive cannot be read: {cause}") from None


def _entries(raw: IO[bytes]) -> Iterator[_Entry]:
    raw.seek(0)
    head = raw.read(tarfile.BLOCKSIZE)
    raw.seek(0)
    if fault := compression.foreign_fault(head):
        raise OSError(fault)
    if not (kind := compression.kind_of(head)) or head[257:262] == b"ustar":
        yield from (_zip_entries if head.startswith(b"PK") else _tar_entries)(raw)
        return
    with compression.reader(kind, raw) as unpacked:
        # A browser may have compressed the download again, but no more often.
        if isinstance(raw, io.BufferedReader | io.BytesIO):
            yield from _entries(unpacked)
        else:
            yield from _tar_entries(unpacked)


def _zip_entries(raw: IO[bytes]) -> Iterator[_Entry]:
    with zipfile.ZipFile(raw) as archive:
        for member in sorted(archive.infolist(), key=lambda each: kinds.natural_key(each.filename)):
            if not member.is_dir():
                with archive.open(member) as stream:
                    if stat.S_ISLNK(member.external_attr >> 16):
                        target = stream.read(_CHUNK).decode(errors="replace")
                        yield _Entry(member.filename, target=_beside(member.filename, target))
                    else:
                        yield _Entry(member.filename, member.file_size, stream)


def _tar_entries(raw: IO[bytes]) -> Iterator[_Entry]:
    with tarfile.open(fileobj=raw, mode="r:") as archive:
        for member in archive:
            if member.isfile():
                yield _Entry(member.name, member.size, archive.extractfile(member))
            elif member.issym():
                yield _Entry(member.name, target=_beside(member.name, member.linkname))
            elif member.islnk():
                yield _Entry(member.name, target=normpath(member.linkname))
    # Only reading to the end checks the checksum, and shows a download that was cut short.
    while raw.read(_CHUNK):
        continue


def _followed(name: str, links: dict[str, str]) -> str:
    """Where `name` leads, through links to files and to folders. It never leaves the archive."""
    for _ in range(_MOST_HOPS):
        path = PurePosixPath(name)
        link = next((each for each in [*path.parents[::-1], path] if str(each) in links), None)
        if link is None:
            break
        name = normpath(f"{links[str(link)]}/{path.relative_to(link)}")
    return name


def _beside(link: str, target: str) -> str:
    return normpath(join(dirname(link), target))


def _is_hidden(name: str) -> bool:
    return any(map(kinds.is_hidden, PurePosixPath(name).parts))
