"""Simplification that keeps the optimum. The SAT rules do not, as they may drop a soft clause."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Packed
from satswarm.cnf.simplify import clean, propagate
from satswarm.cnf.simplify.cleaning import FALSE, TRUE, unchanged
from satswarm.cnf.simplify.reduction import Reduction, definitions
from satswarm.problems.maxsat.packed import PackedWcnf, joined
from satswarm.problems.maxsat.weights import exact_sum
from satswarm.support.arrays import Ints, Longs

_MOST_ROUNDS = 8
# Another round is not worth a pass over the formula after one that settled a smaller share.
_LEAST_SETTLED = 0.01
# Nor is a pass over so many literals worth it to settle one variable.
_LITERALS_WORTH_A_VARIABLE = 10_000
_PROBING_VISITS_PER_LITERAL = 30
_MOST_PROBING_VISITS = 10_000_000
# Sums of weights up to here are exact as floats.
_EXACT_SUM = 1 << 53


class Simplified(NamedTuple):
    """`formula` is clean, has no empty or weightless clause, and numbers only its own variables.

    An assignment of it that satisfies the hard clauses costs `floor` more once the `reduction` has
    restored it, and its optimum restores to the original's.
    """

    formula: PackedWcnf
    floor: int
    reduction: Reduction


def simplified(original: PackedWcnf, fully: bool, should_stop: Callable[[], bool]) -> Simplified:
    """Unit propagation must not refute the hard clauses. Unless `fully`, it is only cleaned."""
    same = unchanged(original.packed.num_variables)
    (formula, floor), removed = _substituted(original, same), []
    for _ in range(_MOST_ROUNDS if fully else 0):
        if should_stop():
            break
        before = len(formula.packed.codes)
        for rule in (_implied, _dominant):
            replacements = rule(formula)
            settled = np.count_nonzero(replacements != same) / 2
            if settled * _LITERALS_WORTH_A_VARIABLE > before and not should_stop():
                formula, lost = _substituted(formula, replacements)
                floor += lost
                removed.append(definitions(replacements))
        if len(formula.packed.codes) >= (1 - _LEAST_SETTLED) * before:
            break
    reduction = Reduction(formula.packed, removed)
    return Simplified(formula._replace(packed=reduction.packed), floor, reduction)


def _substituted(formula: PackedWcnf, replacements: Ints) -> tuple[PackedWcnf, int]:
    """With the weight of the soft clauses that have become empty."""
    hard = clean(formula.packed.select(formula.is_hard), replacements)
    soft = formula.select(formula.weights > 0)
    packed, origins = _clean_each(soft.packed, replacements)
    weights, is_empty = soft.weights[origins], packed.lengths == 0
    return joined(hard, packed.select(~is_empty), weights[~is_empty]), exact_sum(weights[is_empty])


def _clean_each(packed: Packed, replacements: Ints) -> tuple[Packed, Longs]:
    """`clean`, but twins both stay, and the place from which each clause came is given too.

    For that, each clause is lent a last literal of its own.
    """
    count, marked = packed.num_variables, packed.relaxed()
    lent = unchanged(marked.num_variables)[2 * count :]
    codes, starts, _ = clean(marked, np.concatenate([replacements, lent]))
    is_lent = codes >= 2 * count
    starts = np.subtract(starts, np.arange(len(starts), dtype=np.uint32))
    return Packed(codes[~is_lent], starts, count), (codes[is_lent] >> 1).astype(np.int64) - count


def _implied(formula: PackedWcnf) -> Ints:
    """The fixed and the equivalent literals that follow from the hard clauses.

    A contradiction goes unreported, as only unit propagation's can be confirmed without a search.
    """
    hard = formula.packed.select(formula.is_hard)
    if (hard.lengths <= 2).any():
        budget = min(_PROBING_VISITS_PER_LITERAL * len(hard.codes), _MOST_PROBING_VISITS)
        for visits in (budget, 0):
            replacements = propagate(hard, visits)
            if replacements is not None and clean(hard, replacements).lengths.all():
                return replacements
    return unchanged(hard.num_variables)


def _dominant(formula: PackedWcnf) -> Ints:
    """Literals whose unit clauses outweigh all that speaks against them, with nothing hard."""
    codes, lengths = formula.packed.codes, formula.packed.lengths
    size = 2 * formula.packed.num_variables
    weights = np.where(formula.is_hard, np.inf, formula.weights)
    against = np.bincount(codes ^ 1, np.repeat(weights, lengths), size)
    is_unit = (lengths == 1) & ~formula.is_hard & (exact_sum(formula.weights) < _EXACT_SUM)
    in_favour = np.bincount(codes[formula.packed.starts[:-1][is_unit]], weights[is_unit], size)
    wins = (in_favour >= against) & (np.bincount(codes, minlength=size) > 0)
    wins[1::2] &= ~wins[::2]
    replacements, winners = unchanged(size // 2), np.flatnonzero(wins)
    replacements[winners], replacements[winners ^ 1] = TRUE, FALSE
    return replacements
