"""Write a file whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from satswarm.errors import InputError


class Draft:
    """A file beside `target` that takes its place on `keep`. Making one tests the folder."""

    def __init__(self, target: str | os.PathLike[str]) -> None:
        self._target = Path(target).resolve()
        if self._target.exists() and not self._target.is_file():
            raise InputError(f"{target}: cannot be written: it is not an ordinary file")
        # The suffix stays, as writers choose their format by it.
        self.path = self._target.with_name(f".{secrets.token_hex(6)}{Path(target).suffix}")
        try:
            self.path.touch(exist_ok=False)
        except OSError as error:
            raise InputError(f"{target}: cannot be written: {error.strerror}") from None

    def keep(self) -> None:
        self.path.replace(self._target)

    def discard(self) -> None:
        self.path.unlink(missing_ok=True)


@contextmanager
def replacing(target: str | os.PathLike[str]) -> Iterator[Path]:
    """A path to write to. It becomes `target` only if the block ends without an error."""
    draft = Draft(target)
    try:
        yield draft.path
        draft.keep()
    finally:
        draft.discard()
