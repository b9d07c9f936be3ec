"""How much of the time CDCL should have beside the engines, and why.

It goes by the formula as it was read and needs no kernel, so it waits for nothing.
"""

import math

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import digests, literal_counts, pack
from satswarm.cnf.threshold import threshold_ratio
from satswarm.cnf.uniformity import is_evenly_spread, one_length

# At the threshold, refuting random k-SAT takes about 2 ** (this * (k - 2) * variables) conflicts.
_EXPONENT = 0.07
_CONFLICTS_A_SECOND = 60_000
# By a tenth of that time, the engines have solved nearly every random formula that has a model.
_PATIENCE, _LEAST_PATIENCE = 0.1, 0.1
# On other formulas the engines are first judged after this long. They are near with so few false
# clauses, and have stalled when their best is old by both of the last measures.
_TRIAL_SECONDS, _NEAR, _STALLED_SECONDS, _STALLED_SHARE = 2, 8, 10, 0.75
# CDCL's shares. It never has none, in case the formula only looks random.
_HOPELESS, _UNLIKELY, _LEVEL, _FAVOURED = 0.1, 0.15, 0.38, 0.75


class CdclShare:
    """A formula `is_flat` with one length of clause and no parities, so that little propagates.

    Such are hypergraph colourings. It `is_random` if its literals are spread as if by chance too.
    """

    def __init__(self, formula: Formula) -> None:
        self.is_flat = self.is_random = False
        # The engines' seconds, in all and when they last had fewer false clauses than ever.
        self._seconds = self._improved_at = self._patience = 0.0
        self._fewest, lengths = math.inf, formula.clause_lengths
        if not (len(lengths) and lengths.all() and (length := one_length(lengths))):
            return
        counts = literal_counts(packed := pack(formula))
        # A parity has four clauses or more over the same variables, and a mirrored clause two.
        scopes = np.sort(digests(packed.codes >> 1, packed.starts))
        pairs, fours = (np.count_nonzero(scopes[n:] == scopes[:-n]) / len(scopes) for n in (1, 3))
        self.is_flat = bool(fours < 0.02)
        self.is_random = bool(self.is_flat and pairs < 0.1 and is_evenly_spread(counts))
        if self.is_random:
            density = formula.num_clauses / formula.num_variables / threshold_ratio(length)
            exponent = _EXPONENT * (length - 2) * formula.num_variables / max(1, density) ** 2
            seconds = 2 ** min(exponent, 100) / _CONFLICTS_A_SECOND
            self._patience = _LEAST_PATIENCE + _PATIENCE * seconds

    def is_hopeless_for(self, seconds: float) -> bool:
        """Whether CDCL has no real chance in a run of that length."""
        return self.is_random and seconds < self._patience

    def after(self, turn: float, false_clauses: float) -> float:
        """CDCL's share, once the engines have had a `turn` of so many seconds, and done so well."""
        seconds = self._seconds = self._seconds + turn
        if false_clauses < self._fewest:
            self._fewest, self._improved_at = false_clauses, seconds
        if self.is_random:
            return _HOPELESS if self.is_hopeless_for(seconds) else _FAVOURED
        has_stalled = seconds - self._improved_at > max(_STALLED_SECONDS, _STALLED_SHARE * seconds)
        if self.is_flat:
            return _FAVOURED if has_stalled else _UNLIKELY
        is_far = seconds > _TRIAL_SECONDS and false_clauses > _NEAR
        return _FAVOURED if is_far or has_stalled else _LEVEL
