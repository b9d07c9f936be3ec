"""Solver output in the SAT Competition's format, and the bare lists of MiniSat and Python."""

import itertools
import json
import re
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple, cast

from satswarm.cnf.formula import MAX_VARIABLES
from satswarm.errors import InputError
from satswarm.support.textfile import decode_line

Status = Literal["sat", "unsat", "unknown"]

EXIT_CODES = {"optimum": 30, "sat": 10, "unsat": 20, "unknown": 0}
# The comment by which `sample --project` tells `verify` that its lines are parts of models.
PROJECTED = "projected: each model is given on the sampling set only"

_WORDS = {
    "optimum": "OPTIMUM FOUND",
    "sat": "SATISFIABLE",
    "unsat": "UNSATISFIABLE",
    "unknown": "UNKNOWN",
}
# What an `s` line may say, in lower case.
STATUSES: dict[str, Any] = {
    word: key for key, long in _WORDS.items() for word in (long.lower(), key)
} | {"indeterminate": "unknown", "indet": "unknown"}
_SAT_STATUSES = {word: status for word, status in STATUSES.items() if status != "optimum"}
_GAVE_UP = re.compile(
    r"(unknown|indet(erminate)?|undecided|unsolved|unsupported|interrupted|aborted|gave up"
    r"|(timed?|mem(ory)?|resource)[ _-]?(out|limit)|out[ _-]of[ _-](time|memory))\b"
)
_LITERAL = re.compile(r"[+-]?[0-9]{1,18}")
_LITERALS_PER_LINE = 10


class Answer(NamedTuple):
    """`status` is None when the output states none, and `literals` when it holds no assignment."""

    status: Status | None
    literals: list[int] | None


def status_line(status: str) -> str:
    return f"s {_WORDS[status]}"


def value_lines(model: Sequence[int]) -> str:
    words = [*map(str, model), "0"]
    return "\n".join(
        "v " + " ".join(words[first : first + _LITERALS_PER_LINE])
        for first in range(0, len(words), _LITERALS_PER_LINE)
    )


def stated_status(words: Sequence[str]) -> Any:
    """What the lower-case words after an `s` claim, if anything. Solvers give up in many ways."""
    said = " ".join(words)
    return STATUSES.get(said) or ("unknown" if _GAVE_UP.match(said) else None)


def parse_answer(
    text: bytes, name: str, num_variables: int = MAX_VARIABLES, *, bare_lists: bool = True
) -> Answer:
    """The output's last word: its status, and the last of its models."""
    status, models = parse_models(text, name, num_variables, bare_lists=bare_lists)
    return Answer(status, models[-1] if models else None)


def parse_models(
    text: bytes, name: str, num_variables: int = MAX_VARIABLES, *, bare_lists: bool = True
) -> tuple[Status | None, list[list[int]]]:
    """Lines of any other kind are a solver's chatter, and so are bare numbers beside `v` lines."""
    if bare_lists and text.lstrip().startswith(b"{"):
        return _parse_json(text, name)
    statuses: list[Status] = []
    marked: list[list[list[int]]] = [[]]
    has_marks = False
    blocks: list[list[list[int]]] = [[]]
    for number, line in enumerate(text.split(b"\n"), 1):
        words = re.sub(r"[\[\],;]", " ", decode_line(line)).lower().split()
        if words[:1] == ["v"]:
            marked[-1].append(read_literals(words[1:], f"{name}: line {number}"))
            has_marks = True
        elif status := _status_on(words):
            statuses.append(status)
            marked.append([])
            blocks.append([])
        elif bare_lists and words and all(map(_LITERAL.fullmatch, words)):
            blocks[-1].append(list(map(int, words)))
        elif blocks[-1] and words and words[0] != "c":
            blocks.append([])
    if has_marks:
        if statuses and goes_on(*marked[:2]):
            marked[:2] = [marked[0] + marked[1]]
        models = [model for rows in marked for model in models_in(rows)] or [[]]
    else:
        models = _bare_models([block for block in blocks if block], num_variables)
    # A solver that lists all the models ends by saying that there are no more.
    if models and "sat" in statuses:
        return "sat", models
    return statuses[-1] if statuses else None, models


def _status_on(words: list[str]) -> Status | None:
    """MiniSat prints its status with no `s`."""
    if words[:1] == ["s"]:
        return None if (status := stated_status(words[1:])) == "optimum" else cast(Status, status)
    return _SAT_STATUSES.get(words[0]) if len(words) == 1 else None


def goes_on(before: list[list[int]], after: list[list[int]]) -> bool:
    """Whether the rows `after` an `s` line finish a model that the rows `before` it left open."""
    begun, rest = models_in(before), models_in(after)
    if not (begun and rest) or next(row for row in reversed(before) if row)[-1] == 0:
        return False
    return set(map(abs, begun[-1])).isdisjoint(map(abs, rest[0]))


def read_literals(words: list[str], where: str) -> list[int]:
    for fault in (word for word in words if not _LITERAL.fullmatch(word)):
        raise InputError(f"{where}: {fault[:40]!r} is not a literal")
    return list(map(int, words))


def models_in(rows: list[list[int]]) -> list[list[int]]:
    """The models on a run of `v` lines. A 0 ends each, or they list the same variables in turn."""
    numbers = list(itertools.chain.from_iterable(rows))
    if 0 in numbers:
        return _split_at_zeros(numbers)
    models: list[list[int]] = []
    listed: set[int] = set()
    for row in filter(None, rows):
        if not models or abs(row[0]) in listed:
            models.append([])
            listed.clear()
        models[-1] += row
        listed.update(map(abs, row))
    return models if all(set(map(abs, model)) == listed for model in models) else [numbers]


def _split_at_zeros(numbers: list[int]) -> list[list[int]]:
    return [list(run) for filled, run in itertools.groupby(numbers, bool) if filled]


def _bare_models(blocks: list[list[list[int]]], num_variables: int) -> list[list[int]]:
    """The models among blocks of unmarked rows, some of which may be tables of statistics."""

    def is_whole(literals: list[int]) -> bool:
        variables = set(map(abs, literals))
        return len(literals) == len(variables) == num_variables == max(variables, default=0)

    def is_statistics(row: list[int]) -> bool:
        """Counts that no model could list. A row with a sign is never passed over."""
        counts = row[:-1] if row[-1] == 0 else row
        clash = 0 in counts or len(set(counts)) < len(counts) or max(row) > num_variables
        return clash and min(row) >= 0

    found = []
    for block in blocks:
        signed = next((place for place, row in enumerate(block) if min(row) < 0), len(block))
        table = [place for place, row in enumerate(block[:signed]) if is_statistics(row)]
        numbers: list[int] = []
        for row in block[table[-1] + 1 if table else 0 :]:
            if numbers[-1:] == [0] and is_statistics(row):
                break
            numbers += [0, *row, 0] if is_whole([n for n in row if n]) else row
        found += _split_at_zeros(numbers)
    plain = [model for model in found if min(model) < 0 or is_whole(model)]
    # When nothing looks like a model, all the rows are taken for one, and its fault is named.
    everything = [number for block in blocks for row in block for number in row]
    return plain or found or ([everything[: -1 if everything[-1] == 0 else None]] if blocks else [])


def _parse_json(text: bytes, name: str) -> tuple[Status | None, list[list[int]]]:
    try:
        fields = json.loads(text)
        models = [] if fields["model"] is None else [list(fields["model"])]
        return _SAT_STATUSES.get(str(fields.get("status"))), models
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(f"{name}: this is not the JSON of `satswarm solve --json`") from None
