"""Kinds of formula that the benchmarks need, and that `satswarm generate` does not make."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

import cnfgen
import networkx as nx
import numpy as np

from satswarm import Formula, uniform_formula


def graph_colouring(nodes: int, edges: int, colours: int, seed: int) -> Formula:
    graph = nx.gnm_random_graph(nodes, edges, seed)
    return Formula.from_clauses(list(cnfgen.GraphColoringFormula(graph, colours)))


def hypergraph_colouring(nodes: int, edges: int, seed: int) -> Formula:
    """Each node has one of three colours, and no edge of three nodes has only one."""
    options = np.arange(1, 3 * nodes + 1).reshape(nodes, 3)
    members = np.abs(_rows(uniform_formula(nodes, edges, seed=seed))) - 1
    conflicts = -options[members].transpose(0, 2, 1).reshape(-1, 3)
    return Formula.from_clauses([*_exactly_one(options), *conflicts.tolist()])


def not_all_equal(formula: Iterable[Sequence[int]]) -> Formula:
    """Every clause must have a false literal too."""
    clauses = list(formula)
    return Formula.from_clauses(clauses + [[-literal for literal in each] for each in clauses])


def ramsey_triples(points: int) -> Formula:
    """Two colours for the triples of points, such that every four points have both."""
    triples = itertools.combinations(range(points), 3)
    variable = {triple: number for number, triple in enumerate(triples, 1)}
    fours = itertools.combinations(range(points), 4)
    return not_all_equal([variable[t] for t in itertools.combinations(four, 3)] for four in fours)


def parities(variables: int, equations: int, seed: int) -> Formula:
    """Random equations of three variables each."""
    even_signs = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
    rows = _rows(uniform_formula(variables, equations, seed=seed))
    return Formula.from_clauses((rows[:, None] * even_signs).reshape(-1, 3).tolist())


def with_mixed_signs(variables: int, clauses: int, k: int, seed: int) -> Formula:
    """Uniform but for the clauses of one sign, so it hides two opposite models."""
    rows = _rows(uniform_formula(variables, clauses, k=k, seed=seed))
    return Formula.from_clauses(rows[np.ptp(np.sign(rows), axis=1) > 0].tolist())


def with_mixed_lengths(variables: int, clauses_by_length: Mapping[int, int], seed: int) -> Formula:
    rng = np.random.default_rng(seed)
    parts = (uniform_formula(variables, m, k=k, seed=rng) for k, m in clauses_by_length.items())
    return Formula.from_clauses(itertools.chain(*parts))


def disjoint(parts: Iterable[Formula]) -> Formula:
    """All the parts in one formula, each on variables of its own."""
    clauses, used = [], 0
    for part in parts:
        rows = _rows(part)
        clauses += (rows + used * np.sign(rows)).tolist()
        used += part.num_variables
    return Formula.from_clauses(clauses)


def planted(variables: int, clauses: int, odds: Sequence[float], seed: int) -> Formula:
    """As `planted_formula`, with a literal for each of the `odds`. The model is all true."""
    rng, k = np.random.default_rng(seed), len(odds)
    members = np.abs(_rows(uniform_formula(variables, clauses, k=k, seed=rng)))
    weights = np.array([math.comb(k, true) * each for true, each in enumerate(odds, 1)])
    true_counts = 1 + rng.choice(k, clauses, p=weights / weights.sum())
    is_true = rng.permuted(np.arange(k) < true_counts[:, None], axis=1)
    return Formula.from_clauses(np.where(is_true, members, -members).tolist())


def quasigroup(order: int) -> Formula:
    """The problem QG7: a Latin square in which xx = x and (yx)y = x(yx)."""
    product = np.arange(1, order**3 + 1).reshape(order, order, order)
    lines = np.concatenate([np.moveaxis(product, axis, 2).reshape(-1, order) for axis in range(3)])
    clauses = _exactly_one(lines) + [[product[x, x, x]] for x in range(order)]
    for x, y, yx, both in itertools.product(range(order), repeat=4):
        inner, left, right = product[y, x, yx], product[yx, y, both], product[x, yx, both]
        clauses += [[-inner, -left, right], [-inner, left, -right]]
    return Formula.from_clauses(clauses)


def factoring(product: int, bits: int) -> Formula:
    """A circuit that multiplies two numbers of so many bits, with its output fixed."""
    clauses: list[list[int]] = []
    unused = itertools.count(2 * bits + 1)

    def both(a: int, b: int) -> int:
        clauses.extend([[-(out := next(unused)), a], [-out, b], [out, -a, -b]])
        return out

    def one_of(a: int, b: int) -> int:
        clauses.extend([[-(out := next(unused)), a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]])
        return out

    columns: list[list[int]] = [[] for _ in range(2 * bits + 1)]
    for left, right in itertools.product(range(bits), repeat=2):
        columns[left + right].append(both(1 + left, 1 + bits + right))
    for place, column in enumerate(columns[:-1]):
        while len(column) > 1:
            a, b = column.pop(0), column.pop(0)
            total, carry = one_of(a, b), both(a, b)
            if column:
                c = column.pop(0)
                carry, total = -both(-carry, -both(total, c)), one_of(total, c)
            column.append(total)
            columns[place + 1].append(carry)
        clauses.append([column[0] if product >> place & 1 else -column[0]])
    return Formula.from_clauses(clauses)


def all_interval_series(notes: int) -> Formula:
    """An order of the notes in which the steps from one to the next all differ in size."""
    order = np.arange(1, notes**2 + 1).reshape(notes, notes)
    steps = notes**2 + np.arange(1, (notes - 1) ** 2 + 1).reshape(notes - 1, notes - 1)
    links = [
        [-order[at, one], -order[at + 1, other], steps[at, abs(one - other) - 1]]
        for at in range(notes - 1)
        for one, other in itertools.permutations(range(notes), 2)
    ]
    permutations = (_exactly_one(lines) for lines in (order, order.T, steps, steps.T))
    return Formula.from_clauses(itertools.chain(links, *permutations))


def _rows(formula: Formula) -> np.ndarray:
    return formula.literals.reshape(formula.num_clauses, -1)


def _exactly_one(choices: np.ndarray) -> list[list[int]]:
    pairs = (pair for options in choices.tolist() for pair in itertools.combinations(options, 2))
    return [*choices.tolist(), *([-one, -other] for one, other in pairs)]
