"""Kissat's side of a complete run, in a child process. Without NumPy, that starts in a moment."""

import itertools

import pysolvers


def decide(literals: bytes, offsets: bytes) -> list[int] | None:
    """A model, if there is one, of the formula with these arrays."""
    solver, flat = pysolvers.kissat404_new(), memoryview(literals).cast("i")
    for start, end in itertools.pairwise(memoryview(offsets).cast("q")):
        pysolvers.kissat404_add_cl(solver, flat[start:end].tolist())
    if not pysolvers.kissat404_solve(solver, 0):
        return None
    return pysolvers.kissat404_model(solver) or []
