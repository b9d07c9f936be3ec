"""Entrants in rank order, grouped where the tests cannot tell them apart."""

import itertools
import string
from collections.abc import Collection

from satswarm.reports.entrants import Entrant
from satswarm.reports.levelling import Scope, levelled, reasons_of
from satswarm.reports.measures import measures
from satswarm.reports.samples import Samples
from satswarm.reports.statistics import instances_needed
from satswarm.scoring.base import Row
from satswarm.support.wording import some_of

_MOST_NAMED = 4

Wins = Collection[tuple[str, str]]


def ranking_rows(samples: Samples, family: str, scope: Scope, tests: list[Row]) -> list[Row]:
    """Two entrants share a letter in `groups` exactly when no test names either as better."""
    wins = {
        (row["better"], row["second" if row["better"] == row["first"] else "first"])
        for row in tests
        if row["better"]
    }
    scoring, budget = samples.scoring, samples.budget
    compared, reasons = levelled(scope, budget.unit), reasons_of(scope, budget.unit)
    merits = {each: scoring.merit(compared[each], budget) for each in scope}
    order = _upholding(wins, sorted(scope, key=merits.__getitem__))
    groups = _groups([entrant.label for entrant in order], wins)
    rows: list[Row] = []
    for place, entrant in enumerate(order):
        level = place and merits[entrant] == merits[order[place - 1]]
        own = [_letter(at) for at, group in enumerate(groups) if entrant.label in group]
        rows.append(
            {"family": family, "rank": rows[-1]["rank"] if level else place + 1}
            | {"entrant": entrant.label, "solver": entrant.name, "refine": entrant.refine}
            | {"groups": " ".join(own)}
            | measures(samples, entrant, scope[entrant])
            | scoring.ranked_by(compared[entrant], budget)
            | {"levelled": reasons.get(entrant)}
        )
    return rows


def level_leaders(rows: list[Row]) -> list[Row]:
    """The leader and its peers, if these files cannot show how they search; otherwise none."""
    peers = [row for row in _peers(rows) if row["levelled"]]
    return [rows[0], *peers] if rows[0]["levelled"] and peers else []


def verdict(rows: list[Row]) -> str:
    """One family's ranking in a sentence."""
    if level := level_leaders(rows):
        among = f" among {some_of([row['entrant'] for row in level], _MOST_NAMED)}"
        reasons = " and ".join(dict.fromkeys(row["levelled"] for row in level))
        return f"no winner{among * (len(level) < len(rows))}, as {reasons}"
    leader, peers = rows[0]["entrant"], [row["entrant"] for row in _peers(rows)]
    if not peers:
        return f"{leader} is best, by the tests against each of the others"
    lead = f"{leader} {'shares the lead' if rows[1]['rank'] == 1 else 'leads'}"
    if len(peers) == len(rows) - 1:
        needed = instances_needed(len(rows))
        if max(row["instances"] for row in rows) < needed:
            return f"{lead}, on too few instances for the tests: {len(rows)} entrants need {needed}"
        return f"{lead}, though the tests cannot tell it from any other"
    return f"{lead}, though the tests cannot tell it from {some_of(peers, _MOST_NAMED)}"


def _peers(rows: list[Row]) -> list[Row]:
    letters = set(rows[0]["groups"].split())
    return [row for row in rows[1:] if letters & set(row["groups"].split())]


def _upholding(wins: Wins, waiting: list[Entrant]) -> list[Entrant]:
    """The same order, except that nobody stands above an entrant that a test names as better."""
    order = []
    while waiting:
        unbeaten = (e for e in waiting if not any((o.label, e.label) in wins for o in waiting))
        order.append(next(unbeaten, waiting[0]))
        waiting.remove(order[-1])
    return order


def _groups(labels: list[str], wins: Wins) -> list[list[str]]:
    """Groups with no win inside, that hold every pair without one (a compact letter display)."""

    def alike(one: str, other: str) -> bool:
        return (one, other) not in wins and (other, one) not in wins

    groups: list[list[str]] = []
    for pair in itertools.combinations_with_replacement(labels, 2):
        if alike(*pair) and not any(set(pair) <= set(group) for group in groups):
            group = list(pair)
            for label in labels:
                if all(alike(label, member) for member in group):
                    group.append(label)
            groups.append(group)
    return groups


def _letter(place: int) -> str:
    rounds, at = divmod(place, len(string.ascii_lowercase))
    return string.ascii_lowercase[at] + (str(rounds + 1) if rounds else "")
