"""One or more stored batches, read as one."""

import itertools
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from satswarm.errors import InputError
from satswarm.problems import problem_spec
from satswarm.reports.entrants import Entrant, entrant_of
from satswarm.reports.selection import Wanted, chosen
from satswarm.store import Record, read_manifest, read_records
from satswarm.support.wording import some_of

Fields = dict[str, Any]

_LIMITS = ("time_limit", "max_generations", "max_evaluations", "max_flips")
_MOST_NAMED = 3


class Batches:
    """`instances` are the first folder's. `entrants` maps each to how it was stored.

    A run is known by its entrant, its instance, the base seed and its number among the repeats.
    One that several folders hold counts once. `total` runs were asked for. If a `family` or a
    `solver` is wanted, all these keep to it.
    """

    def __init__(
        self, folders: Sequence[Path], family: Wanted = None, solver: Wanted = None
    ) -> None:
        self.folders = list(folders)
        self._manifests = manifests = [read_manifest(folder) for folder in folders]
        self._stored: list[Fields] = manifests[0]["instances"]
        self._places: list[Sequence[int]] = [range(len(self._stored))]
        for folder, manifest in zip(folders[1:], manifests[1:], strict=True):
            if unlike := "; ".join(_differences(folders[0], manifests[0], folder, manifest)):
                raise InputError(f"{folders[0]} and {folder} cannot be joined: {unlike}")
            places = _identities(self._stored)
            self._places.append([places[each] for each in _identities(manifest["instances"])])
        self.environments = _distinct([e for each in manifests for e in each["environments"]])
        self.entrants: dict[Entrant, Fields] = {}
        self._names: list[dict[Entrant, Entrant]] = [{} for _ in folders]
        self._repeats: Counter[tuple[Entrant, int | None]] = Counter()
        self._counts: dict[int, int] = {}
        self.notes = list(self._name_entrants())
        families = {place: [each["family"]] for place, each in enumerate(self._stored)}
        self._shown = {place: at for at, place in enumerate(chosen("family", family, families))}
        self.instances = [self._stored[place] for place in self._shown]
        names = {each: (each.solver, each.name, each.label) for each in self.entrants}
        self.entrants = {each: self.entrants[each] for each in chosen("solver", solver, names)}
        self.is_whole = (len(self.instances), len(self.entrants)) == (len(families), len(names))
        repeats = sum(runs for (each, _), runs in self._repeats.items() if each in self.entrants)
        self.total = repeats * len(self.instances)
        contenders = [own | {"variant": e.variant} for e, own in self.entrants.items()]
        self.settings: Fields = manifests[0]["settings"] | {"contenders": contenders}
        if any(each["settings"]["options"] != self.settings["options"] for each in manifests):
            self.settings["options"] = _unmarked_options(self.settings)
        for name in ("runs", "seed"):
            if len(values := _distinct([each["settings"].get(name) for each in manifests])) > 1:
                self.settings[name] = values

    def runs(self, of_every_solver: bool = False) -> Iterator[tuple[int, Record]]:
        """Each run, after its instance's place. Every pass stops where the first did."""
        seen = {key: bytearray(runs * len(self._stored)) for key, runs in self._repeats.items()}
        for at, folder in enumerate(self.folders):
            settings, count = self._manifests[at]["settings"], 0
            for record in itertools.islice(read_records(folder), self._counts.get(at)):
                count += 1
                turn = record["number"] // len(settings["contenders"])
                stored_place, repeat = divmod(turn, settings["runs"])
                place, entrant = self._places[at][stored_place], self._names[at][entrant_of(record)]
                known = seen[entrant, settings.get("seed")]
                is_wanted = place in self._shown and (of_every_solver or entrant in self.entrants)
                if is_wanted and not known[slot := repeat * len(self._stored) + place]:
                    known[slot] = 1
                    names = {"family": self._stored[place]["family"], "variant": entrant.variant}
                    yield self._shown[place], record | names
            self._counts[at] = count

    def _name_entrants(self) -> Iterator[str]:
        """Tells what became of each name that several folders use."""
        batches_with: defaultdict[Entrant, dict[int, Fields]] = defaultdict(dict)
        for at, manifest in enumerate(self._manifests):
            for contender in manifest["settings"]["contenders"]:
                batches_with[entrant_of(contender)][at] = contender
        for stored, found in batches_with.items():
            for at, contender in found.items():
                self._names[at][stored] = entrant = self._told_apart(stored, contender, found)
                self.entrants[entrant] = contender
                settings = self._manifests[at]["settings"]
                key = entrant, settings.get("seed")
                self._repeats[key] = max(self._repeats[key], settings["runs"])
            labels = _distinct([self._names[at][stored].label for at in found])
            where = f"{stored.label} is in {' and '.join(str(self.folders[at]) for at in found)}"
            if len(labels) > 1:
                yield f"joined: {where} with unlike settings, and stands as {' and '.join(labels)}"
            elif len(found) > 1:
                yield f"joined: {where}; its runs are pooled, and those of one seed count once"

    def _told_apart(self, stored: Entrant, contender: Fields, found: dict[int, Fields]) -> Entrant:
        """Where a name covers unlike settings, it gains "tuned" if that suffices, or a folder."""
        tuned = bool(contender.get("tuned_on"))
        kinds = _distinct(list(found.values()))
        if sum(bool(each.get("tuned_on")) == tuned for each in kinds) > 1:
            folder = self.folders[next(at for at in found if found[at] == contender)]
            unique = folder.name and sum(each.name == folder.name for each in self.folders) == 1
            mark = folder.name if unique else str(folder)
        else:
            mark = "tuned" if tuned and len(kinds) > 1 else ""
        return stored._replace(variant=",".join(filter(None, [stored.variant, mark])))


def some_names(instances: Sequence[Fields]) -> str:
    return some_of([Path(each["name"]).name for each in instances], _MOST_NAMED)


def _differences(one: Path, first: Fields, other: Path, second: Fields) -> Iterator[str]:
    sides = first["settings"], second["settings"]
    limits = [{name: each[name] for name in _LIMITS} | _unmarked_options(each) for each in sides]
    if sides[0]["problem"] != sides[1]["problem"]:
        limits = [{"the problem": each["problem"]} for each in sides]
    for name in limits[0] | limits[1]:
        values = [each.get(name) for each in limits]
        if values[0] != values[1]:
            here, there = ("not set" if value is None else value for value in values)
            yield f"{name} is {here} in {one} and {there} in {other}"
    for folder, own, rest in ((one, first, second), (other, second, first)):
        known, listed = _identities(rest["instances"]), own["instances"]
        if extra := [listed[at] for key, at in _identities(listed).items() if key not in known]:
            yield f"by their contents, some instances are only in {folder}: {some_names(extra)}"


def _unmarked_options(settings: Fields) -> Fields:
    """The others stand in the entrants' names."""
    marked = [name for name, own in problem_spec(settings["problem"]).options.items() if own.mark]
    return {name: value for name, value in settings["options"].items() if name not in marked}


def _identities(instances: list[Fields]) -> dict[tuple[str, int], int]:
    """Each instance's place, by its contents and which copy of them it is."""
    copies: Counter[str] = Counter()
    places = {}
    for place, each in enumerate(instances):
        digest = each["sha256"] or Path(each["name"]).name  # An unreadable file has none.
        places[digest, copies[digest]] = place
        copies[digest] += 1
    return places


def _distinct(values: list[Any]) -> list[Any]:
    return [value for place, value in enumerate(values) if value not in values[:place]]
