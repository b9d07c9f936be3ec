"""What a file's comments say of its variables: which to sample, and what they are called."""

import functools
import re
import warnings
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Self

from satswarm.cnf.containers import listed, require_whole
from satswarm.cnf.name_comments import may_give_a_name, name_lines, read_names
from satswarm.cnf.names import Names, Naming
from satswarm.errors import InputError, InputWarning
from satswarm.support.arrays import Longs

NamesLike = Mapping[int, str] | Iterable[str]

# The openings of the lines that give a sampling set, as samplers and as model counters write them.
_SET_MARKS = (("c", "ind"), ("c", "p", "show"), ("vp",))
_VARIABLES_PER_LINE = 10


class Annotations:
    """Comment lines. They are read when first asked for, so no other use meets their faults."""

    def __init__(self, comments: Iterable[str], num_variables: int) -> None:
        self.comments, self._num_variables = tuple(comments), num_variables

    @classmethod
    def stating(
        cls, names: NamesLike | None, sampling_set: Iterable[int] | None, num_variables: int
    ) -> Self:
        """From a program's arguments, which are checked."""
        lines = [] if names is None else name_lines(_namings(names, num_variables), explicit=True)
        if sampling_set is not None:
            lines += _set_lines(_variables(sampling_set, "a sampling set", num_variables))
        return cls((f"c {line}" for line in lines), num_variables)

    @functools.cached_property
    def names(self) -> Names:
        names, doubts = read_names(self.comments, self._num_variables)
        for doubt in doubts:
            warnings.warn(doubt, InputWarning, stacklevel=4)
        return names

    @property
    def sampling_set(self) -> list[int] | None:
        """None if the comments give none."""
        sets: dict[bool, set[int]] = {}
        for tokens, variables in _set_rows(self.comments):
            if not all(re.fullmatch("[0-9]{1,18}", token) for token in variables):
                line = " ".join(tokens)
                raise InputError(
                    f"{line!r:.80} is no list of variables; mend it, or name them yourself"
                )
            own = sets.setdefault(tokens[1].lower() == "ind", set())
            own.update(filter(None, map(int, variables)))
        if len(sets) > 1 and sets[True] != sets[False]:
            raise InputError("the 'c ind' and 'c p show' lines differ; name the variables yourself")
        if sets == {True: set()}:
            message = "'c ind' lists no variable, so all are sampled"
            warnings.warn(message, InputWarning, stacklevel=4)
            return None
        return sorted(sets.popitem()[1]) if sets else None

    def renamed(self, images: Longs) -> Self:
        """For the formula in which variable `v` has become the literal `images[v - 1]`."""
        moved = []
        for naming in self.names.namings:
            image = images.item(abs(naming.literal) - 1)
            moved.append(naming._replace(literal=image if naming.literal > 0 else -image))
        variables = self.sampling_set
        if variables is not None:
            variables = [abs(images.item(variable - 1)) for variable in variables]
        return self.stating(Names(moved, len(images)), variables, len(images))

    def lines_after(self, own: Sequence[str]) -> list[str]:
        """What to write, without the `c`, after a caller's `own` comments, which go first."""
        given = [f"c {line}" for line in own]
        lines = []
        if len(read_names(given, self._num_variables)[0]) < len(self.names):
            namings = list(self.names.namings)
            lines = name_lines(namings, explicit=False)
            again, doubts = read_names([*given, *(f"c {x}" for x in lines)], self._num_variables)
            if doubts or list(again.namings) != namings:
                lines = name_lines(namings, explicit=True)
        if not _set_rows(given):
            for tokens, variables in _set_rows(self.comments):
                lines.append(
                    " ".join(["ind" if tokens[1].lower() == "ind" else "p show", *variables])
                )
        return lines

    def __reduce__(self) -> tuple[Any, ...]:
        return Annotations, (self.comments, self._num_variables)


def listed_variables(tokens: Sequence[str]) -> Sequence[str] | None:
    """What follows the mark, if this line is part of a sampling set."""
    for mark in _SET_MARKS:
        if tuple(map(str.lower, tokens[: len(mark)])) == mark:
            return tokens[len(mark) :]
    return None


def is_annotation(tokens: Sequence[str]) -> bool:
    return may_give_a_name(tokens) or listed_variables(tokens) is not None


def _set_rows(comments: Iterable[str]) -> list[tuple[list[str], Sequence[str]]]:
    """The tokens of each line of the sampling set, and those of them that follow its mark."""
    return [
        (tokens, variables)
        for tokens in map(str.split, comments)
        if (variables := listed_variables(tokens))
        and any(token.lstrip("-+")[:1].isdigit() for token in variables)
    ]


def _set_lines(variables: Iterable[int]) -> list[str]:
    words = list(map(str, sorted(variables)))
    firsts = range(0, len(words), _VARIABLES_PER_LINE)
    lines = [f"ind {' '.join(words[at : at + _VARIABLES_PER_LINE])} 0" for at in firsts]
    return lines or ["p show 0"]  # To samplers, an empty `c ind` means all the variables.


def _variables(given: Iterable[int], what: str, num_variables: int) -> list[int]:
    variables = listed(given, f"{what} must be a list of whole numbers")
    require_whole(variables, f"the variables of {what}")
    for stray in (variable for variable in variables if not 0 < variable <= num_variables):
        raise InputError(f"{what} cannot hold {stray}, as the variables are 1 to {num_variables}")
    return list(map(int, variables))


def _namings(names: NamesLike, num_variables: int) -> Iterable[Naming]:
    if not isinstance(names, Mapping):
        if isinstance(names, set | frozenset):
            raise InputError("a set of names has no order; give a list or a dict")
        names = dict(enumerate(listed(names, "names come in a list, or in a dict by variable"), 1))
    variables = _variables(names.keys(), "a list of names", num_variables)
    if isinstance(names, Names):
        return names.namings
    for name in names.values():
        if not (isinstance(name, str) and name and name == " ".join(name.split())):
            raise InputError(f"{name!r:.80} is no name: that is text, with single spaces inside it")
    return map(Naming, variables, names.values())
