"""What a file's comments say of its variables: which to sample, and what they are called."""

import re
import warnings
from collections.abc import Sequence
from typing import Any

from satswarm.cnf.formula import Formula
from satswarm.errors import InputError, InputWarning

# The openings of the lines that give a sampling set, as samplers and as model counters write them.
_SET_MARKS = (("c", "ind"), ("c", "p", "show"), ("vp",))
_NUMBERED = re.compile(r"[0-9]{1,9}\$?")
# Kconfig's converters put the type after the name.
_TYPE = re.compile(r" (\w+_)?((non)?bool|tristate)\b.*")
_PROSE = re.compile(r"(variables?|vars?|clauses?|literals?)\b", re.IGNORECASE)


class AnnotatedFormula(Formula):
    """`comments` has the lines that `is_annotation` picked. Only sampling reads them."""

    __slots__ = ("comments",)

    def __init__(self, formula: Formula, comments: Sequence[str]) -> None:
        super().__init__(formula.literals, formula.offsets, formula.num_variables)
        self.comments = tuple(comments)

    def __reduce__(self) -> tuple[Any, ...]:
        plain = Formula(self.literals, self.offsets, self.num_variables)
        return AnnotatedFormula, (plain, self.comments)


def listed_variables(tokens: Sequence[str]) -> Sequence[str] | None:
    """What follows the mark, if this line is part of a sampling set."""
    for mark in _SET_MARKS:
        if tuple(map(str.lower, tokens[: len(mark)])) == mark:
            return tokens[len(mark) :]
    return None


def is_annotation(tokens: Sequence[str]) -> bool:
    is_name = len(tokens) > 2 and tokens[0] in "cC" and _NUMBERED.fullmatch(tokens[1])
    return bool(is_name) or listed_variables(tokens) is not None


def sampling_set(comments: Sequence[str]) -> list[int] | None:
    """None if the comments give none."""
    sets: dict[bool, set[int]] = {}
    for tokens in map(str.split, comments):
        listed = listed_variables(tokens)
        if not listed or not any(token.lstrip("-+")[:1].isdigit() for token in listed):
            continue
        if not all(re.fullmatch("[0-9]{1,18}", token) for token in listed):
            line = " ".join(tokens)
            raise InputError(
                f"{line!r:.80} is no list of variables; mend it, or name them yourself"
            )
        sets.setdefault(tokens[1].lower() == "ind", set()).update(filter(None, map(int, listed)))
    if len(sets) > 1 and sets[True] != sets[False]:
        raise InputError("the 'c ind' and 'c p show' lines differ; name the variables yourself")
    if sets == {True: set()}:
        warnings.warn("'c ind' lists no variable, so all are sampled", InputWarning, stacklevel=4)
        return None
    return sorted(sets.popitem()[1]) if sets else None


def variable_names(comments: Sequence[str], num_variables: int) -> list[str]:
    """From lines such as `c 12 CONFIG_X`. A variable that has none goes by its number."""
    names = list(map(str, range(1, num_variables + 1)))
    for tokens in reversed(list(map(str.split, comments))):
        if len(tokens) > 2 and _NUMBERED.fullmatch(tokens[1]) and tokens[0] != "vp":
            variable, name = int(tokens[1].rstrip("$")), _TYPE.sub("", " ".join(tokens[2:]))
            if 0 < variable <= num_variables and not _PROSE.fullmatch(tokens[2].rstrip(",.")):
                names[variable - 1] = name
    return names
