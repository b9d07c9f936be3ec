"""Tables as text, Markdown, LaTeX, HTML and CSV. In each, a cell's text stays text."""

import csv
import html
import io
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from rich.cells import cell_len

from satswarm.support.latex import latex_text
from satswarm.support.printable import printable


class Table(NamedTuple):
    """The first `text_columns` columns are aligned left, and the rest right."""

    title: str
    headings: list[str]
    rows: list[list[str]]
    text_columns: int = 1


def number(value: float | None) -> str:
    """Three significant digits."""
    if value is None:
        return "-"
    return f"{value:.0f}" if 100 <= abs(value) < 1e6 else f"{value:.3g}"


def as_document(parts: Sequence[Table | Sequence[str]], format: str) -> str:
    """Tables, and lists of remarks."""
    draw, remark = {
        "table": (as_text, printable),
        "markdown": (as_markdown, lambda note: f"- {markdown_text(note)}"),
        "latex": (as_latex, lambda note: f"% {printable(note)}"),
    }[format]
    texts = (draw(p) if isinstance(p, Table) else "\n".join(map(remark, p)) for p in parts)
    return "\n\n".join(filter(None, texts)) + "\n"


def as_text(table: Table) -> str:
    """Never wrapped or cut to the terminal's width, since that would hide figures."""
    rows = [list(map(printable, row)) for row in (table.headings, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = [printable(table.title)] if table.title else []
    for row in rows:
        cells = []
        for place, (cell, width) in enumerate(zip(row, widths, strict=True)):
            gap = " " * (width - cell_len(cell))
            cells.append(cell + gap if place < table.text_columns else gap + cell)
        lines.append("  ".join(cells).rstrip())
    return "\n".join(lines)


def as_markdown(table: Table) -> str:
    rows = [list(map(markdown_text, row)) for row in (table.headings, *table.rows)]
    rows.insert(1, [{"l": "---", "r": "---:"}[side] for side in _sides(table)])
    lines = "\n".join(f"| {' | '.join(row)} |" for row in rows)
    return f"**{markdown_text(table.title)}**\n\n{lines}" if table.title else lines


def as_latex(table: Table) -> str:
    head, *body = (
        " & ".join(map(latex_text, row)) + r" \\" for row in (table.headings, *table.rows)
    )
    opening = [f"% {printable(table.title)}", rf"\begin{{tabular}}{{{_sides(table)}}}", r"\hline"]
    return "\n".join([*opening, head, r"\hline", *body, r"\hline", r"\end{tabular}"])


def html_grid(table: Table, share: Callable[[int, str], float | None] | None = None) -> str:
    """Without the title. `share(column, text)` gives a cell the CSS variable `--share`."""
    sides = _sides(table)

    def cell(tag: str, column: int, text: str) -> str:
        marks = ' class="number"' if sides[column] == "r" else ""
        if share and tag == "td" and (value := share(column, text)) is not None:
            marks = f' class="number share" style="--share: {value:.3f}"'
        return f"<{tag}{marks}>{html_text(text)}</{tag}>"

    def line(row: list[str], tag: str) -> str:
        return f"<tr>{''.join(cell(tag, *each) for each in enumerate(row))}</tr>\n"

    head, body = line(table.headings, "th"), "".join(line(row, "td") for row in table.rows)
    grid = f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}</tbody>\n</table>"
    return f'<div class="table">{grid}</div>'


def as_csv(rows: Sequence[Mapping[str, Any]]) -> str:
    return "".join(map(csv_line, [*rows[:1], *(row.values() for row in rows)]))


def csv_line(cells: Iterable[Any]) -> str:
    """Numbers in full. Text that a spreadsheet would run as a formula gets a leading quote."""
    csv.writer(stream := io.StringIO(), lineterminator="\n").writerow(
        re.sub(r"^(?=\s*[-=+@])", "'", printable(cell)) if isinstance(cell, str) else cell
        for cell in cells
    )
    return stream.getvalue()


def html_text(text: str) -> str:
    return html.escape(printable(text))


def markdown_text(text: str) -> str:
    escaped = re.sub(r"([\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_]))", r"\\\1", printable(text))
    return html.escape(escaped, quote=False)


def _sides(table: Table) -> str:
    return ("l" * table.text_columns).ljust(len(table.headings), "r")
