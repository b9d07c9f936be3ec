"""Where the writers of CNF and WCNF put their text."""

import io
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import IO

from satswarm.support import compression
from satswarm.support.outfile import replacing


@contextmanager
def writing(target: str | os.PathLike[str] | IO[str], comments: Iterable[str]) -> Iterator[IO[str]]:
    """A stream that already holds the comments. A path is packed as its suffix says."""
    with ExitStack() as stack:
        if isinstance(target, str | os.PathLike):
            raw = stack.enter_context(stack.enter_context(replacing(target)).open("wb"))
            packing = stack.enter_context(compression.writer(compression.kind_named(target), raw))
            stream: IO[str] = stack.enter_context(
                io.TextIOWrapper(packing, encoding="utf-8", errors="replace", newline="\n")
            )
        else:
            stream = target
        stream.writelines(f"c {line}\n" for line in comment_lines(comments))
        yield stream


def comment_lines(comments: Iterable[str]) -> list[str]:
    texts = [comments] if isinstance(comments, str) else comments
    return [line for text in texts for line in text.splitlines()]
