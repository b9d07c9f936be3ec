"""The false clauses and the break counts, as the list-based walks keep them."""

from typing import NamedTuple

import numpy as np

from satswarm.cnf.packed import Occurrences, Packed
from satswarm.support.arrays import Bytes, Indices, Ints, Longs, Words
from satswarm.support.jit import helper, kernel

ONE_TRUE = np.uint64(1 << 32)


class Scores(NamedTuple):
    """A clause's word counts its true literals in the high half, and XORs their variables in the
    low half, which thus names the variable when only one is true.

    `breaks[v]` counts the clauses in which `v` is critical: it alone makes them true. Its length is
    a power of two, so any word, masked, indexes it, and updates need no branch. `false[:size[0]]`
    lists the false clauses, and `place` gives each one's index there. `freed` is scratch.
    """

    words: Words
    breaks: Ints
    false: Indices
    place: Indices
    freed: Indices
    size: Longs


def new_scores(packed: Packed) -> Scores:
    false, place, freed = np.empty((3, packed.num_clauses + 1), np.uint32)
    breaks = np.empty(1 << packed.num_variables.bit_length(), np.int32)
    words = np.empty(packed.num_clauses, np.uint64)
    return Scores(words, breaks, false, place, freed, np.zeros(1, np.int64))


@kernel
def recount(codes: Indices, starts: Indices, values: Bytes, scores: Scores) -> None:
    scores.breaks[:] = 0
    size = 0
    for clause in range(len(scores.words)):
        word = np.uint64(0)
        for code in codes[starts[clause] : starts[clause + 1]]:
            true = np.uint64(values[code >> 1] ^ (code & 1))
            word = (word + true * ONE_TRUE) ^ (true * np.uint64(code >> 1))
        scores.words[clause] = word
        add_break(scores.breaks, word, 1)
        scores.false[size], scores.place[clause] = clause, size
        size += word == 0
    scores.size[0] = size


def recount_losses(packed: Packed, values: Bytes, scores: Scores) -> None:
    """Like `recount`, but `breaks[v]` is then the break count less the make count."""
    recount(packed.codes, packed.starts, values, scores)
    in_false = packed.codes[np.repeat(scores.words == 0, packed.lengths)]
    scores.breaks[:] -= np.bincount(in_false >> 1, minlength=len(scores.breaks))


@helper
def add_break(breaks: Ints, word: np.uint64, amount: int) -> None:
    """Add `amount` to the count of a clause's critical variable, if it has one."""
    breaks[word & np.uint64(len(breaks) - 1)] += amount * (word >> np.uint64(32) == 1)


@helper
def drop_false(scores: Scores, clause: int, size: int) -> int:
    """Take `clause` off the list of `size` false clauses. Returns the new size."""
    last, place = scores.false[np.uint64(size - 1)], scores.place[clause]
    scores.false[place], scores.place[last] = last, place
    return size - 1


@helper
def make_true(
    occurs: Occurrences, scores: Scores, code: int | np.uint32, size: int
) -> tuple[int, int]:
    """Count a false literal as true. Returns the number of false clauses, and of those visited.

    The loops have no branches: each writes first, then decides whether that counted.
    """
    words, breaks, variable = scores.words, scores.breaks, np.uint64(code >> 1)
    gaining = occurs.clauses[occurs.starts[code] : occurs.starts[code + 1]]
    count = np.uint64(0)
    for clause in gaining:
        word = words[clause]
        words[clause] = (word + ONE_TRUE) ^ variable
        add_break(breaks, word, -1)
        scores.freed[count] = clause
        count += np.uint64(word == 0)
    breaks[variable] = count
    for clause in scores.freed[:count]:
        size = drop_false(scores, clause, size)

    losing = occurs.clauses[occurs.starts[code ^ 1] : occurs.starts[(code ^ 1) + 1]]
    for clause in losing:
        word = (words[clause] - ONE_TRUE) ^ variable
        words[clause] = word
        add_break(breaks, word, 1)
        scores.false[np.uint64(size)], scores.place[clause] = clause, size
        size += word == 0
    return size, len(gaining) + len(losing)


@helper
def charge(packed: Packed, losses: Ints, clause: int, amount: int) -> None:
    for code in packed.codes[packed.starts[clause] : packed.starts[clause + 1]]:
        losses[code >> 1] += amount


@helper
def flip_weighted(
    packed: Packed, occurs: Occurrences, scores: Scores, weights: Ints, code: np.uint32, size: int
) -> tuple[int, int]:
    """`make_true`, where `breaks[v]` is the net weight that flipping `v` makes false."""
    words, losses, variable = scores.words, scores.breaks, np.uint64(code >> 1)
    loss = losses[variable]
    gaining = occurs.clauses[occurs.starts[code] : occurs.starts[code + 1]]
    for clause in gaining:
        word = words[clause]
        words[clause] = (word + ONE_TRUE) ^ variable
        if word == 0:
            size = drop_false(scores, clause, size)
            charge(packed, losses, clause, weights[clause])
        else:
            add_break(losses, word, -weights[clause])
    losing = occurs.clauses[occurs.starts[code ^ 1] : occurs.starts[(code ^ 1) + 1]]
    for clause in losing:
        word = (words[clause] - ONE_TRUE) ^ variable
        words[clause] = word
        if word == 0:
            scores.false[np.uint64(size)], scores.place[clause] = clause, size
            size += 1
            charge(packed, losses, clause, -weights[clause])
        else:
            add_break(losses, word, weights[clause])
    losses[variable] = -loss
    return size, len(gaining) + len(losing)
