"""CaDiCaL beside the search for a colouring, where its formula fits."""

import math

import numpy as np

from satswarm.cnf.coloring import clause_count, encode_coloring
from satswarm.cnf.formula import Formula
from satswarm.engines.neighbours import Neighbours
from satswarm.solving.cadical import Verdict
from satswarm.solving.clock import Clock
from satswarm.solving.complete import Prover
from satswarm.support.arrays import Ints
from satswarm.support.resources import available_memory

# Loading takes a tenth of this time. Given less, CaDiCaL would hardly begin to search.
_SECONDS_PER_CLAUSE = 2e-5
# Our copy, the child's and CaDiCaL's own, and as much again for what it learns.
_BYTES_PER_CLAUSE = 400
_ALWAYS_FITS = 50_000
_NEVER_FITS = 20_000_000


def why_skipped(graph: Neighbours, colors: int, seconds: float) -> str | None:
    clauses = clause_count(graph.nodes, graph.edges, colors)
    if clauses <= _ALWAYS_FITS:
        return None
    if clauses * _SECONDS_PER_CLAUSE > seconds:
        lacking = "time limit"
    elif clauses > _NEVER_FITS or clauses * _BYTES_PER_CLAUSE > available_memory():
        lacking = "memory"
    else:
        return None
    return f"CaDiCaL is skipped: {clauses:,} clauses for {colors} colours do not fit the {lacking}"


class ColoringProver:
    """The nodes of `clique` get the first colours, which spares CaDiCaL all their permutations."""

    def __init__(self, graph: Neighbours, colors: int, clique: Ints, guess: Ints) -> None:
        plain = encode_coloring(graph.nodes, graph.pairs(), colors)
        units = clique * colors + np.arange(1, len(clique) + 1)
        ends = plain.offsets[-1] + np.arange(1, len(units) + 1)
        formula = Formula(np.append(plain.literals, units), np.append(plain.offsets, ends))
        # A clock of its own, as its verdict ends one number of colours and not the whole run.
        self._clock = Clock(math.inf)
        self._prover = Prover(formula, self._clock, None)
        phases = (guess[:, None] == np.arange(colors)).ravel().view(np.uint8)
        self._prover.start(lambda: phases)

    def is_done(self) -> bool:
        return self._clock.should_stop()

    def verdict(self) -> Verdict | None:
        return self._prover.verdict()

    def close(self) -> None:
        self._prover.close()
