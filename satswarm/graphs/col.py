"""The DIMACS graph format: `p edge NODES EDGES`, then `e NODE NODE`, with nodes counted from 1."""

import re

import networkx as nx

from satswarm.errors import InputError

_MAX_NODES = 5_000_000
_NUMBER = r"\+?([0-9]{1,18})"
_REMARK = r"(?:\s+[c#%].*)?"
_HEADER = re.compile(rf"p\s+(?:edges?|col|graph)\s+{_NUMBER}\s+{_NUMBER}{_REMARK}", re.IGNORECASE)
_EDGE = re.compile(rf"e\s+{_NUMBER}\s+{_NUMBER}(?:\s+[-+.0-9]+)?{_REMARK}", re.IGNORECASE)
_HEADER_START = re.compile(r"\s*p\s+(edges?|col|graph)\s+\S", re.IGNORECASE)
# Comments, and the format's lines for node weights and geometry, which colouring ignores.
_IGNORED = re.compile(r"[c#%].*|[ndvx]\s.*|", re.IGNORECASE)


def is_col(lines: list[str]) -> bool:
    if any(map(_HEADER_START.match, lines)):
        return True
    content = [line for line in map(str.strip, lines) if line[:1] not in "cC#%"]
    return 2 * sum(bool(_EDGE.fullmatch(line)) for line in content) > len(content)


def parse_col(lines: list[str], lenient: bool, remarks: list[str]) -> "nx.Graph[int]":
    graph: nx.Graph[int] = nx.Graph()
    nodes: int | None = None
    declared = found = 0
    for number, line in enumerate(map(str.strip, lines), 1):
        if edge := _EDGE.fullmatch(line):
            ends = int(edge[1]), int(edge[2])
            if nodes is not None and not 1 <= min(ends) <= max(ends) <= nodes:
                raise InputError(f"line {number}: {line!r:.60} names a node outside 1 to {nodes}")
            graph.add_edge(*ends)
            found += 1
        elif header := _HEADER.fullmatch(line):
            if nodes is not None or found:
                raise InputError(f"line {number}: a second header, or a header after edges")
            nodes, declared = int(header[1]), int(header[2])
            if nodes > _MAX_NODES:
                raise InputError(f"line {number}: {nodes} is past the node limit of {_MAX_NODES:,}")
            graph.add_nodes_from(range(1, nodes + 1))
        elif not _IGNORED.fullmatch(line):
            wanted = "'p edge NODES EDGES' or 'e NODE NODE'"
            raise InputError(f"line {number}: expected {wanted}, found {line!r:.60}")

    counts = f"{declared} edges declared, {found} found"
    if nodes is None:
        remarks.append("no header ('p edge NODES EDGES'), so nodes without edges are unknown")
    elif found < declared != 2 * found and not lenient:
        raise InputError(f"{counts}: perhaps cut short; --lenient (lenient=True) reads it as it is")
    elif declared not in (found, graph.number_of_edges()):
        # Some published files count each edge in both directions and list it once.
        remarks.append(counts)
    return graph
