"""Where the writers of CNF and WCNF put their text."""

import bz2
import gzip
import lzma
import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

from satswarm.support.outfile import replacing

_PACKERS: dict[str, Callable[..., Any]] = {".gz": gzip.open, ".bz2": bz2.open, ".xz": lzma.open}


@contextmanager
def writing(target: str | os.PathLike[str] | IO[str], comments: Iterable[str]) -> Iterator[IO[str]]:
    """A stream that already holds the comments. A path is packed as its suffix says."""
    with ExitStack() as stack:
        if isinstance(target, str | os.PathLike):
            opener = _PACKERS.get(Path(target).suffix, open)
            draft = stack.enter_context(replacing(target))
            stream: IO[str] = stack.enter_context(
                opener(draft, "wt", encoding="utf-8", errors="replace", newline="\n")
            )
        else:
            stream = target
        for comment in [comments] if isinstance(comments, str) else comments:
            stream.writelines(f"c {line}\n" for line in comment.splitlines())
        yield stream
