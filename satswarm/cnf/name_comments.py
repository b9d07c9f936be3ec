"""Tell the comments that name variables from prose, statistics and clauses that were taken out.

`c 2 Hall` and `c 2 switches share one circuit` have the same form, so a line is judged by its
company as well as by its words. Names come as a table that counts up from 1.
"""

import itertools
import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from satswarm.cnf.names import Names, Naming
from satswarm.support.wording import some_of

_VARIABLE = re.compile(r"[0-9]{1,9}\$?")
_LITERAL = re.compile(r"-?[0-9]{1,9}\$?")
_CLAUSE = re.compile(r"([-+]?[0-9]+ )*0( .*)?|[-+]?[0-9]+ [-+]?[0-9]+( .*)?")
_NUMBERS = re.compile(r"[-+0-9 ]+")
# Kconfig's converters put a type after the name, and perhaps a default after that.
_TYPED = re.compile(r"(?P<name>.+?) (?P<type>(\w+_)?((non)?bool|tristate))(?P<default> .*)?")
_COUNT = re.compile(r"(variables?|vars?|clauses?|literals?)\b(?![-_@\[(])")
_WORD = re.compile(r"[a-z]{4,}|.*[.:]")
_PLURAL = re.compile(r"[a-z]{2,}[^su\W_\d]s[.,]?")
_SENTENCE = re.compile(
    r"%|[.:;,]$|[:;] |\b(the|are|is|was|were|be|been|per|each|by|that|which|if|means)( |$)"
    r"|^(of|and|or|to|in|for) |^[A-Z][a-z]{2,8},? [12][0-9]{3}\b"
)
_MOST_WORDS_IN_LOWER_CASE = 3
_MOST_SHOWN = 3


class _Look(IntEnum):
    """Of a line on its own."""

    CLAUSE = 0
    PROSE = 1
    DOUBTFUL = 2
    NAME = 3


class _Line(NamedTuple):
    """`neighbours` counts the lines beside it that have the number before and the one after."""

    naming: Naming
    look: _Look
    neighbours: int

    @property
    def merit(self) -> tuple[bool, int, int]:
        return self.look > _Look.PROSE, self.neighbours, self.look

    def __str__(self) -> str:
        return f"{f'c {self.naming.literal} {self.naming.name}'!r:.60}"


def may_give_a_name(tokens: Sequence[str]) -> bool:
    return _is_explicit(tokens) or (
        len(tokens) > 2 and tokens[0] in ("c", "C") and bool(_VARIABLE.fullmatch(tokens[1]))
    )


def name_lines(namings: Iterable[Naming], explicit: bool) -> list[str]:
    """Without their `c`. Most tools read the bare form, but only the explicit one is certain."""
    return [
        f"{'varname ' * explicit}{literal}{'$' * is_helper} {name}"
        for literal, name, is_helper in namings
    ]


def read_names(comments: Iterable[str], num_variables: int) -> tuple[Names, list[str]]:
    """The names, and warnings of whatever is unclear."""
    rows = list(filter(may_give_a_name, map(str.split, comments)))
    doubts: list[str] = []
    stated = [_Line(_naming(row[2], row[3:]), _Look.NAME, 0) for row in rows if _is_explicit(row)]
    certain = _one_for_each(stated, num_variables, doubts)
    bare = _bare_lines([row for row in rows if not _is_explicit(row)])
    bare = [line for line in bare if line.naming.literal not in certain]
    chosen = _judged(bare, certain, num_variables, doubts)
    names = Names((line.naming for line in chosen if line.naming.name), num_variables)
    if names.amended:
        shown = some_of([f"{name!r:.60}" for name in names.amended], _MOST_SHOWN)
        doubts.append(f"a name that would stand for two variables is given a number: {shown}")
    return names, doubts


def _judged(
    bare: list[_Line], certain: dict[int, _Line], num_variables: int, doubts: list[str]
) -> list[_Line]:
    """The lines that give names: the certain ones, the table, and any that stand loose."""
    best = _one_for_each(bare, num_variables, doubts) | certain
    last = _end_of_table(best, num_variables)
    table = [
        line for variable, line in best.items() if variable <= last and variable not in certain
    ]
    loose = [line for variable, line in best.items() if variable > last and variable not in certain]
    strays = _strays_in(table)
    names = [*certain.values(), *(line for line in table if line not in strays)]
    prose = sum(line.look == _Look.PROSE for line in bare if line.naming.literal > last)
    names += (kept := _among_loose(loose, len(names), prose))
    doubted = (line for line in set(loose) - set(kept) if _is_worth_a_warning(line, bool(names)))
    unsure = list(map(str, sorted([*strays, *doubted])))
    if unsure:
        doubts.append(
            f"comments that may be prose are not read as names: {some_of(unsure, _MOST_SHOWN)}; "
            "a line such as 'c varname 1 NAME' leaves no doubt"
        )
    return names


def _is_explicit(tokens: Sequence[str]) -> bool:
    opens = len(tokens) > 3 and tokens[0] in ("c", "C") and tokens[1].lower() == "varname"
    return opens and bool(_LITERAL.fullmatch(tokens[2]))


def _naming(literal: str, words: Sequence[str]) -> Naming:
    return Naming(int(literal.rstrip("$")), " ".join(words), literal.endswith("$"))


