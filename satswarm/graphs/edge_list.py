"""Edge lists, as networkx, spreadsheets and people write them: two nodes to a line."""

import csv
import re
import unicodedata
from collections.abc import Iterable
from typing import Any, NamedTuple

import networkx as nx

from satswarm.errors import InputError

_COLUMN_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("node1", "node2"),
    ("nodea", "nodeb"),
    ("vertex1", "vertex2"),
    ("fromnodeid", "tonodeid"),
)
_NOT_DATA = ("#", "%", "//", "sep=", "```")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_WEIGHT = re.compile(r"[-+]?[0-9.,]+(e[-+]?[0-9]+)?|", re.IGNORECASE)
_ATTRIBUTES = re.compile(r"\s\{('.*)?\}$")
_END_COMMENT = re.compile(r"\s#(\s.*)?$")
_ARROW = re.compile(r"\s(--?>?|<->)\s")


class _Row(NamedTuple):
    """`doubtful` marks a lone label that may be an edge written with another separator."""

    line: int
    cells: list[str]
    doubtful: bool = False


def parse_edge_list(lines: list[str], remarks: list[str]) -> "nx.Graph[Any]":
    """A line with one label is a node on its own. Labels are integers when all of them can be."""
    rows = _split(lines)
    rows = _under_header(rows, remarks) or _without_header(rows, remarks)
    labels = [[cell for cell in row.cells if cell] for row in rows]
    if not any(labels):
        raise InputError("the file lists no nodes and no edges")
    numeric = all(_INTEGER.fullmatch(label) for row in labels for label in row)
    graph: nx.Graph[Any] = nx.Graph()
    for row in labels:
        nx.add_path(graph, [int(label) if numeric else label for label in row])
    if numeric and labels[0][1:] == [str(len(labels) - 1)] and int(labels[0][0]) == max(graph):
        remarks.append(f"line {rows[0].line} is read as an edge; if it gives counts, remove it")
    if len(graph) > 1 and not graph.edges:
        remarks.append("no line holds two nodes, so the graph has no edges")
    if not numeric and (twins := _lookalikes(graph)):
        remarks.append(f"{twins[0]!r:.60} and {twins[1]!r:.60} look alike, and are two nodes")
    return graph


def _lookalikes(labels: Iterable[str]) -> tuple[str, str] | None:
    """The first two labels that differ only in letter case, width or a full stop at the end."""
    seen: dict[str, str] = {}
    for label in labels:
        first = seen.setdefault(unicodedata.normalize("NFKC", label).casefold().rstrip("."), label)
        if first != label:
            return first, label
    return None


def _split(lines: list[str]) -> list[_Row]:
    content = {
        number: _ATTRIBUTES.sub("", _END_COMMENT.sub("", line.replace("\u00a0", " ")).rstrip())
        for number, line in enumerate(lines, 1)
        if line.strip(" \t,;") and not line.lstrip().lower().startswith(_NOT_DATA)
    }
    separator = _separator(list(content.values()))
    rows = []
    for number, line in content.items():
        if separator == " ":
            line = _ARROW.sub(" ", line).replace("\t", " ").strip()
        try:
            (cells,) = csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True)
        except csv.Error as error:
            cause = "a quote is not closed" if line.count('"') % 2 else error
            raise InputError(f"line {number}: {cause}") from None
        cells = [cell.strip() for cell in cells]
        while cells[-1:] == [""]:
            cells.pop()
        doubtful = len(cells) == 1 and '"' not in line and re.search(r"[ \t,;]", cells[0])
        if cells:
            rows.append(_Row(number, cells, bool(doubtful)))
    return rows


def _separator(lines: list[str]) -> str:
    """The first candidate that splits most of the lines that anything splits."""
    bare = [re.sub(r'"[^"]*"', "x", line).strip() for line in lines]
    splittable = [line for line in bare if re.search(r"[ \t,;|]", line)]
    # Between numbers, spaces and tabs are alike.
    only_numbers = all(re.fullmatch(r"[-+.\d\s]*", line) for line in bare)
    for separator in "" if only_numbers else "\t;,|":
        if 2 * sum(separator in line for line in splittable) > len(splittable):
            return separator
    return " "


def _under_header(rows: list[_Row], remarks: list[str]) -> list[_Row]:
    """The two named columns, or nothing when no early row names them."""
    for place, row in enumerate(rows[:5]):
        names = [re.sub(r"[\W_]", "", cell.lower()) for cell in row.cells]
        for pair in _COLUMN_NAMES:
            if set(pair) <= set(names):
                if place:
                    remarks.append(f"the lines above the header on line {row.line} are ignored")
                columns = [names.index(name) for name in pair]
                body = [other for other in rows[place + 1 :] if other.cells != row.cells]
                _require_split(body)
                return [
                    _Row(line, [cells[column] for column in columns if column < len(cells)])
                    for line, cells, _ in body
                ] or [_Row(row.line, [])]
    return []


def _without_header(rows: list[_Row], remarks: list[str]) -> list[_Row]:
    numeric = [all(map(_INTEGER.fullmatch, row.cells[:2])) for row in rows]
    if len(rows) > 2 and all(numeric[1:]) and not any(map(_INTEGER.fullmatch, rows[0].cells[:2])):
        remarks.append(f"line {rows[0].line} is taken as a header")
        rows = rows[1:]
    _require_split(rows)
    widths = {len(row.cells) for row in rows} - {1}
    for row in rows:
        weighted = widths == {3} and _WEIGHT.fullmatch(row.cells[-1])
        if len(row.cells) > 2 and not weighted:
            raise InputError(
                f"line {row.line}: expected two nodes, or two nodes and a weight on every line; "
                f"found {len(row.cells)} fields. Name the columns 'source' and 'target' in a "
                "header, and quote labels that hold spaces"
            )
    if widths == {3}:
        remarks.append("the third column is taken as a weight, and ignored")
    return [_Row(row.line, row.cells[:2]) for row in rows]


def _require_split(rows: list[_Row]) -> None:
    for line, cells, doubtful in rows:
        if doubtful:
            raise InputError(
                f"line {line}: {cells[0]!r:.60} lacks the separator of the other lines; "
                "quote it if it is one node"
            )
