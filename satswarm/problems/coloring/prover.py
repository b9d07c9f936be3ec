"""CaDiCaL beside the search for a colouring, where its formula fits."""

import numpy as np

from satswarm.cdcl.asking import Verdict, ask_cadical
from satswarm.cdcl.prover import Prover
from satswarm.cnf.formula import signed_literals, with_units
from satswarm.problems.coloring.encoding import clause_count, encode_coloring
from satswarm.problems.coloring.engines.neighbours import Neighbours
from satswarm.support.arrays import Ints
from satswarm.support.resources import available_memory

# Loading takes a tenth of this time. Given less, CaDiCaL would hardly begin to search.
_SECONDS_PER_CLAUSE = 2e-5
# Our copy, the child's and CaDiCaL's own, and as much again for what it learns.
_BYTES_PER_CLAUSE = 400
_ALWAYS_FITS = 50_000
_NEVER_FITS = 20_000_000


def start_cadical(graph: Neighbours, colors: int, clique: Ints, guess: Ints) -> Prover[Verdict]:
    """The nodes of `clique` get the first colours, which spares it all their permutations."""
    plain = encode_coloring(graph.nodes, graph.pairs(), colors)
    formula = with_units(plain, clique * colors + np.arange(1, len(clique) + 1))
    phases = signed_literals((guess[:, None] == np.arange(colors)).ravel())
    return Prover("CaDiCaL", lambda child: [ask_cadical(child, formula, phases)])


def reason_to_skip(graph: Neighbours, colors: int, seconds_left: float) -> str | None:
    clauses = clause_count(graph.nodes, graph.edges, colors)
    if clauses <= _ALWAYS_FITS:
        return None
    if clauses * _SECONDS_PER_CLAUSE > seconds_left:
        lacking = "time limit"
    elif clauses > _NEVER_FITS or clauses * _BYTES_PER_CLAUSE > available_memory():
        lacking = "memory"
    else:
        return None
    return f"CaDiCaL is skipped: {clauses:,} clauses for {colors} colours do not fit the {lacking}"
