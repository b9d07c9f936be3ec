"""Edge lists, as networkx, spreadsheets and people write them: two nodes to a line."""

import re

import numpy as np

from satswarm.errors import InputError
from satswarm.problems.coloring.formats import foreign
from satswarm.problems.coloring.formats.adjacency import (
    is_adjacency_list,
    is_matrix,
    parse_adjacency_list,
    to_matrix,
)
from satswarm.problems.coloring.formats.columns import node_columns
from satswarm.problems.coloring.formats.comments import without_comments
from satswarm.problems.coloring.formats.counts import Body, Counts, counts_in, under_counts
from satswarm.problems.coloring.formats.header import WEIGHT, Chosen, refuse_first_row
from satswarm.problems.coloring.formats.labels import join_labels
from satswarm.problems.coloring.formats.rows import Row, split_table
from satswarm.problems.coloring.network import Network, from_numbers

_PLAIN = re.compile(
    rb"(?:[#%](?: .*)?\n)*+(?P<names>source,target\n)?(?P<rows>(?P<first>N(?:[ \t,]N){1,2} ?\n)"
    rb"(?:(?:N[ \t]N ?\n)++|(?:N,N\n)++|(?P<weighted>(?:N[ \t]N[ \t]-?N ?\n)++)))\n*".replace(
        b"N", rb"(?:0|[1-9][0-9]{0,17}+)"
    )
)
# Below this the careful reader is quick too.
_FEWEST_PLAIN_BYTES = 10_000
_FEWEST_CUT_SHORT, _FAR_BEYOND = 100, 1.2
_WHOLE = re.compile("[0-9]{1,18}")


def parse_edge_list(
    text: str,
    format: str | None,
    columns: Chosen | None,
    header: bool | None,
    lenient: bool,
    remarks: list[str],
) -> Network:
    """A line with one label is a node on its own. Without a format, the table may be another."""
    if not (format or columns) and is_adjacency_list(text):
        return parse_adjacency_list(text, header, remarks)
    table = split_table(text, format)
    if not format:
        foreign.refuse_by_layout(table.rows)
        table = without_comments(table, header, remarks)
    if header is not False and (counted := _counted(table.rows, columns)):
        counts, body = counted
        if counts.certain or header:
            network = join_labels(body, format == "csv", remarks)
            found = sum(len(row.cells) > 1 for row in body)
            return under_counts(network, counts, found, lenient or bool(header), remarks)
        first = table.rows[0]
        if _counts_exactly(first, body) or _seems_cut_short(counts, len(body)):
            refuse_first_row(first, "the counts of nodes and edges")
        meaning = "an edge" if first.cells[1:] else "a node"
        remarks.append(
            f"line {first.line} may hold counts, and is read as {meaning}; "
            "--header (header=True) reads it as counts"
        )
    if not (format or columns) and is_matrix(table.rows):
        return to_matrix(table.rows, header, remarks)
    rows = node_columns(table, columns, header, remarks)
    if not format:
        foreign.refuse_sections(rows)
    network = join_labels(rows, format == "csv", remarks)
    split = table.separator != " " or any(len(row.cells) > 1 for row in table.rows)
    if not (format or split):
        raise InputError("no line holds two nodes, so this is not a list of edges")
    return network


def _counts_exactly(first: Row, body: list[Row]) -> bool:
    """Whether it is `N M` or `N N M`, over just M lines of nodes up to N."""
    numbers = list(map(int, first.cells))
    labels = [cell for row in body for cell in row.cells if cell]
    sizes = len(numbers) == 2 or (len(numbers) == 3 and numbers[0] == numbers[1])
    fits = all(_WHOLE.fullmatch(label) and int(label) <= numbers[0] for label in labels)
    return sizes and numbers[-1] == len(body) > 1 and fits


def _seems_cut_short(counts: Counts, lines: int) -> bool:
    """In a long list, no edge would open it with one node far beyond all the others."""
    edges, nodes = counts.edges or 0, counts.nodes or 0
    return edges > lines >= _FEWEST_CUT_SHORT and edges > _FAR_BEYOND * nodes


def _counted(rows: list[Row], columns: Chosen | None) -> tuple[Counts, list[Row]] | None:
    """What the first line may count, and the nodes of the lines under it."""
    # Sedgewick's files give each of the two counts a line.
    two_lines = [len(row.cells) for row in rows[:3]] in ([1, 1, 2], [1, 1, 3])
    two_lines = two_lines and rows[1].cells == [str(len(rows) - 2)]
    first = [cell for row in rows[: 1 + two_lines] for cell in row.cells]
    if columns not in (None, (0, 1)) or len(first) > 4 or not all(map(_WHOLE.fullmatch, first)):
        return None
    body = rows[1 + two_lines :]
    ends = [cell for row in body if len(row.cells) > 1 for cell in row.cells[:2]]
    widths = {len(row.cells) for row in body} - {1}
    weights = (cell for row in body for cell in row.cells[2:])
    if len(widths) != 1 or not (
        columns or (max(widths) < 4 and all(map(WEIGHT.fullmatch, weights)))
    ):
        return None
    labels = dict.fromkeys(ends)
    numeric = [bool(_WHOLE.fullmatch(label)) for label in labels]
    if any(numeric) != (numbered := all(numeric)):
        return None
    numbers = {label: int(label) if numbered else place for place, label in enumerate(labels)}
    pairs = np.fromiter(map(numbers.__getitem__, ends), np.int64).reshape(-1, 2)
    shape = Body(pairs, len(body) - len(pairs), max(widths), not numbered)
    if not (counts := counts_in(list(map(int, first)), shape)):
        return None
    certain = counts.certain or (two_lines and len(pairs) > 2)
    return counts._replace(certain=certain), [row._replace(cells=row.cells[:2]) for row in body]


def parse_plain_pairs(data: bytes, lenient: bool, remarks: list[str]) -> Network | None:
    """A long list of pairs of integers, read at once. None if it needs a closer look."""
    plain = _PLAIN.fullmatch(data) if len(data) >= _FEWEST_PLAIN_BYTES else None
    if not plain:
        return None
    first = list(map(int, plain["first"].replace(b",", b" ").split()))
    width = 2 if plain.start("weighted") < 0 else 3
    numbers = np.fromstring(plain["rows"].replace(b",", b" "), np.int64, sep=" ")
    pairs = numbers[len(first) :].reshape(-1, width)[:, :2]
    if not plain["names"] and (counts := counts_in(first, Body(pairs, 0, width, False))):
        if not counts.certain:
            return None
        return under_counts(from_numbers(pairs.ravel()), counts, len(pairs), lenient, remarks)
    column_numbers = first == [0, 1] and pairs.min() > 1
    return None if column_numbers or len(first) != 2 or width != 2 else from_numbers(numbers)
