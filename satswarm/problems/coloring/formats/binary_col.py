"""Binary DIMACS: the length of a text preamble, the preamble, and the lower triangle as bits."""

import re

import numpy as np

from satswarm.errors import InputError
from satswarm.problems.coloring.formats import bits
from satswarm.problems.coloring.network import Network, from_places, require_node_count
from satswarm.support.wording import counted

_LENGTH = re.compile(rb" *(\d{1,9})\r?\n(?=[cp])")
_HEADER = re.compile(rb"^p[ \t]+[a-z]+[ \t]+(\d{1,18})[ \t]+(\d{1,18})", re.MULTILINE)


def parse_binary_col(data: bytes, remarks: list[str]) -> Network | None:
    """None for any other format. `data` must not have had its line ends changed."""
    if not (length := _LENGTH.match(data)):
        return None
    start = length.end() + int(length[1])
    if not (header := _HEADER.search(data, length.end(), start)):
        return None
    nodes, declared = int(header[1]), int(header[2])
    require_node_count(nodes, "the header")
    lengths = np.arange(nodes) // 8 + 1
    size = int(lengths.sum())
    damage = InputError(
        f"in binary DIMACS, {nodes} nodes need {start + size} bytes, and the file has {len(data)}; "
        "it was cut short, or changed as if it were text"
    )
    exact = len(data) >= start + size and data[start + size :] in (b"", b"\n")
    if not exact:
        # Some published files misstate the preamble's length, so the count of edges must vouch.
        start = len(data) - size
        if start <= header.end() or data[start - 1] != ord("\n"):
            raise damage
    places = bits.set_bits(np.frombuffer(data, np.uint8, size, start), 8)
    pairs = bits.rows_and_columns(places, 8 * (lengths.cumsum() - lengths))
    network = from_places(range(1, nodes + 1), pairs[pairs[:, 1] <= pairs[:, 0]])
    found = len(network.edges)
    if not (exact or (declared in (found, 2 * found) and found == len(pairs))):
        raise damage
    if declared not in (found, 2 * found):
        remarks.append(f"{counted(declared, 'edge')} declared, {found} found")
    return network
