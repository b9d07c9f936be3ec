"""A child's side of a whole search. Each function gives a model, or None if there is none."""

import operator
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, repeat
from pathlib import Path

import pysolvers

from satswarm.cdcl.cadical import Cadical

# A formula's literals and offsets, as the bytes of their arrays.
Flat = tuple[bytes, bytes]

# PySAT's phases are forced for good. They pay only near a model, so they get a short first try.
_PHASED_CONFLICTS = 2000
_MOST_BYTES_LOADED_TWICE = 4_000_000


def clauses_in(flat: Flat) -> Iterator[Iterable[int]]:
    """Each must be used up before the next. No list is made, as that takes a fifth of loading."""
    literals, offsets = iter(memoryview(flat[0]).cast("i")), memoryview(flat[1]).cast("q")
    return map(islice, repeat(literals), map(operator.sub, offsets[1:], offsets))


def kissat(flat: Flat) -> list[int] | None:
    solver = pysolvers.kissat404_new()
    deque(map(pysolvers.kissat404_add_cl, repeat(solver), clauses_in(flat)), 0)
    if not pysolvers.kissat404_solve(solver, 0):
        return None
    return pysolvers.kissat404_model(solver) or []


def cadical(flat: Flat, phases: Sequence[int]) -> list[int] | None:
    answer = None
    if phases and len(flat[0]) <= _MOST_BYTES_LOADED_TWICE:
        (solver := Cadical(clauses_in(flat))).prefer(phases)
        answer = solver.solve([], _PHASED_CONFLICTS)
    if answer is None:
        answer = (solver := Cadical(clauses_in(flat))).solve()
    return solver.model() if answer else None


def cadical_with_proof(flat: Flat, path: Path) -> list[int] | OSError | None:
    """Or the error that has spoilt the proof."""
    solver = Cadical(clauses_in(flat), path.open("w+b", 0))
    if solver.solve():
        return solver.model()
    try:
        solver.flush_proof()
    except OSError as error:
        return error
    return None
