"""Counts and lists, as a message says them."""

from collections.abc import Sequence

_PLURAL_VERBS = {"": "", "is": " are"}


def counted(count: int, noun: str, verb: str = "") -> str:
    """`1 colour is`, but `3 colours are`. Any other `verb` just loses its s."""
    if count == 1:
        return f"1 {noun} {verb}".rstrip()
    return f"{count} {noun}s" + _PLURAL_VERBS.get(verb, f" {verb[:-1]}")


def some_of(names: Sequence[str], most: int) -> str:
    """`a, b and 1 more`."""
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)
