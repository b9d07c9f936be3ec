"""Print a measured table, and put it into its page, so that no figure is copied by hand."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from satswarm.support.tables import Table, as_markdown, as_text

DOCS = Path(__file__).resolve().parents[1] / "docs"
HEADLINE = "headline"


def publish(page: Path | None, name: str, table: Table) -> None:
    """In `page`, the table stands between `<!-- name -->` and `<!-- end -->`."""
    print(as_text(table._replace(title=name)), end="\n\n", flush=True)
    if page:
        _rewrite(page, name, lambda _: f"{as_markdown(_for_users(table))}\n")


def publish_headline(page: Path | None, table: Table) -> None:
    """Each row takes the place of the one that has the same first cell."""
    print(as_text(table), end="\n\n", flush=True)

    def merged(old: str) -> str:
        lines = {line.split("|")[1]: line for line in old.splitlines()}
        lines |= {line.split("|")[1]: line for line in as_markdown(table).splitlines()}
        return "".join(f"{line}\n" for line in lines.values())

    if page:
        _rewrite(page, HEADLINE, merged)


def _rewrite(page: Path, name: str, change: Callable[[str], str]) -> None:
    text = page.read_text(encoding="utf-8")
    slot = re.search(rf"<!-- {re.escape(name)} -->\n(.*?)<!-- end -->", text, re.DOTALL)
    if slot is None:
        raise LookupError(f"{page} has no place for {name!r}")
    page.write_text(text[: slot.start(1)] + change(slot[1]) + text[slot.end(1) :], encoding="utf-8")


def _for_users(table: Table) -> Table:
    """Targets guide the work, and tell a user nothing."""
    kept = [at for at, heading in enumerate(table.headings) if heading not in ("target", "met")]
    headings, *rows = ([row[at] for at in kept] for row in (table.headings, *table.rows))
    return table._replace(headings=headings, rows=rows)


def table_of(headings: Sequence[str], rows: Sequence[Sequence[object]], left: int = 1) -> Table:
    return Table("", list(headings), [list(map(str, row)) for row in rows], left)
