"""A batch's folder: `batch.json` says what was asked, and `runs.jsonl` has a line for each run."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import filelock

from satswarm.errors import InputError, SettingsError
from satswarm.support.outfile import replacing

Record = dict[str, Any]

FORMAT_VERSION = 1

_MANIFEST = "batch.json"
_RUNS = "runs.jsonl"
_RECORD_FIELDS = {"number", "instance", "family", "sha256", "solver", "refine", "status", "seconds"}


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / _MANIFEST
    try:
        manifest: dict[str, Any] = json.loads(path.read_bytes())
        if manifest["format_version"] > FORMAT_VERSION:
            found = manifest["format_version"]
            raise InputError(f"{path}: format {found} is from a newer satswarm; upgrade to read it")
        if not {"settings", "instances", "environments"} <= manifest.keys():
            raise KeyError
    except InputError:
        raise
    except OSError as error:
        raise InputError(
            f"{folder}: not a batch's folder ({_MANIFEST}: {error.strerror})"
        ) from None
    except (ValueError, KeyError, TypeError):
        raise InputError(f"{path}: the file is damaged") from None
    return manifest


def read_records(folder: Path) -> Iterator[Record]:
    """Every whole record. A torn last line, left by a crash or a live batch, is passed over."""
    return (record for record, _ in _scan(folder / _RUNS))


class Journal:
    """Appends records. `done[number]` is 1 for each run that the file holds."""

    def __init__(self, stream: IO[bytes], done: bytearray) -> None:
        self._stream = stream
        self.done = done

    def append(self, record: Record) -> None:
        self._stream.write(json.dumps(record, separators=(",", ":")).encode() + b"\n")
        self._stream.flush()


@contextmanager
def open_journal(
    folder: Path, asked: dict[str, Any], environments: list[dict[str, Any]], total: int
) -> Iterator[Journal]:
    """Start or resume the batch of `total` runs that `asked` describes, alone in `folder`."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(folder / ".lock").acquire(blocking=False)
    except filelock.Timeout:
        raise SettingsError(f"{folder}: another batch is running in this folder") from None
    except OSError as error:
        raise InputError(f"{folder}: cannot be written: {error.strerror}") from None
    with lock:
        _settle_manifest(folder, asked, environments)
        done, whole_bytes = bytearray(total), 0
        for record, end in _scan(folder / _RUNS):
            if not 0 <= record["number"] < total:
                raise InputError(f"{folder / _RUNS}: run {record['number']} is another batch's")
            done[record["number"]], whole_bytes = 1, end
        with (folder / _RUNS).open("a+b") as stream:
            stream.truncate(whole_bytes)
            stream.seek(max(0, whole_bytes - 1))
            if stream.read(1) not in (b"", b"\n"):
                stream.write(b"\n")
            yield Journal(stream, done)
            os.fsync(stream.fileno())


def _settle_manifest(
    folder: Path, asked: dict[str, Any], environments: list[dict[str, Any]]
) -> None:
    manifest = {"format_version": FORMAT_VERSION, "environments": [], **asked}
    if (folder / _MANIFEST).exists() or (folder / _RUNS).exists():
        manifest = read_manifest(folder)
        if differences := list(_differences(manifest, asked)):
            listed = "; ".join(differences[:5])
            raise SettingsError(f"{folder} holds a different batch ({listed}); use another --out")
    known = manifest["environments"]
    known += (each for each in environments if each not in known)
    with replacing(folder / _MANIFEST) as draft:
        draft.write_text(json.dumps(manifest, indent=1) + "\n")


def _differences(stored: dict[str, Any], asked: dict[str, Any]) -> Iterator[str]:
    old, new = stored["settings"], asked["settings"]
    for name in new:
        if name != "contenders" and old.get(name) != new[name]:
            yield f"{name} was {old.get(name)}, now {new[name]}"
    for name in ("solver", "refine", "variant", "command"):
        before, now = ([each[name] for each in side["contenders"]] for side in (old, new))
        if before != now:
            yield f"{name} was {_joined(before)}, now {_joined(now)}"
            break
    else:
        for was, wanted in zip(old["contenders"], new["contenders"], strict=True):
            for name, value in was["params"].items():
                if wanted["params"].get(name) != value:
                    yield f"{name} was {value}, now {wanted['params'].get(name)}"

    # The way a path is spelt does not matter.
    before, now = (
        [
            (f"{each['family']}/{Path(each['name']).name}", each["sha256"])
            for each in side["instances"]
        ]
        for side in (stored, asked)
    )
    if before != now:
        changed = sorted({name for name, _ in set(before) ^ set(now)})
        yield f"the instances differ: {', '.join(changed[:3]) or 'their order'}"


def _joined(values: list[Any]) -> str:
    words = (" ".join(value) if isinstance(value, list) else value or "-" for value in values)
    return ", ".join(words)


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
