"""Tell a graph file's format: by its marks first, and then by its name."""

import re

from satswarm.problems.coloring.formats import foreign
from satswarm.problems.coloring.formats.col import has_col_edges, has_col_header
from satswarm.problems.coloring.formats.graph6 import is_graph6
from satswarm.problems.coloring.formats.konect import is_konect
from satswarm.problems.coloring.formats.lgl import is_lgl
from satswarm.problems.coloring.formats.matrix_market import BANNER
from satswarm.problems.coloring.formats.metis import is_metis
from satswarm.problems.coloring.formats.names import FORMAT_OF_SUFFIX
from satswarm.support import compression
from satswarm.support.textfile import decode_line

_OPENING_BYTES = 20_000
_SUFFIX = re.compile(rf"\.(\w+?)(\.txt)?(\.({compression.SUFFIXES}))*$")
_GML = re.compile(r'^[ \t]*(\w+[ \t]+("[^"\n]*"|[.\d]+)[ \t]+)*graph\s*\[', re.MULTILINE)
_PAJEK = re.compile(r"^\s*\*(vertices\s+\d|(edges|arcs)(list)?\s*$)", re.IGNORECASE | re.MULTILINE)
_EDGE = re.compile(r"\s*\w+([\s,]+\w+([\s,]+([-+.\de]+|\{.*\}))?)?\s*")
# People give these endings to plain lists of edges too.
_LOOSE_SUFFIXES = ("graph", "gr", "net", "col", "clq", "mtx")


def detect_format(data: bytes, name: str, has_columns: bool) -> str | None:
    """None is a table of some kind, or METIS under another name."""
    lines = [decode_line(line) for line in data[:_OPENING_BYTES].split(b"\n")]
    opening = "\n".join(filter(str.strip, lines))
    suffix = suffix_of(name)
    if is_graph6(data):
        return "graph6"
    if opening.lstrip().startswith("<"):
        return "graphml"
    if BANNER.match(opening):
        return "mtx"
    is_gml = _GML.search(opening)
    # DOT sets the attributes of a graph with `graph [` too.
    foreign.refuse_by_marks(opening[: is_gml.start()] if is_gml else opening)
    if is_gml:
        return "gml"
    if _PAJEK.search(opening):
        return "pajek"
    if is_konect(data):
        return "konect"
    if has_col_header(data, known_only=has_columns):
        return "col"
    foreign.refuse_by_suffix(suffix)
    named = FORMAT_OF_SUFFIX.get(suffix)
    if has_columns and named not in ("metis", "lgl", "graph6"):
        return None
    if has_col_edges(lines):
        return "col"
    whole_lines = lines[:-1] if len(data) > _OPENING_BYTES else lines
    if named and not (suffix in _LOOSE_SUFFIXES and _lists_edges(whole_lines, named, data)):
        return named
    return "lgl" if is_lgl(data) else None


def suffix_of(name: str) -> str:
    suffix = _SUFFIX.search(name.lower())
    return suffix[1] if suffix else ""


def _lists_edges(lines: list[str], named: str, data: bytes) -> bool:
    """Whether the first `lines` are edges, and cannot be the format that the name gives."""
    rows = [line for line in lines if line.strip() and line.lstrip()[0] not in "#%"]
    if not rows or not all(map(_EDGE.fullmatch, rows)):
        return False
    first, *rest = (row.split() for row in rows)
    if named != "metis" or not all(re.fullmatch("[0-9]{1,18}", cell) for cell in first):
        return True
    if len(first) < 2 or {len(cells) for cells in rest} not in ({2}, {3}):
        return False
    nodes, edges, following = int(first[0]), int(first[1]), data.strip().count(b"\n")
    following -= len(re.findall(rb"^[#%]", data, re.MULTILINE))
    if edges == following != nodes:
        # A line for each edge; but in METIS too, if each node has two neighbours or none.
        return not is_metis(data)
    # METIS has at most a line for each node; a few more are rather a mistake in it.
    too_high = any(cells[0].isdecimal() and float(cells[0]) > nodes for cells in rest)
    return following > nodes + 1 or (too_high and len(first) == 2)
