"""Formats that are not read, and that must not pass for a list of edges."""

import re
from collections import Counter
from typing import NoReturn

from satswarm.errors import InputError
from satswarm.problems.coloring.formats.rows import Row

_HYPERGRAPH = "a hypergraph (hMETIS, PaToH or PACE's hitting sets)"
_BY_SUFFIX = {
    "hgr": _HYPERGRAPH,
    "hmetis": _HYPERGRAPH,
    "patoh": _HYPERGRAPH,
    "tgf": "the Trivial Graph Format",
    "sif": "Cytoscape's SIF",
    "grf": "Scotch's format",
    "mesh": "a mesh",
    "td": "a tree decomposition",
}
_BY_MARK = {
    "DOT": r"^\s*(strict\s+)?(di)?graph\b[^\n,;[]*\s*\{(?!['}])",
    "JSON": r"\A\s*(\{|\[(?![^][\n]*,[^][\n]*\],?[ \t]*$))",
    "LEDA's format": r"^LEDA\.GRAPH",
    "the Lemon Graph Format": r"^@(nodes|arcs|edges)\s*$",
    "UCINET's DL": r"\A\s*dl[\s,]+(n[rcm]?\s*=|n\s+\d|format\b)",
    "GDF": r"^(node|edge)def>",
    "Tulip's format": r"\A\s*\(tlp\b",
    "SteinLib's STP": r"\A\s*33d32945\b|^section\s+graph\s*\nnodes\b",
    "GraphStream's DGS": r"\ADGS00\d$",
    "the format of Ligra and PBBS": r"\A\s*(Weighted)?(AdjacencyGraph|EdgeArray)\s*$",
    "TSPLIB's format": r"^(node_coord|edge_data|edge_weight)_section\b",
    "VNA or NWB": r"^\*(node data|tie data|nodes|(un)?directededges)\b",
    "the Harwell-Boeing format": r"\A.*\n[ \d]+\n[rcpi][suhzr][ae](\s+\d+){3}",
    "Scotch's format": r"\A0\s*\n\d+\s+\d+\s*\n[01]\s+[01]{3}\s*$",
    "gSpan's format": r"^t\s+[#\d].*\nv\s+\d",
    "a mesh": r"\A(off\s*\n\d+ \d+ \d+|ply\s*\nformat )",
    "a logic program": r"^(edge|arc|link|node|vertex)\([^()\n]*\)\.",
    "dreadnaut's format": r"\A\s*(\$\s*=?\s*\d\s*)?n\s*=\s*\d+\s+(\$\s*=?\s*\d\s+)?g\b",
    "a tree decomposition": r"^s td \d+ \d+ \d+",
    _HYPERGRAPH: r"^p\s+(hs|htd)\s+\d+\s+\d",
}
_SECTION_TITLE = re.compile(
    r"[*[(]?((number ?of|num|n)[ _]?)?(nodes|vertices|edges|arcs|links)[])\s:=,]*\d*[\s,;]*"
    r"|[nm]\s*=\s*\d+.*",
    re.IGNORECASE,
)


def refuse_by_marks(opening: str) -> None:
    if re.search(r"^\s*p\s+[pw]?cnf\b", opening, re.IGNORECASE | re.MULTILINE):
        raise InputError("this is a CNF formula, not a graph; `satswarm solve` reads it")
    for title, mark in _BY_MARK.items():
        if re.search(mark, opening, re.IGNORECASE | re.MULTILINE):
            _refuse(f"this looks like {title}")


def refuse_by_suffix(suffix: str) -> None:
    if suffix in _BY_SUFFIX:
        _refuse(f"the name's ending .{suffix} stands for {_BY_SUFFIX[suffix]}")


def refuse_by_layout(rows: list[Row]) -> None:
    """Formats with no mark, whose every line could be that of a list of edges."""
    plain = [row for row in rows if not row.marked]
    if _is_trivial_graph_format(rows):
        _refuse(f"this looks like {_BY_SUFFIX['tgf']}")
    if _is_multiline_adjacency_list(plain):
        _refuse("this looks like networkx's multiline adjacency list")


def refuse_sections(rows: list[Row]) -> None:
    """`rows` are about to be read as edges, so none may be a title such as `edges: 12`."""
    titles = [row for row in rows if _SECTION_TITLE.fullmatch(row.text.strip())]
    if titles:
        uses = Counter(cell for row in rows for cell in row.cells)
        titles = [row for row in titles if row.cells and uses[row.cells[0]] == 1]
    if not titles and len(rows) > 3 and rows[0].cells[:1] in (["n"], ["N"]):
        numbered = all(cell.isdecimal() for row in rows[2:] for cell in row.cells)
        titles = rows[:1] if numbered and rows[0].cells[-1].isdecimal() else []
    if titles:
        raise InputError(
            f"line {titles[0].line}: {titles[0].text!r:.60} looks like a title or a count, which a "
            "list of edges does not have; begin the line with #, or quote it if it is a node"
        )


def _is_trivial_graph_format(rows: list[Row]) -> bool:
    """Ids with their labels, a line `#`, and edges between those ids."""
    marks = [place for place, row in enumerate(rows) if row.marked]
    if len(marks) != 1 or rows[marks[0]].text.strip() != "#":
        return False
    nodes, edges = rows[: marks[0]], rows[marks[0] + 1 :]
    ids = {row.cells[0] for row in nodes}
    labelled = [row.cells for row in nodes if len(row.cells) > 1]
    return (
        bool(labelled and edges)
        and len(ids) == len(nodes)
        and all(cells[1] == cells[0] or cells[1] not in ids for cells in labelled)
        and all(ids.issuperset(row.cells[:2]) for row in edges)
    )


def _is_multiline_adjacency_list(rows: list[Row]) -> bool:
    """A line `NODE DEGREE` for every node, and under it a line for each neighbour."""
    nodes: set[str] = set()
    neighbours: set[str] = set()
    place = 0
    while place < len(rows):
        cells = rows[place].cells
        if len(cells) != 2 or not re.fullmatch("[0-9]{1,9}", cells[1]):
            return False
        below = rows[place + 1 : (place := place + 1 + int(cells[1]))]
        if place > len(rows) or any(len(row.cells) > 1 for row in below):
            return False
        nodes.add(cells[0])
        neighbours.update(row.cells[0] for row in below)
    return len(nodes) > 1 and bool(neighbours) and neighbours <= nodes


def _refuse(cause: str) -> NoReturn:
    raise InputError(f"{cause}, which is not supported; save the graph as GraphML or DIMACS .col")
