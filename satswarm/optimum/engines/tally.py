"""What the walk keeps up to date as it flips variables and changes weights."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.optimum.costed import LOW_BITS, ONE_TRUE, SPLIT, Costed, signed
from satswarm.support.arrays import Bytes, Indices, Longs
from satswarm.support.jit import helper, kernel

# The places in `Tally.counts`. `HIGH` and `LOW` are the halves of the cost less the best cost.
FALSE_HARD, FALSE_SOFT, GOOD, HIGH, LOW, FEWEST_HARD, TRAIL, FLIPS = _PLACES = range(8)


class Tally(NamedTuple):
    """A clause's word holds its count of true literals, above the sum of their variables.

    `gains` is what each flip would take off the `weights` of the false clauses, and `good` lists
    every variable with a gain, and some that have lost it. `false` lists the false hard clauses,
    and from the place of the first soft one the false soft ones. `trail` lists the flips since
    `best`, while they fit. `gains` and `good` end in a spare place.
    """

    values: Bytes
    best: Bytes
    words: Longs
    weights: Longs
    gains: Longs
    ages: Longs
    false: Indices
    places: Indices
    good: Indices
    is_listed: Bytes
    trail: Indices
    counts: Longs


def tally_at(formula: Costed, values: Bytes, weights: Longs) -> Tally:
    variables, clauses = len(values), len(weights)
    tally = Tally(
        values=values.copy(),
        best=values.copy(),
        words=np.empty(clauses, np.int64),
        weights=weights,
        gains=np.zeros(variables + 1, np.int64),
        ages=np.zeros(variables, np.int64),
        false=np.empty(clauses, np.uint32),
        places=np.empty(clauses, np.uint32),
        good=np.empty(variables + 1, np.uint32),
        is_listed=np.zeros(variables, np.uint8),
        trail=np.empty(variables // 4 + 2, np.uint32),
        counts=np.zeros(len(_PLACES), np.int64),
    )
    _count(formula, tally)
    return tally


@kernel
def _count(formula: Costed, tally: Tally) -> None:
    codes, starts = formula.packed.codes, formula.packed.starts
    for clause in range(len(tally.words)):
        word = 0
        for code in codes[starts[clause] : starts[clause + 1]]:
            word += (tally.values[code >> 1] != code & 1) * (ONE_TRUE + signed(code >> 1))
        tally.words[clause] = word
        if word == 0:
            _note_false(formula, tally, np.uint32(clause), 1)
        elif word >> 32 == 1:
            tally.gains[np.uint32(word)] -= tally.weights[clause]
    tally.counts[HIGH] = tally.counts[LOW] = 0
    tally.counts[FEWEST_HARD] = tally.counts[FALSE_HARD]


@helper
def _add_gain(tally: Tally, variable: np.uint32, amount: int) -> None:
    gain = tally.gains[variable] = tally.gains[variable] + amount
    is_new = (gain > 0) & (tally.is_listed[variable] == 0)
    tally.good[np.uint64(tally.counts[GOOD])] = variable
    tally.counts[GOOD] += is_new
    tally.is_listed[variable] |= is_new


@helper
def _add_gains(formula: Costed, tally: Tally, clause: np.uint32, amount: int) -> int:
    first, end = formula.packed.starts[clause], formula.packed.starts[clause + np.uint32(1)]
    for at in range(first, end):
        variable = np.uint32(formula.packed.codes[at] >> 1)
        if amount > 0:
            _add_gain(tally, variable, amount)
        else:
            tally.gains[variable] += amount
    return signed(end - first)


@helper
def _note_false(formula: Costed, tally: Tally, clause: np.uint32, step: int) -> int:
    """The clause has become false (`step` 1) or true (-1). Returns the visits made."""
    is_soft = clause >= formula.num_hard
    counts, first = tally.counts, formula.num_hard * is_soft
    end = np.uint64(first + counts[np.uint64(is_soft)] - (step < 0))
    counts[np.uint64(is_soft)] += step
    if step > 0:
        tally.false[end], tally.places[clause] = clause, end
    else:
        last, place = tally.false[end], tally.places[clause]
        tally.false[place], tally.places[last] = last, place
    if is_soft:
        counts[HIGH] += step * (formula.weights[clause] >> SPLIT)
        counts[LOW] += step * (formula.weights[clause] & LOW_BITS)
    return _add_gains(formula, tally, clause, step * tally.weights[clause])


@helper
def add_weight(formula: Costed, tally: Tally, clause: np.uint32, amount: int) -> int:
    """Returns the visits made."""
    tally.weights[clause] += amount
    word = tally.words[clause]
    if word >> 32 == 1:
        _add_gain(tally, np.uint32(word), -amount)
    return _add_gains(formula, tally, clause, amount) if word == 0 else 1


@helper
def flip(formula: Costed, holders: Occurrences, tally: Tally, variable: np.uint32) -> int:
    """Returns the visits made."""
    made = np.uint32(2 * variable + tally.values[variable])
    broken, gain = np.uint32(made ^ 1), tally.gains[variable]
    tally.values[variable] ^= 1
    mark, spare, visits = ONE_TRUE + signed(variable), np.uint32(len(tally.values)), 0
    for clause in holders.clauses[holders.starts[made] : holders.starts[made + 1]]:
        word = tally.words[clause]
        tally.words[clause] = word + mark
        visits += 1
        if word == 0:
            visits += _note_false(formula, tally, clause, -1)
        elif word >> 32 == 1:
            _add_gain(tally, np.uint32(word), tally.weights[clause])
    for clause in holders.clauses[holders.starts[broken] : holders.starts[broken + 1]]:
        word = tally.words[clause] = tally.words[clause] - mark
        visits += 1
        if word == 0:
            visits += _note_false(formula, tally, clause, 1)
        else:
            tally.gains[np.uint32(word) if word >> 32 == 1 else spare] -= tally.weights[clause]
    # Whatever the loops did to this variable's own gain, flipping it back would undo the flip.
    _add_gain(tally, variable, -gain - tally.gains[variable])
    counts = tally.counts
    counts[FLIPS] += 1
    tally.ages[variable] = counts[FLIPS]
    tally.trail[np.uint64(min(counts[TRAIL], len(tally.trail) - 1))] = variable
    counts[TRAIL] += 1
    fewer = counts[FEWEST_HARD] - counts[FALSE_HARD]
    if fewer > 0 or (fewer == 0 and is_cheaper(tally)):
        _keep_best(tally)
    return visits


@helper
def is_cheaper(tally: Tally) -> bool:
    return bool(tally.counts[HIGH] + (tally.counts[LOW] >> SPLIT) < 0)


@helper
def _keep_best(tally: Tally) -> None:
    counts = tally.counts
    if counts[TRAIL] < len(tally.trail):
        for flipped in tally.trail[: counts[TRAIL]]:
            tally.best[flipped] ^= 1
    else:
        for variable in range(len(tally.values)):
            tally.best[variable] = tally.values[variable]
    counts[TRAIL] = counts[HIGH] = counts[LOW] = 0
    counts[FEWEST_HARD] = counts[FALSE_HARD]
