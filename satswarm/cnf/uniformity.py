"""Whether a formula looks like uniform random k-SAT. The engines and CDCL go by the same tests."""

import numpy as np

from satswarm.support.arrays import Longs

# Assumptions shorten some clauses of a formula of one length, and resolution lengthens some.
_CLAUSES_PER_EXCEPTION = 15


def one_length(lengths: Longs) -> int | None:
    """That of nearly all the clauses, if it is 3 or more. There must be a clause."""
    counts = np.bincount(lengths)
    usual = int(counts.argmax())
    exceptions = len(lengths) - counts[usual]
    return usual if usual > 2 and exceptions * _CLAUSES_PER_EXCEPTION <= len(lengths) else None


def is_evenly_spread(literal_counts: Longs) -> bool:
    """By chance the counts' variance is about their mean, not twice it."""
    mean = literal_counts.sum() / len(literal_counts)
    return bool(literal_counts @ literal_counts / len(literal_counts) - mean**2 <= 2 * mean)
