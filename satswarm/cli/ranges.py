"""Options that take lists and ranges, such as `50,100` or `3.6:5.0:0.2`."""

import re
from fractions import Fraction
from typing import Any

import click

_NUMBER = re.compile(r"[0-9]{1,12}(\.[0-9]{0,12})?|\.[0-9]{1,12}")
_MOST_VALUES = 10_000


class Numbers(click.ParamType):  # type: ignore[type-arg]
    """Positive, exact and without repeats. A range includes its end, if a step lands on it."""

    name = "numbers"

    def __init__(self, whole: bool) -> None:
        self._whole = whole

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        values: list[Fraction] = []
        for part in str(value).split(","):
            words = [word.strip() for word in part.split(":")]
            if len(words) not in (1, 3) or not all(map(_NUMBER.fullmatch, words)):
                self.fail(f"{part!r} is neither a number nor FIRST:LAST:STEP", param, ctx)
            first, last, step = map(Fraction, words * 3 if len(words) == 1 else words)
            if not (0 < first <= last and step):
                self.fail(f"{part!r} must be above 0, and a range must rise", param, ctx)
            if len(values) + (count := (last - first) // step + 1) > _MOST_VALUES:
                self.fail(f"it has more than {_MOST_VALUES:,} values", param, ctx)
            values += (first + at * step for at in range(count))
        if self._whole and any(each.denominator > 1 for each in values):
            self.fail(f"{value!r} must give whole numbers", param, ctx)
        return list(dict.fromkeys(map(int, values) if self._whole else values))
