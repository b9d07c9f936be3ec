"""Machine code on disk. A file that is missing, damaged or meant for anything else is a miss.

So is one that another user could have written, since loading it would run their code.
"""

import contextlib
import functools
import hashlib
import os
import re
import stat
import time
from collections.abc import Iterator
from pathlib import Path

from satswarm.support.messages import warn_once

MAX_BYTES = 32 << 20
MAX_IDLE_DAYS = 30

_DAY = 24 * 3600
_DIGEST_BYTES = 32
# A kernel, a note of a CPU, or the draft that a killed process left of one.
_OWN_FILE = re.compile(r"\w*_[0-9a-f]{32}\.(kernel|note|[0-9a-f]{16})")


def read(key: str, kind: str = "kernel") -> bytes | None:
    for folder in folders():
        path = folder / f"{key}.{kind}"
        with contextlib.suppress(OSError), path.open("rb") as file:
            # Asked of the open file, which nobody can swap for another.
            status = os.fstat(file.fileno())
            digest, code = file.read(_DIGEST_BYTES), file.read()
            if _is_protected(status) and digest == _digest(key, code):
                if time.time() - status.st_mtime > _DAY:
                    with contextlib.suppress(OSError):
                        os.utime(path)  # Pruning goes by this time.
                return code
    return None


def write(key: str, code: bytes, kind: str = "kernel") -> None:
    """Into the first folder that takes it. With none, each process compiles for itself."""
    for folder in folders():
        draft = folder / f"{key}.{os.urandom(8).hex()}"
        try:
            with open(draft, "xb", opener=functools.partial(os.open, mode=0o644)) as file:
                file.write(_digest(key, code) + code)
            draft.replace(folder / f"{key}.{kind}")
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()
        else:
            _prune(folder)
            return


def _prune(folder: Path) -> None:
    """Keep the files that were used last, as many as fit."""
    files, room = [], MAX_BYTES
    with contextlib.suppress(OSError):
        for path in folder.iterdir():
            with contextlib.suppress(OSError):  # Another process may be pruning too.
                if _OWN_FILE.fullmatch(path.name):
                    files.append((path.stat(), path))
    for status, path in sorted(files, key=lambda file: -file[0].st_mtime):
        room -= status.st_size
        if room < 0 or time.time() - status.st_mtime > MAX_IDLE_DAYS * _DAY:
            with contextlib.suppress(OSError):
                path.unlink()


def folders() -> Iterator[Path]:
    """The safe ones, up to the first that can be written."""
    for folder in _candidates():
        try:
            for each in (folder.parent, folder):
                each.mkdir(0o755, parents=True, exist_ok=True)
            safe = _is_safe(folder)
        except OSError:
            continue
        if not safe:
            warn_once(
                f"{folder} is not used for kernels, because other users can write to it or replace "
                "it; set NUMBA_CACHE_DIR to a folder that only you can write"
            )
            continue
        yield folder
        if os.access(folder, os.W_OK):
            return


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME"):
        yield Path(chosen, "satswarm")
    else:
        with contextlib.suppress(RuntimeError):  # There may be no home.
            yield Path.home() / ".cache" / "satswarm"
    import tempfile

    user = os.geteuid() if hasattr(os, "geteuid") else "user"
    with contextlib.suppress(OSError):
        yield Path(tempfile.gettempdir(), f"satswarm-kernels-{user}")


def _is_safe(folder: Path) -> bool:
    """The folder above may be open to all only as /tmp is, where each keeps what is theirs."""
    if not hasattr(os, "geteuid"):
        return True
    above = folder.parent.stat().st_mode
    replaceable = above & stat.S_IWOTH and not above & stat.S_ISVTX
    return not replaceable and _is_ours(folder.lstat()) and _is_protected(folder.stat())


def _is_protected(status: os.stat_result) -> bool:
    """Windows has no owners or modes to go by; there a user's own folders are private."""
    shared = status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    return not hasattr(os, "geteuid") or (_is_ours(status) and not shared)


def _is_ours(status: os.stat_result) -> bool:
    return status.st_uid in (0, os.geteuid())


def _digest(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()