def _bare_lines(rows: list[list[str]]) -> list[_Line]:
    namings = [_naming(row[1], row[3:] if row[2] == "=" and row[3:] else row[2:]) for row in rows]
    typed = [_TYPED.fullmatch(naming.name) if " " in naming.name else None for naming in namings]
    plainly = sum(not match["default"] or match["type"] == "nonbool" for match in typed if match)
    is_kconfig = 2 * plainly > max(2, len(typed))
    for at, match in enumerate(typed):
        if match and _is_a_type(match, is_kconfig):
            namings[at] = namings[at]._replace(name=match["name"])
    numbers = [-1, *(naming.literal for naming in namings), -1]
    lines = []
    for at, (naming, row) in enumerate(zip(namings, rows, strict=True)):
        look = _look(naming.name)
        is_marked = (
            naming.is_helper or (row[2] == "=" and len(row) == 4) or (is_kconfig and typed[at])
        )
        neighbours = (numbers[at] == naming.literal - 1) + (numbers[at + 2] == naming.literal + 1)
        lines.append(_Line(naming, _Look.NAME if is_marked else look, neighbours))
    return lines


def _is_a_type(match: re.Match[str], is_kconfig: bool) -> bool:
    name = match["name"]
    is_symbol = " " not in name and ("_" in name or name.isupper())
    is_no_word = match["type"] not in ("bool", "tristate")
    return is_symbol or is_no_word or (is_kconfig and not match["default"])


def _look(name: str) -> _Look:
    if name.isidentifier() and not name.isalpha():
        return _Look.NAME
    words = name.split()
    if _CLAUSE.fullmatch(name) or not (name.isdecimal() or any(map(str.isalpha, name))):
        return _Look.CLAUSE
    if _COUNT.match(name) or _PLURAL.fullmatch(words[0]):
        return _Look.PROSE
    if len(words) == 1:
        is_plain = name.isdecimal() or _COUNT.fullmatch(name.lower()) or _WORD.fullmatch(name)
        return _Look.DOUBTFUL if is_plain else _Look.NAME
    lower = sum(word.islower() for word in words)
    is_counted = name[0].islower() and any(map(_PLURAL.fullmatch, words))
    if is_counted or lower > _MOST_WORDS_IN_LOWER_CASE or _SENTENCE.search(name):
        return _Look.PROSE
    return _Look.DOUBTFUL if lower else _Look.NAME


def _one_for_each(lines: list[_Line], num_variables: int, doubts: list[str]) -> dict[int, _Line]:
    """The likeliest line for each variable. One that has two as likely is left without a name."""
    rivals = defaultdict(list)
    for line in lines:
        # In the midst of a table, even `0 GB` and `2.4` are names.
        is_open = line.look > _Look.CLAUSE or (
            line.neighbours == 2 and not _NUMBERS.fullmatch(line.naming.name)
        )
        if is_open and 0 < abs(line.naming.literal) <= num_variables:
            rivals[abs(line.naming.literal)].append(line)
    best, disputed = {}, []
    for variable, own in sorted(rivals.items()):
        if len(own) == 1:
            best[variable] = own[0]
            continue
        first, *others = sorted(own, key=lambda line: line.merit, reverse=True)
        second = next((line for line in others if line.naming != first.naming), None)
        if second and second.look > _Look.PROSE:
            is_tie = second.merit == first.merit
            disputed.append(
                f"{first} and {second} ({'neither' if is_tie else 'the first'} is read)"
            )
            if is_tie:
                first = first._replace(look=_Look.CLAUSE, naming=Naming(variable, ""))
        best[variable] = first
    if disputed:
        doubts.append(f"a variable is named twice: {some_of(disputed, _MOST_SHOWN)}")
    return best


def _end_of_table(best: dict[int, _Line], num_variables: int) -> int:
    """The last variable of the table of names, or 0 if there is none."""
    looks = [best[v].look for v in itertools.takewhile(best.__contains__, itertools.count(1))]
    is_whole = 0 < len(looks) == num_variables and not _COUNT.match(best[len(looks)].naming.name)
    if is_whole and all(best[v].neighbours for v in range(1, num_variables + 1)):
        return num_variables
    prose = sum(look <= _Look.PROSE for look in looks)
    if 2 * prose >= len(looks) and _Look.NAME not in looks:
        return 0
    # A remark may have the next number by chance.
    last = len(looks)
    is_stray = not best[last].neighbours and looks[-1] < _Look.NAME
    return last - (is_stray or (looks[-1] <= _Look.PROSE and prose == 1))


def _strays_in(table: list[_Line]) -> set[_Line]:
    """Prose that fills a gap: it is out of an ordered table's order, or a sentence among words."""
    is_ordered = 2 * sum(line.neighbours > 0 for line in table) >= len(table)
    has_phrases = any(" " in line.naming.name and line.look > _Look.PROSE for line in table)
    has_words = any(" " not in line.naming.name for line in table)
    return {
        line
        for line in table
        if line.look == _Look.PROSE
        if (is_ordered and not line.neighbours)
        or (has_words and not has_phrases and line.naming.name.count(" ") > 1)
    }


def _is_worth_a_warning(unread: _Line, has_names: bool) -> bool:
    if unread.look != _Look.PROSE:
        return unread.look > _Look.PROSE
    name = unread.naming.name
    return unread.neighbours > 0 or (has_names and name.isalpha() and not _COUNT.match(name))


def _among_loose(lines: list[_Line], settled: int, prose: int) -> list[_Line]:
    """The names outside the table. Where prose has the upper hand, there are none."""
    likely = [line for line in lines if line.look == _Look.NAME]
    if settled + len(likely) < prose:
        return []
    doubtful = [line for line in lines if line.look == _Look.DOUBTFUL]
    phrases = sum(" " in line.naming.name for line in likely)
    fitting = [x for x in doubtful if x.neighbours or phrases or x.naming.name.isalpha()]
    return likely if prose else likely + fitting
