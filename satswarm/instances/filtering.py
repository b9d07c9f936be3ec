"""Ask CaDiCaL whether formulas have models, in a way that Ctrl-C and SIGTERM can end."""

from pysat.solvers import Cadical195

from satswarm.cnf.formula import Formula
from satswarm.support.child import Child
from satswarm.support.threads import CannotStart, aside

# A try this small takes about as long as starting a process, and settles most small formulas.
_QUICK_CONFLICTS = 10_000
_QUICK_LITERALS = 10_000


class ModelFilter:
    """CaDiCaL cannot be interrupted, so a long search goes to a process that `close` kills."""

    def __init__(self) -> None:
        self._child: Child | None = None

    def has_model(self, formula: Formula) -> bool:
        try:
            if len(formula.literals) <= _QUICK_LITERALS:
                # In the main thread, PySAT would take Ctrl-C over and raise an error of its own.
                answer = aside(_decide, formula, _QUICK_CONFLICTS).result()
                if answer is not None:
                    return answer
            self._child = self._child or Child()
        except CannotStart:
            return bool(_decide(formula, None))
        return bool(self._child.call(_decide, formula, None, timeout=None))

    def close(self) -> None:
        if self._child:
            self._child.kill()


def _decide(formula: Formula, conflicts: int | None) -> bool | None:
    with Cadical195(bootstrap_with=formula) as solver:
        if conflicts:
            solver.conf_budget(conflicts)
        answer: bool | None = solver.solve_limited() if conflicts else solver.solve()
        return answer
