"""Which two columns of a table hold the nodes."""

import re
from collections.abc import Sequence
from typing import NoReturn

from satswarm.errors import InputError, SettingsError
from satswarm.problems.coloring.formats.header import (
    WEIGHT,
    Chosen,
    are_twins,
    header_place,
    named_pairs,
    places_of,
    plain_name,
)
from satswarm.problems.coloring.formats.names import format_option
from satswarm.problems.coloring.formats.rows import NUMBER, Row, Table
from satswarm.support.wording import counted

Columns = str | Sequence[str | int]

_WEIGHT_NAME = re.compile(r"w$|.*(weight|score|cost|dist|length|capacity|count|value|rating)")
_ID_NAME = re.compile(r"((edge|link|row)?(id|no|nr|number|index)|idx|edge|row|unnamed0|)")
_TOTAL = re.compile(
    r"(grand |sub-? ?)?(totals?|sum)( \w+)?:?|(summe|gesamt|somme|totale|totaal|average|mean):?",
    re.IGNORECASE,
)
_COLUMNS_OPTION = "--columns A,B (columns=)"


def checked_columns(columns: Columns) -> Chosen:
    """Two places counted from 0, or two names."""
    given = columns.split(",") if isinstance(columns, str) else columns
    if isinstance(given, Sequence) and len(given) == 2:
        one, other = (str(column).strip() for column in given)
        if one != other and all(re.fullmatch("[1-9][0-9]{0,8}", part) for part in (one, other)):
            return int(one) - 1, int(other) - 1
        if one != other and all(isinstance(column, str) for column in given):
            return one, other
    raise SettingsError(f"columns must be two names, or two numbers from 1 up, not {columns!r}")


def node_columns(
    table: Table, columns: Chosen | None, header: bool | None, remarks: list[str]
) -> list[Row]:
    """The rows under the header, cut down to the two columns of nodes."""
    rows = table.rows
    place = None if header is False else header_place(rows, columns, header, remarks)
    head, body = (None, rows) if place is None else (rows[place], rows[place + 1 :])
    if head:
        if place:
            remarks.append(f"the lines above the header on line {head.line} are ignored")
        repeats = {row.line for row in body if row.cells == head.cells}
        if repeats and not all(map(NUMBER.fullmatch, filter(None, head.cells))):
            remarks.append(f"line {min(repeats)} repeats the header, and is skipped")
            body = [row for row in body if row.line not in repeats]
    for row in body:
        if len(row.cells) == 1 and '"' not in row.text and re.search(r"[ \t,;]", row.cells[0]):
            if table.separator == " " or table.separator not in row.text or len(body) == 1:
                _refuse_unsplit(row)
            if all(len(other.cells) == 1 for other in body):
                _refuse_unsplit(row)
    if columns and isinstance(columns[0], int):
        pair = int(columns[0]), int(columns[1])
        if body and max(pair) >= (width := max(len(row.cells) for row in rows)):
            raise InputError(f"there is no column {max(pair) + 1}; the widest row has {width}")
    else:
        pair = _pair_by_names(head, columns) if columns else _pair(head, body, remarks)
        if head:
            _require_aligned(head, body, pair, table.separator)
    nodes = [
        Row(row.line, [row.cells[at] for at in pair if at < len(row.cells)], row.text)
        for row in body
    ]
    return _without_totals(body, nodes, remarks)


def _without_totals(body: list[Row], nodes: list[Row], remarks: list[str]) -> list[Row]:
    """A spreadsheet's totals have their title in place of an edge, and a figure beside it."""
    titled = [at for at, row in enumerate(nodes) if any(map(_TOTAL.fullmatch, row.cells))]
    if not titled or len(nodes) < 2:
        return nodes
    others = [row for row in nodes if not any(map(_TOTAL.fullmatch, row.cells))]
    in_edges = {cell for row in nodes if all(row.cells) and row.cells[1:] for cell in row.cells}
    skipped = set()
    for at in titled:
        line, labels = nodes[at].line, list(filter(None, nodes[at].cells))
        title = next(filter(_TOTAL.fullmatch, labels))
        has_figure = len(list(filter(None, body[at].cells))) > len(labels)
        if len(labels) == 1 and has_figure and title not in in_edges and others:
            remarks.append(f"line {line} is taken for a row of totals, and is skipped")
            skipped.add(at)
        elif at == len(nodes) - 1 and len(titled) == 1:
            remarks.append(f"line {line}: {title!r} is read as a node; remove a row of totals")
    return [row for at, row in enumerate(nodes) if at not in skipped]


def _refuse_unsplit(row: Row) -> NoReturn:
    raise InputError(
        f"line {row.line}: {row.cells[0]!r:.60} lacks the separator of the other lines; "
        "quote it if it is one node"
    )


