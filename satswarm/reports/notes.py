"""What a reader should know beside the figures."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from satswarm.reports.entrants import modes_of
from satswarm.reports.joining import Batches, some_names
from satswarm.reports.layout import by_family
from satswarm.reports.ranking import level_leaders
from satswarm.reports.samples import Samples
from satswarm.scoring.base import Row
from satswarm.support.wording import counted, some_of


def notes_on(batches: Batches, samples: Samples, ranking: list[Row]) -> list[str]:
    notes = (
        [f"unfinished: {counted(samples.missing, 'run', 'is')} still to do"]
        if samples.missing
        else []
    )
    notes += [
        *_tuned_on_the_test(batches),
        *_left_untuned(batches),
        *_unlike_machines(batches),
        *_unlike_versions(batches),
        *batches.notes,
    ]
    if helped := [each.label for each in batches.entrants if each.has_cdcl]:
        notes.append(
            f"complete: CDCL worked beside {some_of(helped, 4)}, so those figures are not a "
            "swarm's in any mode. Each stored run says who answered, as found_by"
        )
    elif batches.settings["options"].get("complete"):
        notes.append("complete: a PySAT solver worked with each swarm, and shares in its figures")
    notes += samples.messages
    if samples.untold:
        notes.append(f"warning: and {counted(samples.untold, 'more run')} with errors or warnings")
    if samples.capped and samples.budget.unit == "seconds":
        notes.append(
            "warning: the limits differ. A count of generations, evaluations or flips, and not the "
            f"{samples.time.limit:g} s, ended runs of "
            f"{some_of([each.label for each in samples.capped], 4)}. Such runs are charged no "
            "time, are compared by what they found alone, and are plotted only as far as they ran"
        )
    if samples.cut_short:
        notes.append(
            f"warning: {counted(samples.cut_short, 'run')} met another limit before the "
            "evaluations or flips were spent, so the budgets were not equal"
        )
    if untold := [own[0]["family"] for own in by_family(ranking) if level_leaders(own)]:
        notes.append(_hint_for(samples, [family for family in untold if family in samples.of]))
    elif _swarms_are_level(samples):
        notes.append(
            "hint: rates of all 0% or all 100% cannot rank swarms; try --refine "
            f"{samples.scoring.discerning_mode}, in which the swarm does all the searching and "
            "rates differ"
        )
    return notes


def _tuned_on_the_test(batches: Batches) -> Iterator[str]:
    labels = defaultdict(list)
    for entrant, contender in batches.entrants.items():
        labels[frozenset(contender.get("tuned_on", ()))].append(entrant.label)
    for digests, own in labels.items():
        if digests and (seen := [each for each in batches.instances if each["sha256"] in digests]):
            yield (
                f"warning: {', '.join(own)} {'were' if own[1:] else 'was'} tuned on {len(seen)} of "
                f"these {len(batches.instances)} files ({some_names(seen)}); "
                "only unseen files give a fair test"
            )


def _left_untuned(batches: Batches) -> Iterator[str]:
    tunable = {
        e: bool(own.get("tuned_on")) for e, own in batches.entrants.items() if own.get("params")
    }
    if any(tunable.values()) and (plain := [e.label for e, tuned in tunable.items() if not tuned]):
        yield f"not tuned: {', '.join(plain)} ran at the defaults, beside solvers that were tuned"


def _unlike_machines(batches: Batches) -> Iterator[str]:
    machines = dict.fromkeys(
        f"{each['cpu']}, {each.get('system')}, {each.get('cores')} cores"
        for each in batches.environments
    )
    if len(machines) > 1:
        yield (
            f"warning: the runs come from different machines ({'; '.join(machines)}), so their "
            "times, and what they reached within the time limit, cannot be compared"
        )


def _unlike_versions(batches: Batches) -> Iterator[str]:
    versions = dict.fromkeys(
        each.get("versions", {}).get("satswarm") for each in batches.environments
    )
    if len(known := [version for version in versions if version]) > 1:
        yield (
            f"warning: the runs come from satswarm {' and '.join(known)}, whose engines and speed "
            "may differ; only counts under --refine none or reweigh are the same in every version"
        )


def _hint_for(samples: Samples, families: list[str]) -> str:
    cures = ["use harder files"]
    if mode := samples.scoring.discerning_mode:
        if "auto" in (modes := modes_of(samples.entrants)):
            cures[0] += ", such as those of `satswarm generate uf --variables 2000 --ratio 4.22`"
        if not modes:
            flips = (samples.whole(each).column("spent flips") for each in samples.entrants)
            if all(np.isfinite(own).any() for own in flips):
                cures.append("count flips, with --max-flips")
        elif mode not in modes:
            cures.append(f"try --refine {mode} with --max-evaluations, where no engine helps")
        elif samples.budget.unit == "seconds":
            cures.append("count evaluations, with --max-evaluations")
    where = f" on {some_of(families, 4)}" if families else ""
    return f"hint: there is no winner{where}. To tell the solvers apart, {'; or '.join(cures)}"


def _swarms_are_level(samples: Samples) -> bool:
    """Whether, in each mode, the swarms solve nothing or (two or more of them) everything."""
    modes, better = modes_of(samples.entrants), samples.scoring.discerning_mode
    if not better or samples.missing or not modes or better in modes:
        return False
    for mode in modes:
        swarms = [entrant for entrant in samples.entrants if entrant.refine == mode]
        seen = {status for of in samples.of.values() for e in swarms for status in of[e].statuses}
        if seen - {"error"} not in ({"sat"}, {"unknown"}):
            return False
    return seen - {"error"} == {"unknown"} or sum(bool(e.refine) for e in samples.entrants) > 1
