"""Small awkward formulas through every refiner, against PySAT. `scripts/fuzz.py` runs many more."""

import numpy as np
import pytest
from helpers import awkward_clauses, check_against_pysat, is_satisfiable

from satswarm.problems.sat.modes import REFINERS


@pytest.mark.parametrize("simplify", [True, False])
@pytest.mark.parametrize("refine", REFINERS)
def test_no_answer_is_wrong(refine, simplify):
    rng, missed = np.random.default_rng(3 + simplify), 0
    for seed in range(150):
        clauses = awkward_clauses(rng)
        solver = ("icala", "abc", "tsia")[seed % 3]
        result = check_against_pysat(
            clauses, solver=solver, refine=refine, simplify=simplify, seed=seed, max_generations=1
        )
        missed += result.status == "unknown" and is_satisfiable(clauses)
    assert missed <= (50 if refine in ("none", "reweigh") else 1)
