"""The parent's side of a whole search in a child, and its answer."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from satswarm.cdcl import in_child
from satswarm.support.arrays import Bools

if TYPE_CHECKING:
    from satswarm.cnf.formula import Formula
    from satswarm.support.child import Child


class Verdict(NamedTuple):
    """`model` is None when the formula is unsatisfiable. `proof_fault` is a write that failed."""

    finder: str
    model: Bools | None = None
    proof_fault: OSError | None = None


def ask_kissat(child: "Child", formula: "Formula") -> Verdict:
    return verdict_of("kissat", child.call(in_child.kissat, flat(formula), timeout=None), formula)


def ask_cadical(child: "Child", formula: "Formula", phases: Sequence[int] = ()) -> Verdict:
    """`phases` are the literals to try first."""
    model = child.call(in_child.cadical, flat(formula), phases, timeout=None)
    return verdict_of("cadical", model, formula)


def ask_for_proof(child: "Child", formula: "Formula", proof: Path) -> Verdict:
    answer = child.call(in_child.cadical_with_proof, flat(formula), proof, timeout=None)
    if isinstance(answer, OSError):
        return Verdict("cadical", None, answer)
    return verdict_of("cadical", answer, formula)


def verdict_of(finder: str, model: list[int] | None, formula: "Formula") -> Verdict:
    return Verdict(finder, None if model is None else values_in(model, formula.num_variables))


def flat(formula: "Formula") -> in_child.Flat:
    return formula.literals.tobytes(), formula.offsets.tobytes()


def values_in(model: Sequence[int], num_variables: int) -> Bools:
    """A variable that PySAT's model leaves out is false."""
    values = np.zeros(num_variables, bool)
    values[: len(model)] = np.asarray(model[:num_variables], np.int64) > 0
    return values
