"""Structured formulas that several engines are tested on."""

import itertools
from itertools import product

import numpy as np
from pysat.card import CardEnc
from pysat.formula import IDPool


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


def binary_csp(seed, choices, options, constraints, tightness):
    """Xu and Li's model RB in the direct encoding, with option 0 of every choice kept allowed."""
    rng = np.random.default_rng(seed)
    names = np.arange(1, choices * options + 1).reshape(choices, options).tolist()
    clauses = names + [[-a, -b] for own in names for a, b in itertools.combinations(own, 2)]
    for _ in range(constraints):
        one, other = rng.choice(choices, 2, replace=False)
        pairs = list(itertools.product(names[one], names[other]))[1:]
        clauses += [[-a, -b] for a, b in pairs if rng.random() < tightness]
    return clauses


def parity_clauses(variables, is_odd):
    signs = itertools.product((1, -1), repeat=len(variables))
    return [(variables * np.array(own)).tolist() for own in signs if own.count(-1) % 2 != is_odd]


def noisy_parities(seed, bits, samples, errors):
    """Each sum of some hidden bits, through a chain of helpers, is given; a few may be wrong."""
    rng, pool = np.random.default_rng(seed), IDPool(bits + samples + 1)
    hidden, wrong = rng.integers(2, size=bits), rng.choice(samples, errors, replace=False)
    clauses = []
    for sample in range(samples):
        terms = rng.choice(bits, bits // 2, replace=False)
        total = bits + sample + 1
        for term in terms[:-1].tolist():
            clauses += parity_clauses([total, term + 1, total := pool.id()], False)
        clauses += parity_clauses(
            [total, terms[-1] + 1], (hidden[terms].sum() + (sample in wrong)) % 2
        )
    flags = list(range(bits + 1, bits + samples + 1))
    return clauses + CardEnc.atmost(flags, errors, vpool=pool).clauses
