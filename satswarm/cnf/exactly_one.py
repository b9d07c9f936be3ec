"""Find the choices in a formula: sets of literals of which exactly one is true.

A colouring has one for each node. Most encodings of a problem with finite domains have them.
"""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed, occurrences
from satswarm.support.arrays import Bools, Floats, Indices, Longs
from satswarm.support.jit import helper, kernel

_MOST_OPTIONS = 1000
_LEAST_COVER = 0.8


class Choices(NamedTuple):
    """`options` has a clause for each choice, and no variable stands in two of them.

    `rest` holds the clauses that can still be false once exactly one option of each is true.
    """

    options: Packed
    rest: Packed


def find_choices(packed: Packed) -> Choices | None:
    """None unless the choices cover most of the variables. `packed` must be clean."""
    if not (packed.lengths == 2).any():
        return None
    codes, starts, count = packed
    is_choice = np.zeros(packed.num_clauses, bool)
    _mark_choices(codes, starts, occurrences(packed), np.zeros(2 * count, np.uint32), is_choice)
    options = packed.select(is_choice)
    needed = _LEAST_COVER * np.count_nonzero(np.bincount(codes >> 1))
    covered = int(np.count_nonzero(np.bincount(options.codes >> 1)))
    if needed <= covered < len(options.codes):
        is_choice[is_choice] = _disjoint(options)
        options = packed.select(is_choice)
    if min(covered, len(options.codes)) < needed:
        return None
    choice_of = np.full(2 * count, -1)
    choice_of[options.codes ^ 1] = np.repeat(np.arange(options.num_clauses), options.lengths)
    first, last = choice_of[codes[starts[:-1]]], choice_of[codes[starts[1:] - 1]]
    is_exclusion = (packed.lengths == 2) & (first == last) & (first >= 0)
    return Choices(options, packed.select(~is_choice & ~is_exclusion))


@kernel
def _mark_choices(
    codes: Indices, starts: Indices, occurs: Occurrences, marks: Indices, is_choice: Bools
) -> None:
    """A clause is a choice when a binary clause forbids each pair of its literals, or when they
    stand in no other clause, so that a second true one could never help.
    """
    for clause in range(len(is_choice)):
        members = codes[starts[clause] : starts[clause + 1]]
        if not 3 <= len(members) <= _MOST_OPTIONS:
            continue
        alone = exclusive = True
        for code in members:
            alone &= occurs.starts[code] + 1 == occurs.starts[code + 1]
            marks[code ^ 1] = clause + 1
        for code in members:
            if alone or not exclusive:
                break
            excluded = 0
            for other in occurs.clauses[occurs.starts[code ^ 1] : occurs.starts[(code ^ 1) + 1]]:
                at = starts[other]
                if at + 2 == starts[other + 1]:
                    excluded += marks[codes[at]] == marks[codes[at + 1]]
            exclusive = excluded == len(members) - 1
        is_choice[clause] = exclusive


def _disjoint(choices: Packed) -> Bools:
    """Which to keep of choices that overlap, as a Latin square's cells, rows and columns do.

    Taken in any fixed order, they would leave gaps. So the next is always the one that overlaps
    least with those still open, which makes it lie beside the ones already kept.
    """
    by_variable = choices._replace(codes=choices.codes & ~np.uint32(1))
    degrees = np.bincount(by_variable.codes)[by_variable.codes]
    overlaps = np.add.reduceat(degrees, choices.starts[:-1])
    kept, tree = np.zeros(choices.num_clauses, bool), np.full(2 * choices.num_clauses, np.inf)
    _keep_greedily(by_variable, occurrences(by_variable), overlaps, tree, kept)
    return kept


@helper
def _rate(choices: Packed, overlaps: Longs, tree: Floats, choice: int | np.int64) -> None:
    """`tree` is a tournament: each choice has a leaf, and each other node its children's least."""
    node, size = len(overlaps) + choice, choices.starts[choice + 1] - choices.starts[choice]
    tree[node] = overlaps[choice] / size if overlaps[choice] else np.inf
    while node > 1:
        node >>= 1
        tree[node] = min(tree[2 * node], tree[2 * node + 1])


@kernel
def _keep_greedily(
    choices: Packed, occurs: Occurrences, overlaps: Longs, tree: Floats, kept: Bools
) -> None:
    """`overlaps` sums the open choices of each of a choice's variables, and is 0 once it closes."""
    codes, starts, count = choices.codes, choices.starts, len(kept)
    for choice in range(count):
        _rate(choices, overlaps, tree, choice)
    while tree[1] < np.inf:
        node = 1
        while node < count:
            node = 2 * node + (tree[2 * node] > tree[node])
        kept[node - count] = True
        for taken in codes[starts[node - count] : starts[node - count + 1]]:
            for closed in occurs.clauses[occurs.starts[taken] : occurs.starts[taken + 1]]:
                if not overlaps[closed]:
                    continue
                overlaps[closed] = 0
                _rate(choices, overlaps, tree, np.int64(closed))
                for code in codes[starts[closed] : starts[closed + 1]]:
                    for other in occurs.clauses[occurs.starts[code] : occurs.starts[code + 1]]:
                        if overlaps[other]:
                            overlaps[other] -= 1
                            _rate(choices, overlaps, tree, np.int64(other))
