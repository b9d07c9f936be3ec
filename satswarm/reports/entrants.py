"""Who a report's figures belong to. A swarm's mode is always named, so that none are confused."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from satswarm.problems.spec import WITH_CDCL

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
        is_alone = self.refine == "none" and not self.has_cdcl
        return f"{self.name} alone" if is_alone else f"{self.name}+{self.refine}"

    @property
    def has_cdcl(self) -> bool:
        return WITH_CDCL in self.variant.split(",")

    @property
    def in_no_mode(self) -> "Entrant":
        """The same for a solver in each of its modes, and with CDCL."""
        variant = ",".join(each for each in self.variant.split(",") if each != WITH_CDCL)
        return Entrant(self.solver, None, variant)

    @property
    def works_by_evaluations(self) -> bool:
        """Evaluations leave out the work of engines and of CDCL, and a baseline has none."""
        return self.refine in _UNAIDED and not self.has_cdcl

    @property
    def works_by_flips(self) -> bool:
        return not (self.refine or self.has_cdcl)


def entrant_of(fields: dict[str, Any]) -> Entrant:
    return Entrant(fields["solver"], fields["refine"], fields["variant"])


def modes_of(entrants: Iterable[Entrant]) -> list[str]:
    return list(dict.fromkeys(each.refine for each in entrants if each.refine))


def describe_mode(refine: str) -> str:
    meaning = _UNAIDED.get(refine, "swarm and compiled engines together")
    return f"refine {refine}: {meaning}"
