"""What a MaxSAT run gives back."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, NamedTuple

from satswarm.problems.maxsat.formats.answers import Status
from satswarm.search.result import AlwaysTrue
from satswarm.support import exact
from satswarm.support.exact import Exact


class Improvement(NamedTuple):
    """An assignment that satisfies the hard clauses, and is cheaper than all before it."""

    seconds: float
    cost: Exact
    evaluations: int


@dataclass(frozen=True)
class MaxsatResult(AlwaysTrue):
    """`model` and `cost` are set only once they are checked. docs/maxsat.md explains each field."""

    status: Status
    seed: int
    solver: str
    refine: str
    stopped_by: str
    cost: Exact | None = None
    lower_bound: Exact = 0
    model: list[int] | None = field(default=None, repr=False)
    found_by: str | None = None
    proved_by: str | None = None
    seconds: float = field(default=0.0, compare=False)
    params: dict[str, Any] = field(default_factory=dict, repr=False)
    generations: int = 0
    evaluations: int = 0
    flips: int = 0
    history: list[Improvement] = field(default_factory=list, repr=False, compare=False)
    false_soft: list[int] | None = field(default=None, repr=False)

    def to_dict(self) -> dict[str, Any]:
        """What `satswarm maxsat --json` prints. A cost that is not whole becomes a float."""
        return _fields(self, float)


def json_text(result: MaxsatResult) -> str:
    """With every digit of each cost, which JSON allows though a float may not hold them."""

    def marked(cost: Fraction) -> float | str:
        return f"\0{exact.text(cost)}" if exact.decimal_places(cost.denominator) else float(cost)

    text = json.dumps(_fields(result, marked), default=repr)
    # The json module can write such a number only as a string, so the quotes are taken off.
    return re.sub(r'"\\u0000([0-9.]+)"', r"\1", text)


def _fields(result: MaxsatResult, convert: Callable[[Fraction], object]) -> dict[str, Any]:
    def plain(named: dict[str, Any]) -> dict[str, Any]:
        return {name: convert(x) if isinstance(x, Fraction) else x for name, x in named.items()}

    listed = plain({f.name: getattr(result, f.name) for f in fields(result)})
    return listed | {"history": [plain(point._asdict()) for point in result.history]}
