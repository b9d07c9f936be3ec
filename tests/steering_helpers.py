import numpy as np
from helpers import prepared

import satswarm
from satswarm.engines.ants import ants
from satswarm.engines.ants.searches import Searches
from satswarm.engines.ants.sweep import chance_masks


def standing(variables=150):
    """Searches at random places, where they stay, with the costs 1 to 512 in a random order."""
    clauses = prepared(satswarm.uniform_formula(variables, 4 * variables, seed=1))
    engine = ants.Ants(clauses, 1, setting := ants.settings(clauses)[0])
    engine.restart(np.random.default_rng(1).uniform(-0.01, 0.01, (8, variables)))
    searches = Searches(engine.colony, setting.flips, chance_masks(setting.flips))
    searches.costs = np.random.default_rng(1).permutation(512) + 1.0
    return searches


def values_of(searches):
    """A row for each search, as the next sweep will read it."""
    searches._settle()
    rows = searches._colony.false[:-1].view(np.uint8)
    bits = np.unpackbits(rows, axis=1, bitorder="little").astype(bool)
    assert np.array_equal(bits[0::2], ~bits[1::2])
    return bits[1::2].T.copy()
