"""Ask CaDiCaL whether formulas have models, in a way that Ctrl-C and SIGTERM can end."""

from satswarm.cdcl.asking import ask_cadical
from satswarm.cdcl.cadical import Cadical
from satswarm.cnf.formula import Formula
from satswarm.support.child import Child
from satswarm.support.threads import CannotStart

# A try this small takes about as long as starting a process, and settles most small formulas.
_QUICK_CONFLICTS = 10_000
_QUICK_LITERALS = 10_000


class ModelFilter:
    """CaDiCaL cannot be interrupted, so a long search goes to a process that `close` kills."""

    def __init__(self) -> None:
        self._child: Child | None = None

    def has_model(self, formula: Formula) -> bool:
        is_small = len(formula.literals) <= _QUICK_LITERALS
        if is_small and (answer := Cadical(formula).solve([], _QUICK_CONFLICTS)) is not None:
            return answer
        try:
            self._child = self._child or Child()
        except CannotStart:
            return bool(Cadical(formula).solve())
        return ask_cadical(self._child, formula).model is not None

    def close(self) -> None:
        if self._child:
            self._child.kill()
