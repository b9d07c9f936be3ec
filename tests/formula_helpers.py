"""Structured formulas that several engines are tested on."""

from itertools import product

import numpy as np


def gate(output, inputs, table):
    """A clause for each row, so the gate's table can be anything."""
    return [
        [*(-x if bit else x for x, bit in zip(inputs, row, strict=True)), output * (2 * value - 1)]
        for row, value in zip(product((0, 1), repeat=len(inputs)), table, strict=True)
    ]


def random_circuit(seed, inputs, gates, demands):
    """Clauses that hold under one drawn input: the gates', and long ones about any variables."""
    rng = np.random.default_rng(seed)
    values, clauses = rng.integers(2, size=inputs).tolist(), []
    for output in range(inputs + 1, inputs + gates + 1):
        sources = (rng.choice(output - 1, rng.integers(2, 4), replace=False) + 1).tolist()
        table = rng.permutation([0, 1] * (1 << len(sources) - 1)).tolist()
        clauses += gate(output, sources, table)
        values.append(table[int("".join(str(values[x - 1]) for x in sources), 2)])
    for _ in range(demands):
        members = (rng.choice(len(values), rng.integers(2, 9), replace=False) + 1).tolist()
        clause = [x * int(rng.choice([-1, 1])) for x in members]
        clauses.append([members[0] * (2 * values[members[0] - 1] - 1), *clause[1:]])
    return clauses


def van_der_waerden(length, trues, falses):
    """No `trues` true numbers, and no `falses` false ones, are evenly spaced."""
    return [
        [sign * (first + gap * step) for step in range(count)]
        for sign, count in ((-1, trues), (1, falses))
        for gap in range(1, length)
        for first in range(1, length - gap * (count - 1) + 1)
    ]


def propagates_to_conflict(clauses, assumed):
    true = set(assumed)
    while True:
        before = len(true)
        for clause in clauses:
            left = {literal for literal in clause if -literal not in true}
            if not left:
                return True
            if len(left) == 1:
                true |= left
        if len(true) == before:
            return False


def proves_unsatisfiable(clauses, proof):
    """A plain forward check that each lemma follows by unit propagation."""
    known = [set(clause) for clause in clauses]
    for line in proof.splitlines():
        lemma = set(map(int, line.removeprefix("d").split()[:-1]))
        if line.startswith("d"):
            if len(lemma) > 1:  # Checkers keep units.
                known.remove(lemma)
        elif not propagates_to_conflict(known, {-literal for literal in lemma}):
            return False
        elif not lemma:
            return True
        else:
            known.append(lemma)
    return False
