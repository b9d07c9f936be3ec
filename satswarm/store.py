"""A batch's folder: `batch.json` says what was asked, and `runs.jsonl` has a line for each run."""

import io
import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import filelock

from satswarm.errors import InputError, SettingsError
from satswarm.support.outfile import replacing, writing

Record = dict[str, Any]

FORMAT_VERSION = 6

_MANIFEST = "batch.json"
_RUNS = "runs.jsonl"
_LOCK = ".lock"
_RECORD_FIELDS = {"number", "instance", "family", "sha256", "solver", "refine", "status", "seconds"}


def read_manifest(folder: Path, name: str = _MANIFEST) -> dict[str, Any]:
    """In today's format, whichever it is stored in."""
    path = folder / name
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        if manifest["format_version"] > FORMAT_VERSION:
            found = manifest["format_version"]
            raise InputError(f"{path}: format {found} is from a newer satswarm; upgrade to read it")
        if not {"settings", "instances", "environments"} <= manifest.keys():
            raise KeyError
        _migrate(manifest)
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"{folder}: not a batch's folder ({name}: {error.strerror})") from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: the file is damaged") from None
    return manifest


def _migrate(manifest: dict[str, Any]) -> None:
    """Add what an earlier format meant by saying nothing. Its records are valid as they stand."""
    settings = manifest["settings"]
    if manifest["format_version"] < 2:
        settings |= {"max_evaluations": None, "maxsat": False}
    if manifest["format_version"] < 3:
        settings["problem"] = "maxsat" if settings["maxsat"] else "sat"
        settings["options"] = {"complete": False} if settings["maxsat"] else {}
        for contender in settings["contenders"]:
            contender["tuned_on"] = []
    if manifest["format_version"] < 4:
        settings["max_flips"] = None
    if manifest["format_version"] < 6 and settings["problem"] == "sat":
        settings["options"]["complete"] = False
    manifest["format_version"] = FORMAT_VERSION


def read_records(folder: Path) -> Iterator[Record]:
    """Every whole record. A torn last line, left by a crash or a live batch, is passed over."""
    return (record for record, _ in _scan(folder / _RUNS))


class Journal:
    """Appends records. `done[number]` is 1 for each run that the file holds."""

    def __init__(self, stream: io.FileIO, done: bytearray) -> None:
        self._stream = stream
        self.done = done

    def append(self, record: Record) -> None:
        """A line that cannot be written whole is taken back."""
        line = json.dumps(record, separators=(",", ":")).encode() + b"\n"
        with writing(self._stream.name):
            end = self._stream.seek(0, os.SEEK_END)
            try:
                while line:
                    line = line[self._stream.write(line) :]
            except OSError:
                self._stream.truncate(end)
                raise


@contextmanager
def open_journal(
    folder: Path,
    asked: dict[str, Any],
    differences: Callable[[dict[str, Any]], list[str]],
    environments: list[dict[str, Any]],
    total: int,
    name: str = _MANIFEST,
) -> Iterator[Journal]:
    """Start or resume the batch of `total` runs that `asked` describes, alone in `folder`.

    `differences` says in what a stored manifest is another batch's. `name` is the manifest's file.
    """
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = filelock.FileLock(folder / _LOCK).acquire(blocking=False)
        except filelock.Timeout:
            raise SettingsError(f"{folder}: another batch is running in this folder") from None
    with lock:
        manifest = {"format_version": FORMAT_VERSION, "environments": [], **asked}
        if (folder / name).exists() or (folder / _RUNS).exists():
            manifest = read_manifest(folder, name)
            if listed := "; ".join(differences(manifest)[:5]):
                raise SettingsError(
                    f"{folder} holds a different batch ({listed}); use another --out"
                )
        done, whole_bytes = bytearray(total), 0
        for record, end in _scan(folder / _RUNS):
            if not 0 <= record["number"] < total:
                raise InputError(f"{folder / _RUNS}: run {record['number']} is another batch's")
            done[record["number"]], whole_bytes = 1, end
        known = manifest["environments"]
        if not (known and all(done)):  # Opening a finished batch again makes no run.
            known += (each for each in environments if each not in known)
        with replacing(folder / name) as draft:
            draft.write_text(json.dumps(manifest, indent=1) + "\n")
        with _appending(folder / _RUNS, whole_bytes) as stream:
            yield Journal(stream, done)


def discard(folder: Path, name: str) -> None:
    """Remove what `open_journal` wrote, and the folder unless it holds more."""
    with suppress(OSError):
        for file in (_RUNS, name, _LOCK):
            (folder / file).unlink(missing_ok=True)
        folder.rmdir()


@contextmanager
def _appending(path: Path, whole_bytes: int) -> Iterator[io.FileIO]:
    """Unbuffered, and placed after the last whole record."""
    with writing(path):
        stream = path.open("a+b", buffering=0)
    with stream:
        with writing(path):
            stream.truncate(whole_bytes)
            stream.seek(max(0, whole_bytes - 1))
            if stream.read(1) not in (b"", b"\n"):
                stream.write(b"\n")
        yield stream
        with writing(path):
            os.fsync(stream.fileno())


def _scan(path: Path) -> Iterator[tuple[Record, int]]:
    """Each record, and the offset where its line ends."""
    if not path.exists():
        return
    end, damaged = 0, None
    with path.open("rb") as stream:
        for number, line in enumerate(stream, 1):
            end += len(line)
            if not line.strip():
                continue
            if damaged:
                raise InputError(f"{path}: line {damaged} is damaged; remove it to run it again")
            try:
                record = json.loads(line)
            except ValueError:
                record = None
            if isinstance(record, dict) and record.keys() >= _RECORD_FIELDS:
                yield record, end
            else:
                damaged = number
