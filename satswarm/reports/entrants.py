"""Who a report's figures belong to. A swarm's mode is always named, so that none are confused."""

from collections.abc import Iterable
from typing import Any, NamedTuple

_UNAIDED = {
    "none": "the algorithm as published, labelled 'alone'",
    "reweigh": "the swarm does all the searching, under adaptive clause weights; not as published",
}


class Entrant(NamedTuple):
    """A baseline's `refine` is None."""

    solver: str
    refine: str | None
    variant: str

    @property
    def name(self) -> str:
        return f"{self.solver}[{self.variant}]" if self.variant else self.solver

    @property
    def label(self) -> str:
        if self.refine is None:
            return self.name
        return f"{self.name} alone" if self.refine == "none" else f"{self.name}+{self.refine}"

    @property
    def works_by_evaluations(self) -> bool:
        """Evaluations leave out an engine's work, and a baseline has none."""
        return self.refine in _UNAIDED


def entrant_of(fields: dict[str, Any]) -> Entrant:
    return Entrant(fields["solver"], fields["refine"], fields["variant"])


def modes_of(entrants: Iterable[Entrant]) -> list[str]:
    return list(dict.fromkeys(each.refine for each in entrants if each.refine))


def describe_mode(refine: str) -> str:
    meaning = _UNAIDED.get(refine, "swarm and compiled engines together")
    return f"refine {refine}: {meaning}"
