"""A first assignment by unit propagation, which follows chains that flips would take long over."""

import numpy as np

from satswarm.cnf.packed import Occurrences
from satswarm.problems.maxsat.packed import PackedWcnf
from satswarm.support.arrays import Bytes, Indices, Ints
from satswarm.support.instructions import signed
from satswarm.support.jit import kernel

_UNSET = 2


def decimate(formula: PackedWcnf, occurs: Occurrences, rng: np.random.Generator) -> Bytes:
    """Satisfy a hard unit clause, or else a soft one, or else set a variable at random."""
    count = formula.packed.num_variables
    values = np.full(count, _UNSET, np.uint8)
    open_counts = formula.packed.lengths.astype(np.int32)
    guesses = (2 * rng.permutation(count) + rng.integers(2, size=count)).astype(np.uint32)
    units = np.empty(len(open_counts), np.uint32)
    _decimate(formula, occurs, guesses, open_counts, units, values)
    return values


@kernel
def _decimate(
    formula: PackedWcnf,
    occurs: Occurrences,
    guesses: Indices,
    open_counts: Ints,
    units: Indices,
    values: Bytes,
) -> None:
    """`units` holds the hard unit clauses, and from the first soft one's place the soft ones."""
    codes, starts, first_soft = formula.packed.codes, formula.packed.starts, formula.num_hard
    hard, soft, guessed = 0, 0, 0
    for clause in range(len(open_counts)):
        if open_counts[clause] == 1:
            units[hard if clause < first_soft else first_soft + soft] = clause
            hard, soft = hard + (clause < first_soft), soft + (clause >= first_soft)
    for turn in range(len(values) + len(open_counts)):
        chosen = -1
        if hard or soft:
            first, size = (0, hard) if hard else (first_soft, soft)
            place = first + (guesses[turn % len(guesses)] * 2654435761 >> 8) % size
            clause, units[place] = units[place], units[first + size - 1]
            hard, soft = (hard - 1, soft) if hard else (hard, soft - 1)
            for code in codes[starts[clause] : starts[clause + 1]]:
                if values[code >> 1] == _UNSET and open_counts[clause] > 0:
                    chosen = signed(code)
        elif guessed < len(guesses):
            chosen = signed(guesses[guessed])
            guessed += 1
        if chosen < 0 or values[chosen >> 1] != _UNSET:
            continue
        values[chosen >> 1] = 1 - (chosen & 1)
        for clause in occurs.clauses[occurs.starts[chosen] : occurs.starts[chosen + 1]]:
            open_counts[clause] = 0
        for clause in occurs.clauses[occurs.starts[chosen ^ 1] : occurs.starts[(chosen ^ 1) + 1]]:
            open_counts[clause] -= 1
            if open_counts[clause] == 1:
                units[hard if clause < first_soft else first_soft + soft] = clause
                hard, soft = hard + (clause < first_soft), soft + (clause >= first_soft)
