"""Write a file whole or not at all."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from satswarm.errors import InputError

# Only as a string: `Path("-")` is a file of that name.
STANDARD_OUTPUT = "-", "/dev/stdout", "/dev/fd/1"


class WriteError(InputError, OSError):
    """The message names the output and the cause."""


@contextmanager
def writing(name: object) -> Iterator[None]:
    """Name the output in the system's errors, which for a full disk name nothing."""
    try:
        yield
    except (WriteError, BrokenPipeError):
        raise
    except OSError as error:
        failure = WriteError(f"{name}: cannot be written: {error.strerror or error}")
        failure.errno = error.errno
        raise failure from None


class Draft:
    """A file beside `target` that takes its place on `keep`. Making one tests the folder."""

    def __init__(self, target: str | os.PathLike[str]) -> None:
        self.name = os.fspath(target)
        self._target = Path(target).resolve()
        with writing(self.name):
            if self._target.exists() and not self._target.is_file():
                raise OSError("it is not an ordinary file")
            # The suffix stays, as writers choose their format by it.
            self.path = self._target.with_name(f".{os.urandom(6).hex()}{Path(target).suffix}")
            # Until it has the target's permissions, the draft of a private file is private.
            self.path.touch(0o600 if self._target.exists() else 0o666, exist_ok=False)

    def keep(self) -> None:
        with writing(self.name):
            # A network disk or a quota may refuse the data only now.
            with self.path.open("ab") as stream:
                os.fsync(stream.fileno())
            self._take_permissions()
            self.path.replace(self._target)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)

    def _take_permissions(self) -> None:
        """The target's group, owner and mode, as far as this user and this disk allow."""
        with suppress(OSError):
            old = self._target.stat()
            for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
                with suppress(OSError, AttributeError):  # Windows has no chown.
                    os.chown(self.path, owner, group)
            shutil.copymode(self._target, self.path)


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """A path to write to. It becomes `target` only if the block ends without an error."""
    draft = Draft(target)
    try:
        with writing(draft.name):
            yield draft.path
        draft.keep()
    finally:
        draft.discard()


def is_stream(target: str | os.PathLike[str]) -> bool:
    """Standard output, a pipe or a device, which is written as it comes and cannot be replaced."""
    if target == "-" or os.fspath(target).startswith(("/dev/fd/", "/dev/std", "/proc/self/fd/")):
        return True
    with suppress(OSError):
        return Path(target).is_fifo() or Path(target).is_char_device()
    return False
