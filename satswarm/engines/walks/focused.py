"""The probSAT rule, on lists or on bit sets, whichever is faster."""

from satswarm.engines.clauses import Clauses
from satswarm.engines.walks.probsat import WORK_PER_CLAUSE, WORK_PER_FLIP, ProbSat
from satswarm.engines.walks.probsat_bits import LONGEST_CLAUSE, ProbSatOnBits, flip_work
from satswarm.support.arrays import Floats

FocusedWalk = ProbSat | ProbSatOnBits

# Bit sets take longer to set up, so they must flip this much faster.
_DENSE_ADVANTAGE = 0.8


def focused_walk(clauses: Clauses, seed: int, chances: Floats | None = None) -> FocusedWalk:
    list_work = WORK_PER_FLIP + WORK_PER_CLAUSE * clauses.literals / clauses.variables
    if clauses.lengths[-1] <= LONGEST_CLAUSE and flip_work(clauses) < _DENSE_ADVANTAGE * list_work:
        return ProbSatOnBits(clauses, seed, chances)
    return ProbSat(clauses, seed, chances)
