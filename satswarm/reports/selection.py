"""The part of a batch that a report is asked to show."""

import fnmatch
from collections.abc import Collection, Iterable, Mapping
from typing import TypeVar

from satswarm.errors import SettingsError
from satswarm.support.wording import some_of

Item = TypeVar("Item")
Wanted = str | Iterable[str] | None

_MOST_NAMED = 20


def chosen(kind: str, wanted: Wanted, names: Mapping[Item, Collection[str]]) -> list[Item]:
    """The items that go by a wanted name or pattern, in their own order; all if none is wanted."""
    texts = [wanted] if isinstance(wanted, str) else list(wanted or ())
    known = dict.fromkeys(name for own in names.values() for name in own)
    found: set[str] = set()
    for text in texts:
        if not isinstance(text, str):
            raise SettingsError(f"a {kind} is chosen by its name, not by {text!r}")
        # A name may itself hold commas and brackets.
        for part in [text] if text in known else map(str.strip, text.split(",")):
            matches = [part] if part in known else fnmatch.filter(known, part)
            if not matches:
                listed = some_of(list(known), _MOST_NAMED)
                raise SettingsError(f"this batch has no {kind} {part!r}; choose from {listed}")
            found.update(matches)
    return [item for item, own in names.items() if not texts or found.intersection(own)]
