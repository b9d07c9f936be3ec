"""METIS and Chaco: a line `NODES EDGES [FMT [NCON]]`, then a line of neighbours for each node."""

import re
from typing import NamedTuple

import numpy as np

from satswarm.errors import InputError
from satswarm.problems.coloring.formats.counts import check_edge_count
from satswarm.problems.coloring.formats.number_lines import (
    COMMENT,
    NO_NODE,
    NumberLines,
    read_number_lines,
)
from satswarm.problems.coloring.network import Network, from_places, require_node_count
from satswarm.support.arrays import Longs
from satswarm.support.wording import counted

_HEADER = re.compile(
    rb"(?:\s*+[%#].*+)*+\s*+(?P<numbers>\d{1,18}(?:[ \t]++\d{1,18}){0,3})"
    rb"[ \t]*+(?:[%#].*)?(?:\n|\Z)"
)
_TITLE = re.compile(rb"(?:\s*+[A-Za-z].*+\n){1,4}+")
# With this many edges that each stand at both their ends, a file is METIS whatever it declares.
_FEWEST_EDGES = 8
_EXPECTED_HEADER = "expected the METIS header 'NODES EDGES [FMT [NCON]]'"


class _Arcs(NamedTuple):
    """Each node's place, once for each of its neighbours, and that neighbour's."""

    nodes: int
    tails: Longs
    heads: Longs

    def one_sided(self) -> Longs:
        """The arcs whose reverse is not listed."""
        forth, back = self.tails * self.nodes + self.heads, self.heads * self.nodes + self.tails
        if np.array_equal(np.sort(forth), np.sort(back)):
            return np.empty(0, np.int64)
        return np.flatnonzero(~np.isin(forth, back))

    def network(self) -> Network:
        return from_places(range(1, self.nodes + 1), np.stack([self.tails, self.heads], 1))


def parse_metis(data: bytes, lenient: bool, remarks: list[str]) -> Network:
    if not (header := _HEADER.match(data)):
        raise InputError(f"{_EXPECTED_HEADER} on the first line that is no comment")
    numbers = list(map(int, header["numbers"].split()))
    require_node_count(numbers[0], "the METIS header")
    return _checked(_arcs(numbers, _body(data, header)), numbers[1], lenient, remarks)


def is_metis(data: bytes) -> bool:
    try:
        parse_metis(data, False, [])
    except InputError:
        return False
    return True


def guess_metis(
    data: bytes, has_columns: bool, lenient: bool, remarks: list[str]
) -> Network | None:
    """METIS has no mark, but no list of edges fits its rules by chance. None is some other table.

    Other lists under a line of counts, such as those of hMETIS, are refused, unless the caller
    has chosen their columns.
    """
    if re.match(rb"\d+[,;]", data):  # As a spreadsheet saves it.
        data = data.translate(bytes.maketrans(b",;", b"  "))
    if title := _TITLE.match(data):
        data = data[title.end() :]
    if not (header := _HEADER.match(data)):
        return None
    numbers = list(map(int, header["numbers"].split()))
    if data.count(b"\n") - data.count(b"%") - data.count(b"#") > 2 * sum(numbers[:2]) + 1000:
        return None
    try:
        body = _body(data, header)
    except InputError:
        return None
    try:
        arcs = _arcs(numbers, body)
        if not len(arcs.tails):
            return None
        if _fits_by_chance(arcs, numbers, body):
            raise InputError(
                f"the lines do not list {counted(numbers[1], 'edge')}, each at both its ends"
            )
    except InputError as error:
        if not (has_columns or title) and _holds_lists(numbers, body):
            raise InputError(
                f"the first line seems to count the rest, but this is not valid METIS ({error}); "
                "no other such format, such as hMETIS for hypergraphs, is supported"
            ) from None
        return None
    if title:
        remarks.append("the lines above the METIS header are ignored")
    return _checked(arcs, numbers[1], lenient, remarks)


def _body(data: bytes, header: re.Match[bytes]) -> NumberLines:
    return read_number_lines(data[header.end() :], header[0].count(b"\n") + 1)


