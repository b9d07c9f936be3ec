"""What a formula's variables are called, and the way back from a name to its literal."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from satswarm.errors import InputError, UnknownNameError

NUMBER = re.compile(r"-?[0-9]{1,18}")

_MOST_SUGGESTED = 3


class Naming(NamedTuple):
    """The name holds when `literal` is true. Only scrambling makes that a negative one."""

    literal: int
    name: str
    is_helper: bool = False


class Names(Mapping[int, str]):
    """The name of each variable that has one. Any other goes by its number.

    A name that would stand for two variables gets `#` and its variable's number, and is `amended`.
    """

    def __init__(self, namings: Iterable[Naming] = (), num_variables: int = 0) -> None:
        given = sorted(namings, key=lambda naming: abs(naming.literal))
        uses = Counter(naming.name for naming in given)
        self.num_variables = num_variables
        self.amended: list[str] = []
        self._namings: dict[int, Naming] = {}
        for naming in given:
            variable, name = abs(naming.literal), naming.name
            if uses[name] > 1 or self._numbered(name) not in (0, variable):
                name += f"#{variable}"
                while name in uses:
                    name += "#"
                self.amended.append(name)
            self._namings[variable] = naming._replace(name=name)
        self._literals = {naming.name: naming.literal for naming in self.namings}

    def __getitem__(self, variable: int) -> str:
        return self._namings[variable].name

    def __iter__(self) -> Iterator[int]:
        return iter(self._namings)

    def __len__(self) -> int:
        return len(self._namings)

    def __repr__(self) -> str:
        return repr(dict(self))

    @property
    def namings(self) -> Iterable[Naming]:
        return self._namings.values()

    @property
    def without_helpers(self) -> list[int]:
        """The named variables that are not marked `$`."""
        return [abs(naming.literal) for naming in self.namings if not naming.is_helper]

    def heading(self, variable: int) -> str:
        return self._namings[variable].name if variable in self._namings else str(variable)

    def is_inverted(self, variable: int) -> bool:
        """Whether its name holds when it is false."""
        return variable in self._namings and self._namings[variable].literal < 0

    def holds(self, literal: int) -> bool:
        """The value that the literal gives to its variable's name."""
        return (literal > 0) != self.is_inverted(abs(literal))

    def spelled(self, literal: int) -> str:
        return "-" * (not self.holds(literal)) + self.heading(abs(literal))

    def values_in(self, literals: Iterable[int]) -> dict[str, bool]:
        return {self.heading(abs(literal)): self.holds(literal) for literal in literals}

    def find(self, heading: str) -> int:
        """The literal of a name or of a variable's number, or 0 if it is neither."""
        return self._literals.get(heading) or max(0, self._numbered(heading))

    def literal(self, word: str) -> int:
        """Of a name or a number, perhaps after a minus sign."""
        if literal := self._meaning(word := " ".join(word.split())):
            return literal
        if NUMBER.fullmatch(word):
            return int(word)
        raise self.unknown(word.removeprefix("-"))

    def literals(self, text: str) -> list[int]:
        """Of names and numbers between commas. A name may hold commas, and spaces part numbers."""
        # In an ASCII locale, a command's arguments come with their bytes undecoded.
        text = text.encode(errors="surrogateescape").decode(errors="replace")
        pieces, found, at = text.split(","), [], 0
        span = 1 + max((name.count(",") for name in self._literals), default=0)
        while at < len(pieces):
            for end in range(min(at + span, len(pieces)), at, -1):
                word = " ".join(",".join(pieces[at:end]).split())
                if literal := self._meaning(word):
                    found.append(literal)
                    break
            else:
                is_numbers = all(map(NUMBER.fullmatch, word.split()))
                found += map(self.literal, word.split() if is_numbers else [word])
            at = end
        return found

    def variables(self, text: str) -> list[int]:
        """As `literals`, but a name gives its variable even if it holds when that is false."""
        return [abs(x) if self.holds(x) else x for x in self.literals(text)]

    def literals_for(self, values: Mapping[str, object]) -> list[int]:
        """The way back from `values_in`."""
        literals = []
        for name, value in values.items():
            if not isinstance(name, str) or value not in (True, False):
                raise InputError(
                    f"a dict gives each name True or False; this has {name!r:.40}: {value!r:.40}"
                )
            if not (literal := self.find(name)):
                raise self.unknown(name)
            literals.append(literal if value else -literal)
        return literals

    def unknown(self, name: str) -> UnknownNameError:
        """With the nearest names: those that hold it, and then those that are spelt alike."""
        import difflib

        if not self:
            return UnknownNameError(f"{name!r:.80} is no number, and the variables have no names")
        wanted, known = name.casefold(), {each.casefold(): each for each in self._literals}
        holding = sorted((each for each in known if wanted in each), key=len)[:_MOST_SUGGESTED]
        alike = difflib.get_close_matches(wanted, known, _MOST_SUGGESTED)
        found = [*holding, *alike] or difflib.get_close_matches(wanted, known, _MOST_SUGGESTED, 0)
        nearest = [repr(known[each]) for each in dict.fromkeys(found)][:_MOST_SUGGESTED]
        return UnknownNameError(
            f"no variable is called {name!r:.80}; nearest: {', '.join(nearest)}"
        )

    def _numbered(self, word: str) -> int:
        is_literal = NUMBER.fullmatch(word) and abs(int(word)) <= self.num_variables
        return int(word) if is_literal else 0

    def _meaning(self, word: str) -> int:
        plain = self.find(word)
        negated = -self.find(word[1:].lstrip()) if word.startswith("-") else 0
        if plain and negated:
            raise UnknownNameError(
                f"{word!r:.80} is a name, and also the negation of one; give the variable's number"
            )
        return plain or negated
