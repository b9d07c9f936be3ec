"""What the walk keeps up to date as it flips variables and changes weights."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.problems.maxsat.packed import LOW_BITS, ONE_TRUE, SPLIT, PackedWcnf
from satswarm.support.arrays import Bytes, Indices, Longs
from satswarm.support.instructions import signed
from satswarm.support.jit import helper, kernel

# The places in `FlipScores.counts`. `HIGH` and `LOW` are the halves of the cost less the best cost.
FALSE_HARD, FALSE_SOFT, GOOD, HIGH, LOW, FEWEST_HARD, TRAIL, FLIPS = _PLACES = range(8)


class FlipScores(NamedTuple):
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


def scores_at(formula: PackedWcnf, values: Bytes, weights: Longs) -> FlipScores:
    variables, clauses = len(values), len(weights)
    scores = FlipScores(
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
    _count(formula, scores)
    return scores


@kernel
def _count(formula: PackedWcnf, scores: FlipScores) -> None:
    codes, starts = formula.packed.codes, formula.packed.starts
    for clause in range(len(scores.words)):
        word = 0
        for code in codes[starts[clause] : starts[clause + 1]]:
            word += (scores.values[code >> 1] != code & 1) * (ONE_TRUE + signed(code >> 1))
        scores.words[clause] = word
        if word == 0:
            _note_false(formula, scores, np.uint32(clause), 1)
        elif word >> 32 == 1:
            scores.gains[np.uint32(word)] -= scores.weights[clause]
    scores.counts[HIGH] = scores.counts[LOW] = 0
    scores.counts[FEWEST_HARD] = scores.counts[FALSE_HARD]


@helper
def _add_gain(scores: FlipScores, variable: np.uint32, amount: int) -> None:
    gain = scores.gains[variable] = scores.gains[variable] + amount
    is_new = (gain > 0) & (scores.is_listed[variable] == 0)
    scores.good[np.uint64(scores.counts[GOOD])] = variable
    scores.counts[GOOD] += is_new
    scores.is_listed[variable] |= is_new


@helper
def _add_gains(formula: PackedWcnf, scores: FlipScores, clause: np.uint32, amount: int) -> int:
    first, end = formula.packed.starts[clause], formula.packed.starts[clause + np.uint32(1)]
    for at in range(first, end):
        variable = np.uint32(formula.packed.codes[at] >> 1)
        if amount > 0:
            _add_gain(scores, variable, amount)
        else:
            scores.gains[variable] += amount
    return signed(end - first)


@helper
def _note_false(formula: PackedWcnf, scores: FlipScores, clause: np.uint32, step: int) -> int:
    """The clause has become false (`step` 1) or true (-1). Returns the visits made."""
    is_soft = clause >= formula.num_hard
    counts, first = scores.counts, formula.num_hard * is_soft
    end = np.uint64(first + counts[np.uint64(is_soft)] - (step < 0))
    counts[np.uint64(is_soft)] += step
    if step > 0:
        scores.false[end], scores.places[clause] = clause, end
    else:
        last, place = scores.false[end], scores.places[clause]
        scores.false[place], scores.places[last] = last, place
    if is_soft:
        counts[HIGH] += step * (formula.weights[clause] >> SPLIT)
        counts[LOW] += step * (formula.weights[clause] & LOW_BITS)
    return _add_gains(formula, scores, clause, step * scores.weights[clause])


@helper
def add_weight(formula: PackedWcnf, scores: FlipScores, clause: np.uint32, amount: int) -> int:
    """Returns the visits made."""
    scores.weights[clause] += amount
    word = scores.words[clause]
    if word >> 32 == 1:
        _add_gain(scores, np.uint32(word), -amount)
    return _add_gains(formula, scores, clause, amount) if word == 0 else 1


@helper
def flip(formula: PackedWcnf, occurs: Occurrences, scores: FlipScores, variable: np.uint32) -> int:
    """Returns the visits made."""
    made = np.uint32(2 * variable + scores.values[variable])
    broken, gain = np.uint32(made ^ 1), scores.gains[variable]
    scores.values[variable] ^= 1
    mark, spare, visits = ONE_TRUE + signed(variable), np.uint32(len(scores.values)), 0
    for clause in occurs.clauses[occurs.starts[made] : occurs.starts[made + 1]]:
        word = scores.words[clause]
        scores.words[clause] = word + mark
        visits += 1
        if word == 0:
            visits += _note_false(formula, scores, clause, -1)
        elif word >> 32 == 1:
            _add_gain(scores, np.uint32(word), scores.weights[clause])
    for clause in occurs.clauses[occurs.starts[broken] : occurs.starts[broken + 1]]:
        word = scores.words[clause] = scores.words[clause] - mark
        visits += 1
        if word == 0:
            visits += _note_false(formula, scores, clause, 1)
        else:
            scores.gains[np.uint32(word) if word >> 32 == 1 else spare] -= scores.weights[clause]
    # Whatever the loops did to this variable's own gain, flipping it back would undo the flip.
    _add_gain(scores, variable, -gain - scores.gains[variable])
    counts = scores.counts
    counts[FLIPS] += 1
    scores.ages[variable] = counts[FLIPS]
    scores.trail[np.uint64(min(counts[TRAIL], len(scores.trail) - 1))] = variable
    counts[TRAIL] += 1
    fewer = counts[FEWEST_HARD] - counts[FALSE_HARD]
    if fewer > 0 or (fewer == 0 and is_cheaper(scores)):
        _keep_best(scores)
    return visits


@helper
def is_cheaper(scores: FlipScores) -> bool:
    return bool(scores.counts[HIGH] + (scores.counts[LOW] >> SPLIT) < 0)


@helper
def _keep_best(scores: FlipScores) -> None:
    counts = scores.counts
    if counts[TRAIL] < len(scores.trail):
        for flipped in scores.trail[: counts[TRAIL]]:
            scores.best[flipped] ^= 1
    else:
        for variable in range(len(scores.values)):
            scores.best[variable] = scores.values[variable]
    counts[TRAIL] = counts[HIGH] = counts[LOW] = 0
    counts[FEWEST_HARD] = counts[FALSE_HARD]