def _pair_by_names(head: Row | None, columns: Chosen) -> tuple[int, int]:
    if head is None or len(pairs := places_of(head, columns)) != 1:
        found = f"line {head.line} holds {head.cells!r:.200}" if head else "there is no header"
        raise InputError(f"expected one column {columns[0]!r} and one {columns[1]!r}; {found}")
    return pairs[0]


def _pair(head: Row | None, body: list[Row], remarks: list[str]) -> tuple[int, int]:
    names = head.cells if head else []
    if pairs := named_pairs(names):
        if len(pairs) > 1:
            raise InputError(f"several columns may hold the nodes; choose with {_COLUMNS_OPTION}")
        return pairs[0]
    skip = int(len(names) > 2 and not names[0])
    wide = [row for row in body if len(row.cells) > skip + 2]
    if wide:
        names = names[skip:]
        twins = are_twins(names) and not any(
            are_twins([one, other]) for one in names[2:] for other in names[2:]
        )
        if not twins and not _ends_in_weights([row.cells[skip:] for row in body], names):
            cause = f"line {wide[0].line}: expected two nodes, found {len(wide[0].cells)} fields"
            raise InputError(f"{cause}. {_advice(head, body)}")
        ignored = "the columns after the nodes are" if twins else "the third column, a weight, is"
        remarks.append(f"{ignored} ignored; {_COLUMNS_OPTION} chooses others")
    return skip, skip + 1


def _advice(head: Row | None, body: list[Row]) -> str:
    """Only the options that fit the rows: for some other format, each gives a wrong graph."""
    rows = [row.cells for row in body]
    widths = {len(cells) for cells in rows} - {1}
    delimited = all(re.search("[,;|]", row.text) for row in body)
    with_degrees = len(rows) > 2 and any(
        all(cells[at : at + 1] == [str(len(cells) - at - 1)] for cells in rows) for at in (0, 1)
    )
    advice = []
    if not head and len(rows) > 2 and all(len(cells) < 3 for cells in rows[1:]):
        advice.append("If the first line is a title or holds counts, give --header (header=True).")
    elif not with_degrees and (head or delimited or len(widths) == 1 or max(widths) == 3):
        advice.append(f"If two columns hold the nodes, choose them with {_COLUMNS_OPTION}.")
    if not with_degrees and len({cells[0] for cells in rows}) == len(rows):
        advice.append(f"If a line is a node and its neighbours, give {format_option('adjlist')}.")
    if not all(NUMBER.fullmatch(cell) for cells in rows for cell in cells):
        advice.append("Quote labels that hold spaces.")
    return " ".join(advice) or "This is in no format that can be read."


def _ends_in_weights(rows: list[list[str]], names: list[str]) -> bool:
    """Whether a third column of numbers cannot be nodes, as after an id or in a list of them."""
    rows = [row for row in rows if len(row) > 1]
    if any(len(row) != 3 or not WEIGHT.fullmatch(row[2]) for row in rows):
        return False
    if len(names) == 3 and _WEIGHT_NAME.match(plain_name(names[2])):
        return True
    first, second, third = map(set, zip(*rows, strict=True))
    if not all(map(NUMBER.fullmatch, second)) or not all(
        re.fullmatch(r"-?\d+(\.0)?", cell) for cell in third
    ):
        return True
    if names and _ID_NAME.fullmatch(plain_name(names[0])):
        return False
    distinct, apart = len(first) == len(rows), first.isdisjoint(second)
    as_neighbours = distinct and all(row[0] != row[2] for row in rows)
    after_an_id = (distinct or apart) and all(row[1] != row[2] for row in rows)
    alike = not third.isdisjoint(first | second) or (distinct and apart and len(third) > 1)
    return not (alike and (as_neighbours or after_an_id))


def _require_aligned(head: Row, body: list[Row], pair: tuple[int, int], separator: str) -> None:
    """With more cells than names, or a gap that spaces hide, cells lie under the wrong names."""
    width = max(len(head.cells), 2 if all(map(NUMBER.fullmatch, head.cells)) else 0)
    if separator != " ":
        width = max(width, head.text.count(separator) + 1 if '"' not in head.text else 0)
    for row in body:
        short = separator == " " and max(pair) > 1 and len(row.cells) < width
        if short or (len(row.cells) > width and not all(map(str.isdecimal, head.cells))):
            raise InputError(
                f"line {row.line} has {counted(len(row.cells), 'field')} and the header has "
                f"{width}; quote labels that hold the separator, or give numbers to "
                f"{_COLUMNS_OPTION}"
            )
