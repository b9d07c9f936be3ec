"""Read a graph file. Its content tells the format."""

import io
import re
import unicodedata
import warnings
from typing import Any

import networkx as nx
from networkx.readwrite.graphml import GraphMLReader

from satswarm.errors import InputError, InputWarning
from satswarm.graphs.col import is_col, parse_col
from satswarm.graphs.edge_list import parse_edge_list
from satswarm.support import textfile

_MAX_BYTES = 1 << 28
_BINARY = re.compile(rb"[\x00-\x08\x0e-\x1f]")
_XML_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")
_LEGACY_ENCODING = re.compile(r"\s*<\?xml[^>]*encoding=.(?!utf)", re.IGNORECASE)
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_OTHER_FORMATS = {
    r"^\s*p\s+w?cnf\s": "this is a CNF formula, not a graph; `satswarm solve` reads it",
    r"\A\s*(strict\s+)?(di)?graph\b[^\n]*\s*[{\[]": "DOT and GML are not supported",
    r"\A\s*[{\[]": "JSON is not supported",
    r"\A\s*(%%MatrixMarket|\*vertices)": "Matrix Market and Pajek files are not supported",
}


def read_graph(source: textfile.Source, *, lenient: bool = False) -> "nx.Graph[Any]":
    """Read DIMACS `.col`, an edge list or GraphML, packed or not, as a simple undirected graph.

    `source` is a path, `-` (standard input), bytes or an open file. `lenient` also reads a `.col`
    file with fewer edges than its header declares.
    """
    name = textfile.source_name(source)
    data = textfile.read_text(source, name)
    remarks: list[str] = []
    try:
        graph = _parse(data, lenient, remarks)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None
    for remark in remarks:
        warnings.warn(f"{name}: {remark}", InputWarning, stacklevel=2)
    return graph


def _parse(data: bytes, lenient: bool, remarks: list[str]) -> "nx.Graph[Any]":
    if len(data) > _MAX_BYTES:
        raise InputError(f"the graph is past the size limit of {_MAX_BYTES:,} bytes")
    if not data.strip():
        raise InputError("the file is empty")
    if _BINARY.search(data):
        raise InputError("this is not text; save the graph as .col, an edge list or GraphML")
    if data.lstrip().startswith(b"<"):
        return _parse_graphml(data, remarks)
    lines = [textfile.decode_line(line) for line in data.split(b"\n")]
    opening = "\n".join(lines[:1000])
    for pattern, cause in _OTHER_FORMATS.items():
        if re.search(pattern, opening[:20_000], re.IGNORECASE | re.MULTILINE):
            raise InputError(cause)
    if is_col(lines):
        return parse_col(lines, lenient, remarks)
    text = unicodedata.normalize("NFC", _decode(data, remarks))
    return parse_edge_list(text.split("\n"), remarks)


def _decode(data: bytes, remarks: list[str]) -> str:
    """Byte by byte, so that one stray byte does not garble the other labels."""
    text, strays = _STRAY_BYTE.subn(
        lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", "backslashreplace"),
        data.decode(errors="surrogateescape"),
    )
    if strays:
        remarks.append("the bytes that are not UTF-8 are read as Windows-1252")
    return text


def _parse_graphml(data: bytes, remarks: list[str]) -> "nx.Graph[Any]":
    doubts: list[str] = []
    text = _decode(data, doubts)
    if doubts and _LEGACY_ENCODING.match(text):
        data = data.lstrip()
    else:  # An editor that recodes a file leaves the old encoding in its declaration.
        data = _XML_DECLARATION.sub("", text).encode()
        remarks += doubts
    # networkx needs the namespace, which hand-written files leave out.
    data = data.replace(b"<graphml>", b'<graphml xmlns="%s">' % GraphMLReader.NS_GRAPHML.encode())
    try:
        with warnings.catch_warnings(action="ignore"):
            graphs = list(GraphMLReader()(path=io.BytesIO(data)))
    except Exception as error:  # networkx lets through whatever the XML makes it trip on.
        raise InputError(f"this is not valid GraphML: {error}") from None
    if len(graphs) != 1:
        raise InputError(f"expected GraphML with one graph, found {len(graphs)}")
    if "None" in graphs[0] and b"None" not in data:
        raise InputError("a node has no id, or an edge lacks its source or target")
    graph: nx.Graph[Any] = nx.empty_graph(list(graphs[0]))
    graph.add_edges_from(graphs[0].edges())
    return graph
