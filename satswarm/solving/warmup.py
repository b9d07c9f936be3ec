"""Load or compile every kernel that a run can reach, before its clock starts."""

import functools

import numpy as np

from satswarm.cnf.formula import Formula
from satswarm.cnf.packed import count_false, pack
from satswarm.cnf.simplify import Reduction, clean, eliminate, propagate, subsume
from satswarm.engines.choice_walk import ChoiceWalk
from satswarm.engines.dense_walk import DenseWalk
from satswarm.engines.engine import Clauses
from satswarm.engines.flow import BOLD, Flow
from satswarm.engines.walk import Walk
from satswarm.engines.weighted_walk import WeightedWalk
from satswarm.relaxation.unisat import UniSAT
from satswarm.support.jit import announcing_compilation
from satswarm.support.lanes import LANES


@functools.cache
@announcing_compilation()
def warm_up() -> None:
    packed = clean(pack(Formula.from_clauses([[-1, -2], [1, 2, 3]])))
    propagate(packed)
    eliminate(subsume(packed, 1), 1)
    reduction = Reduction(packed, [])
    count_false(*packed[:2], reduction.restore(np.zeros(3, np.uint8)))

    points = np.zeros((LANES, 3))
    cost = UniSAT(packed)
    cost.trial(points[0], cost(points[0]), 0, 1.0)
    clauses = Clauses(reduction.packed)
    walks = Walk(clauses, 0), DenseWalk(clauses, 0), WeightedWalk(clauses, 0, 1)
    for engine in (Flow(clauses, 0, BOLD), ChoiceWalk(clauses, 0, 1), *walks):
        engine.restart(points)
        engine.run(1)