def _arcs(header: list[int], body: NumberLines) -> _Arcs:
    nodes, _, code, weights = [*header, 0, 0, 0][:4]
    if len(header) < 2 or not re.fullmatch("[01]{1,3}", str(code)):
        raise InputError(f"{_EXPECTED_HEADER}, where FMT is up to three digits 0 or 1")
    require_node_count(nodes, "the METIS header")
    # FMT's digits say whether there are sizes of nodes, weights of nodes and weights of edges.
    skipped, stride = code // 100 + code // 10 % 10 * max(weights, 1), 1 + code % 10
    lines = _node_lines(body, nodes, blanks_are_nodes=not skipped)
    listed = body.widths[lines].astype(np.int64) - skipped
    if len(odd := np.flatnonzero((listed < 0) | (listed % stride > 0))):
        raise InputError(f"line {body.first + lines[odd[0]]} lacks a weight that FMT declares")
    degrees = listed // stride
    tails = np.repeat(np.arange(len(lines)), degrees)
    offsets = body.starts()[lines] + skipped - stride * (degrees.cumsum() - degrees)
    places = offsets[tails] + stride * np.arange(len(tails))
    body.require_within(nodes, places)
    heads = body.values[places] - 1
    if len(lines) == nodes > 1 and degrees.all() and degrees.max() > 2:
        # Some programs begin each line with its node's own number, which is no self-loop.
        own = degrees.cumsum() - degrees
        if (heads[own] == tails[own]).all() and 2 * header[1] <= len(heads) - nodes:
            return _Arcs(nodes, np.delete(tails, own), np.delete(heads, own))
    return _Arcs(nodes, tails, heads)


def _node_lines(body: NumberLines, nodes: int, blanks_are_nodes: bool) -> Longs:
    """A blank line is a node without neighbours, unless the other lines are enough."""
    filled = np.flatnonzero(body.widths > 0)
    lines = filled
    if blanks_are_nodes and 0 < len(filled) < nodes:
        lines = np.flatnonzero(body.widths[: filled[-1] + 1] != COMMENT)
    if len(lines) > nodes:
        raise InputError(
            f"{counted(nodes, 'node', 'is')} declared, and {counted(len(lines), 'line', 'follows')}"
        )
    return lines


def _fits_by_chance(arcs: _Arcs, header: list[int], body: NumberLines) -> bool:
    """Whether the lines show too little of METIS to tell it from a table without a name."""
    lacks_lines = bool((body.widths >= 0).sum() < arcs.nodes)
    like_a_table = bool(np.isin(body.widths, (COMMENT, 0, len(header))).all())
    loops = (arcs.tails == arcs.heads).any()
    if len(arcs.one_sided()):
        narrow = len(header) == 2 and body.widths.max() < 3
        return bool(narrow or loops or lacks_lines or header[1] != len(arcs.tails))
    edges = int((arcs.tails < arcs.heads).sum())
    if not edges or (edges < _FEWEST_EDGES and like_a_table and lacks_lines):
        return True
    return header[1] not in (edges, len(arcs.tails) - edges) and (
        edges < _FEWEST_EDGES or bool(loops)
    )


def _holds_lists(header: list[int], body: NumberLines) -> bool:
    """Whether the first number counts lines that are not all edges, or the lines are ragged."""
    filled = body.widths > 0
    widths, firsts = body.widths[filled], body.values[body.starts()[filled]]
    if len(widths) < 3:
        return False
    counted = header[0] in (len(widths), (body.widths >= 0).sum())
    widest, ragged = widths.max(), widths.min() < widths.max()
    if widest < 3:
        # In a list of edges, a node stands alone only when it has no edge.
        paired = body.values[np.repeat(widths == 2, widths)]
        fits = len(header) > 1 and body.values.max() <= header[0]
        return bool(counted and fits and np.isin(firsts[widths == 1], paired).any())
    if len(header) in (1, 3) and np.isin(widths, (1, 3)).all():
        # These may be weighted edges; or else three neighbours, or hMETIS's weight and two nodes.
        if ragged or not counted or len(widths) < 5 or NO_NODE in body.values:
            return False
        highest = body.values.reshape(-1, 3)[:, 1:].max()
        return len(header) == 1 or bool(header[2] == 1 and highest <= header[1] < header[0] - 1)
    if ragged:
        repeats = len(np.unique(firsts)) < len(firsts)
        return bool(counted or sum(header[:2]) == len(widths) or (widest > 3 and repeats))
    return bool(counted and widest != len(header) and (header[1:2] != [len(widths)] or widest > 3))


def _checked(arcs: _Arcs, declared: int, lenient: bool, remarks: list[str]) -> Network:
    """Each edge stands at both its ends; or, in a directed graph, the header counts the arcs."""
    network = arcs.network()
    if declared == len(arcs.tails):
        return network
    if len(one_sided := arcs.one_sided()):
        tail, head = arcs.tails[one_sided[0]] + 1, arcs.heads[one_sided[0]] + 1
        cause = f"node {tail} lists {head} as a neighbour, but {head} does not list {tail}"
        if not lenient:
            raise InputError(f"{cause}; in METIS an edge stands at both its ends")
        remarks.append(cause)
    loops = int((arcs.tails == arcs.heads).sum())
    # Programs differ in what a self-loop counts for.
    if abs(2 * declared - len(arcs.tails)) > loops:
        check_edge_count(declared, (len(arcs.tails) + loops) // 2, lenient, remarks)
    return network
