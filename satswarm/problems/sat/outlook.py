"""How much of the time CDCL should have beside the engines, and why.

It goes by the formula as it was read and needs no kernel, so it waits for nothing.
"""

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import digests, literal_counts, pack
from satswarm.cnf.threshold import threshold_ratio

# At the threshold, refuting random k-SAT takes about 2 ** (this * (k - 2) * variables) conflicts.
_EXPONENT = 0.07
_CONFLICTS_A_SECOND = 60_000
# By a tenth of that time, the engines have solved nearly every random formula that has a model.
_PATIENCE, _LEAST_PATIENCE = 0.1, 0.1
# On other formulas the engines are first judged after this long. They are near with so few false
# clauses, and have stalled when their best is old by both of the last measures.
_TRIAL_SECONDS, _NEAR, _STALLED_SECONDS, _STALLED_SHARE = 2, 8, 10, 0.75
# CDCL's shares. It never has none, in case the formula only looks random.
_HOPELESS, _LEVEL, _FAVOURED = 0.1, 0.45, 0.75


class Outlook:
    def __init__(self, formula: Formula) -> None:
        self.is_random = _looks_random(formula)
        self._patience = 0.0
        if self.is_random:
            length = int(np.median(formula.clause_lengths))
            density = formula.num_clauses / formula.num_variables / threshold_ratio(length)
            exponent = _EXPONENT * (length - 2) * formula.num_variables / max(1, density) ** 2
            seconds = 2 ** min(exponent, 100) / _CONFLICTS_A_SECOND
            self._patience = _LEAST_PATIENCE + _PATIENCE * seconds

    def is_hopeless_for(self, seconds: float) -> bool:
        """Whether CDCL has no real chance in a run of that length."""
        return self.is_random and seconds < self._patience

    def share(self, seconds: float, false_clauses: float, improved_at: float) -> float:
        """CDCL's, when the engines have had so many seconds, and have done so well by then."""
        if self.is_random:
            return _HOPELESS if self.is_hopeless_for(seconds) else _FAVOURED
        has_stalled = seconds - improved_at > max(_STALLED_SECONDS, _STALLED_SHARE * seconds)
        is_far = seconds > _TRIAL_SECONDS and false_clauses > _NEAR
        return _FAVOURED if is_far or has_stalled else _LEVEL


def _looks_random(formula: Formula) -> bool:
    """Nearly all clauses have one length, and the literals are spread as if by chance."""
    lengths = formula.clause_lengths
    if not len(lengths) or not lengths.all():
        return False
    usual = np.bincount(lengths).argmax()
    if usual < 3 or np.count_nonzero(lengths != usual) > len(lengths) / 15:
        return False
    counts = literal_counts(packed := pack(formula))
    if counts.var() > 2 * counts.mean():
        return False
    # A parity or a gate has several clauses over the same variables.
    scopes = np.sort(digests(packed.codes >> 1, packed.starts))
    return bool(np.count_nonzero(scopes[1:] == scopes[:-1]) < len(lengths) / 10)
