"""Ask CaDiCaL whether a formula has a model, in a way that Ctrl-C and SIGTERM can end."""

import contextlib
import math

from satswarm.cdcl.asking import ask_cadical
from satswarm.cdcl.cadical import Cadical
from satswarm.cdcl.prover import Prover
from satswarm.cnf.formula import Formula

# A try this small takes about as long as starting a process, and settles most small formulas.
_QUICK_CONFLICTS = 10_000
_QUICK_LITERALS = 10_000


def has_model(formula: Formula) -> bool:
    is_small = len(formula.literals) <= _QUICK_LITERALS
    if is_small and (answer := Cadical(formula).solve([], _QUICK_CONFLICTS)) is not None:
        return answer
    prover = Prover("a process for CaDiCaL", lambda child: [ask_cadical(child, formula)])
    with contextlib.closing(prover):
        prover.let_run(math.inf, bool)
    verdict = next(prover.findings(), None)
    return verdict.model is not None if verdict else bool(Cadical(formula).solve())
