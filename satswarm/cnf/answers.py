"""Solver output in the SAT Competition's format, and the bare lists of MiniSat and Python."""

import json
import re
import textwrap
from collections.abc import Sequence
from typing import Literal, NamedTuple

from satswarm.errors import InputError
from satswarm.support.textfile import decode_line

Status = Literal["sat", "unsat", "unknown"]

EXIT_CODES = {"sat": 10, "unsat": 20, "unknown": 0}

_WORDS: dict[Status, str] = {"sat": "SATISFIABLE", "unsat": "UNSATISFIABLE", "unknown": "UNKNOWN"}
_STATUSES: dict[str, Status] = {
    word: status for status, long in _WORDS.items() for word in (long.lower(), status)
}
_LITERAL = re.compile(r"[+-]?[0-9]{1,18}")
_LITERALS_PER_LINE = 10


class Answer(NamedTuple):
    """`status` is None when the output states none, and `literals` when it holds no assignment."""

    status: Status | None
    literals: list[int] | None


def status_line(status: Status) -> str:
    return f"s {_WORDS[status]}"


def value_lines(model: Sequence[int]) -> str:
    words = [*map(str, model), "0"]
    return "\n".join(
        "v " + " ".join(words[first : first + _LITERALS_PER_LINE])
        for first in range(0, len(words), _LITERALS_PER_LINE)
    )


def parse_answer(text: bytes, name: str, *, bare_lists: bool = True) -> Answer:
    """Lines of any other kind are a solver's chatter, and so are bare numbers beside `v` lines."""
    if bare_lists and text.lstrip().startswith(b"{"):
        return _parse_json(text, name)
    status: Status | None = None
    marked: list[list[str]] = []
    bare: list[list[str]] = []
    for number, line in enumerate(text.split(b"\n"), 1):
        words = re.sub(r"[\[\],;]", " ", decode_line(line)).lower().split()
        if words[:1] == ["v"]:
            if faults := [word for word in words[1:] if not _LITERAL.fullmatch(word)]:
                shown = textwrap.shorten(faults[0], 40)
                raise InputError(f"{name}: line {number}: {shown!r} is not a literal")
            marked.append(words[1:])
        elif words and words[:-1] in ([], ["s"]) and words[-1] in _STATUSES:
            status = _STATUSES[words[-1]]
        elif bare_lists and words and all(map(_LITERAL.fullmatch, words)):
            bare.append(words)
    if not marked and not bare:
        return Answer(status, None)
    literals = [int(word) for words in marked or bare for word in words]
    while literals[-1:] == [0]:
        literals.pop()
    return Answer(status, literals)


def _parse_json(text: bytes, name: str) -> Answer:
    try:
        fields = json.loads(text)
        model = fields["model"]
        return Answer(_STATUSES.get(str(fields.get("status"))), model and list(model))
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name}: this is not the JSON of `satswarm solve --json`") from None
