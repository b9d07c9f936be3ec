"""Find the instances under a batch's paths, and read each when its turn comes."""

import contextlib
import dataclasses
import hashlib
import os
import warnings
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath

from satswarm.errors import InputError, InputWarning
from satswarm.instances import kinds
from satswarm.instances.archives import Archive, Member
from satswarm.problems import PROBLEMS, problem_spec
from satswarm.problems.spec import FileType
from satswarm.support import textfile
from satswarm.support.wording import some_of

Paths = str | os.PathLike[str] | Sequence[str | os.PathLike[str]]
# Each member of an archive, with its digest or its fault. Damage to the whole has no name.
_Listing = list[tuple[PurePosixPath | None, str | InputError]]

_MOST_NAMED = 20


@dataclasses.dataclass(frozen=True, slots=True)
class Instance:
    """`member` counts among an archive's instances. With a `fault`, `sha256` is None."""

    name: str
    family: str
    sha256: str | None
    path: str
    member: int | None = None
    fault: str | None = None

    def described(self) -> dict[str, str | None]:
        """What the store keeps."""
        return {"name": self.name, "family": self.family, "sha256": self.sha256}


class _LeftOut:
    """Names of files, by the reason for which they are not run."""

    def __init__(self) -> None:
        self._names: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def add(self, name: object, reason: str) -> None:
        self._names[reason][str(name)] = None

    def warn(self, found: Mapping[Path, Path]) -> None:
        """Not of a hidden or foreign file that another of the paths names."""
        for reason, names in self._names.items():
            is_archive = reason.startswith("archives")
            if kept := [name for name in names if is_archive or _place(Path(name)) not in found]:
                listing = some_of(kept, _MOST_NAMED)
                warnings.warn(f"not run ({reason}): {listing}", InputWarning, stacklevel=4)


def find_instances(paths: Paths, kind: FileType) -> list[Instance]:
    """A file that several paths lead to counts once. Warns of likely instances left out."""
    files: dict[Path, Path] = {}
    left_out = _LeftOut()
    for path in map(Path, [paths] if isinstance(paths, str | os.PathLike) else paths):
        if not path.exists():
            raise InputError(f"{path}: no such file or folder")
        found = list(_files_under(path, (), kind, left_out)) if path.is_dir() else [path]
        if not found:
            hint = "".join(
                f"; --{other.keyword} reads its {other.files.title} files"
                for other in map(problem_spec, PROBLEMS)
                if other.keyword and any(_files_under(path, (), other.files, _LeftOut()))
            )
            if not hint:
                left_out.warn(files)
            raise InputError(f"{path}: no {kind.title} files or archives in this folder{hint}")
        for file in found:
            files.setdefault(_place(file), file)
    members = {
        place: _members(file, kind, left_out)
        for place, file in files.items()
        if _look_at(file).is_archive
    }
    homes = {place: place if place in members else place.parent for place in files}
    families = _family_names(homes.values())
    instances = [
        instance
        for place, file in files.items()
        for instance in (
            _in_archive(file, families[place], members[place])
            if place in members
            else [_in_file(file, families[place.parent])]
        )
    ]
    left_out.warn(files)
    if not instances:
        raise InputError(f"the paths hold no {kind.title} files")
    return instances


def contents(
    instances: Iterable[Instance], kind: FileType
) -> Iterator[tuple[Instance, bytes | InputError]]:
    """Each instance's stored bytes. Give them in the order found, so each archive is read once."""
    members: Iterator[tuple[int, Member]] = iter(())
    archive = None
    for instance in instances:
        try:
            if instance.fault:
                raise InputError(instance.fault)
            if instance.member is None:
                data = textfile.read_bytes(Path(instance.path), instance.name)
            else:
                if archive != instance.path:
                    archive = instance.path
                    members = enumerate(Archive(Path(archive), kind).members())
                found = next((each for at, (_, each) in members if at == instance.member), None)
                data = found if isinstance(found, bytes) else b""
            if _digest(data) != instance.sha256:
                raise InputError(f"{instance.name}: the file changed while the batch ran")
        except InputError as error:
            yield instance, error
        else:
            yield instance, data


def _files_under(
    folder: Path, ancestors: Sequence[Path], kind: FileType, left_out: _LeftOut
) -> Iterator[Path]:
    if folder.resolve() in ancestors:  # A link that leads back up.
        return
    try:
        entries = sorted(folder.iterdir(), key=lambda entry: kinds.natural_key(entry.name))
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from None
    for entry in entries:
        if kinds.is_litter(entry.name):
            continue
        if entry.is_dir():
            if not kinds.is_hidden(entry.name):
                yield from _files_under(entry, [*ancestors, folder.resolve()], kind, left_out)
            elif any(kinds.Look(name).is_instance(kind) for name in _names_in(entry)):
                left_out.add(entry, "hidden folders")
        elif not (look := _look_at(entry)).is_wanted(kind):
            if doubt := look.doubt(kind):
                left_out.add(entry, doubt)
        elif kinds.is_hidden(entry.name):
            left_out.add(entry, "hidden files")
        elif entry.is_file() or not entry.exists():
            yield entry
        else:
            left_out.add(entry, "pipes and devices")


def _names_in(folder: Path) -> Iterator[str]:
    return (name for _, _, names in os.walk(folder) for name in names)


def _place(file: Path) -> Path:
    return file.parent.resolve() / file.name


def _look_at(file: Path) -> kinds.Look:
    with contextlib.suppress(OSError):
        if file.is_file():
            with file.open("rb") as stream:
                return kinds.Look(file.name, kinds.read_head(stream))
    return kinds.Look(file.name)


def _family_names(homes: Iterable[Path]) -> dict[Path, str]:
    """Each folder's or archive's own name, with as much of its path as keeps it distinct."""
    names = {home: kinds.archive_stem(home.name) or home.name or "/" for home in homes}
    for depth in range(1, max((len(home.parts) for home in names), default=0) + 1):
        counts = Counter(names.values())
        for home, name in names.items():
            if counts[name] > 1:
                names[home] = PurePosixPath(*home.parts[-depth:]).as_posix()
    return names


def _in_file(file: Path, family: str) -> Instance:
    try:
        data = textfile.read_bytes(file, str(file))
    except InputError as error:
        return Instance(str(file), family, None, str(file), fault=str(error))
    return Instance(str(file), family, _digest(data), str(file))


def _members(file: Path, kind: FileType, left_out: _LeftOut) -> _Listing:
    listing: _Listing = []
    try:
        for name, content in Archive(file, kind, left_out.add).members():
            digest = content if isinstance(content, InputError) else _digest(content)
            listing.append((PurePosixPath(name), digest))
    except InputError as error:
        listing.append((None, error))
    # A spreadsheet is a zip too, and nobody takes it for an archive.
    if not listing and kinds.archive_stem(file.name) is not None:
        left_out.add(file, f"archives with no {kind.title} files")
    return listing


def _in_archive(file: Path, family: str, listing: _Listing) -> Iterator[Instance]:
    """An archive of several folders, or of several archives, gives a family for each."""
    folders = {name.parent for name, _ in listing if name}
    shared = len(os.path.commonprefix([folder.parts for folder in folders]))  # noqa: RUF071
    for place, (member, found) in enumerate(listing):
        parts = member.parent.parts[shared:] if member else ()
        own_family = "/".join([family, *(kinds.archive_stem(part) or part for part in parts)])
        name = f"{file}/{member}" if member else str(file)
        if isinstance(found, InputError):
            yield Instance(name, own_family, None, str(file), fault=str(found))
        else:
            yield Instance(name, own_family, found, str(file), place)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()
