"""Read the colourings that a program prints, for a graph whose nodes are numbered from 1."""

import re
from collections.abc import Iterator

import numpy as np

from satswarm.cnf.answers import stated_status
from satswarm.errors import InputError
from satswarm.support.arrays import Ints
from satswarm.support.textfile import decode_line
from satswarm.support.wording import counted

_LINE = re.compile(rb"^[ \t]*[vl][ \t]+([^\n]*)", re.MULTILINE)
_NUMBERS = re.compile(rb"(?:[0-9]{1,18}+\s*+)++")
_STATUS = re.compile(rb"^[ \t]*s[ \t]+([^\n]*)", re.MULTILINE)


def claimed_status(text: bytes) -> str | None:
    lines = (decode_line(line).lower().split() for line in reversed(_STATUS.findall(text)))
    # Some programs put the number of colours after the word.
    claims = (stated_status(words) or stated_status(words[:1]) for words in lines)
    return next(filter(None, claims), None)


def colorings(text: bytes, nodes: int) -> Iterator[tuple[int, Ints]]:
    """Each colouring, with its colours renumbered from 0, after the offset at which it ends.

    One is a `v NODE COLOUR` line for each node (`l` in DIMACS's solutions), or one `v` line
    with the colours of all the nodes in order.
    """
    lines = list(_LINE.finditer(text))
    colors: dict[int, int] = {}
    for line in lines:
        if not _NUMBERS.fullmatch(line[1]):
            raise InputError(f"its line {line[0][:40].decode(errors='replace')!r} is not numbers")
        numbers = list(map(int, line[1].split()))
        # With two nodes, only a lone line can be a list.
        if len(numbers) == nodes and not colors and (nodes != 2 or len(lines) == 1):
            colors = dict(enumerate(numbers, 1))
        elif len(numbers) != 2:
            raise InputError(
                f"it lists {counted(len(numbers), 'colour')} for {counted(nodes, 'node')}"
            )
        elif not 1 <= numbers[0] <= nodes:
            raise InputError(f"it colours node {numbers[0]}, and the nodes are 1 to {nodes}")
        elif numbers[0] in colors:
            raise InputError(f"it colours node {numbers[0]} twice")
        else:
            colors[numbers[0]] = numbers[1]
        if len(colors) == nodes:
            in_order = [colors[node] for node in range(1, nodes + 1)]
            yield line.end(), np.unique(in_order, return_inverse=True)[1].astype(np.int32)
            colors = {}
    if colors:
        raise InputError(f"it colours only {len(colors)} of the {nodes} nodes")
