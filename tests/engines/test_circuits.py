from itertools import combinations, count, pairwise, product

import numpy as np
import pytest
from formula_helpers import gate, random_circuit
from helpers import false_count, prepared, shares_of
from pysat.solvers import Glucose4

import satswarm
from satswarm.cnf.circuit import BROKEN, as_circuit, evaluate
from satswarm.cnf.formula import signed_literals
from satswarm.cnf.gates import find_gates
from satswarm.cnf.scramble import Renaming, shuffle
from satswarm.engines.walks import circuit as circuit_walk


def multiplier(bits):
    """The product of two numbers, by full adders. The inputs are the first variables."""
    clauses, fresh = [], count(2 * bits + 1)
    columns = [[] for _ in range(2 * bits + 1)]
    for i, j in product(range(bits), repeat=2):
        columns[i + j].append(x := next(fresh))
        clauses += [[x, -(i + 1), -(bits + j + 1)], [-x, i + 1], [-x, bits + j + 1]]
    for column, above in pairwise(columns):
        while len(column) > 2:
            added, total, carry = [column.pop(0) for _ in range(3)], next(fresh), next(fresh)
            clauses += gate(total, added, [0, 1, 1, 0, 1, 0, 0, 1])
            for (x, y), sign in product(combinations(added, 2), (1, -1)):
                clauses.append([sign * x, sign * y, -sign * carry])
            column.append(total)
            above.append(carry)
    return clauses


def renamed(clauses, seed):
    """The scrambled clauses, and the renaming."""
    formula, rng = satswarm.Formula.from_clauses(clauses), np.random.default_rng(seed)
    renaming = Renaming.draw(formula.num_variables, rng)
    return list(shuffle(renaming.apply(formula), rng)[0]), renaming


def gates_of(clauses):
    packed = prepared(clauses).packed
    return find_gates(packed, packed.num_variables)


def test_a_variable_is_a_gate_only_if_every_row_forces_it():
    conjunction, half_of_one = [[3, -1, -2], [-3, 1], [-3, 2]], [[-4, 1], [-4, 3]]
    too_wide = [[8, *range(-7, 0)], *([-8, x] for x in range(1, 8))]
    choice = [[9, -5, -6], [-9, -5, 6], [9, 5, -7], [-9, 5, 7]]
    gates = gates_of([*conjunction, *half_of_one, *too_wide, *choice])
    assert sorted(gates.inputs + 1) == [1, 2, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("seed", range(3))
def test_a_scrambled_multiplier_gives_up_its_inputs_and_their_idle_values(seed):
    clauses, renaming = renamed(multiplier(8), seed)
    assert sorted(gates_of(clauses).inputs + 1) == sorted(abs(renaming.images[:16]))
    values = circuit_walk.controlling_values(prepared(clauses), np.random.default_rng(seed))
    assert not renaming.restore(values.view(bool))[:16].any()


@pytest.mark.parametrize("seed", range(20))
def test_a_circuit_has_a_broken_node_just_when_its_values_leave_a_clause_false(seed):
    rng = np.random.default_rng(seed)
    clauses = random_circuit(seed, 6, 25, seed % 4)
    for last in range(32, 32 + seed % 6):
        clauses += gate(last, [last - 1, int(rng.integers(1, 31))], [0, 1, 1, 0])
    clauses += gate(1, [max(map(max, clauses)), 2], [1, 0, 0, 1]) if seed % 2 else []
    # Every variable must occur.
    clauses, _ = renamed([*clauses, list(range(1, 32))], seed)
    gates = gates_of(clauses)
    whole, merged = as_circuit(gates, False), as_circuit(gates, True)
    for values in rng.integers(2, size=(30, len(gates.inputs)), dtype=np.uint8):
        cells, broken = evaluate(whole, values)
        entries = whole.tables[cells[: len(gates.order)]]
        false = false_count(clauses, signed_literals(entries % BROKEN == 1))
        assert evaluate(merged, values)[1] == broken
        assert (broken == 0) == (false == 0)
        assert broken <= false
    with Glucose4(bootstrap_with=clauses) as solver:
        if solver.solve():
            model = (np.array(solver.get_model()) > 0).view(np.uint8)
            cells, broken = evaluate(whole, model[gates.inputs])
            assert (whole.tables[cells[: len(model)]].tolist(), broken) == (model.tolist(), 0)


def test_a_chain_of_parity_gates_merges_into_one_sum():
    clauses = [c for x in range(1, 10) for c in gate(10 + x, [x, 9 + x], [0, 1, 1, 0])]
    clauses += [[x, x % 10 + 1] for x in range(1, 11)] + [[19]]
    whole, merged = (as_circuit(gates_of(clauses), merge) for merge in (False, True))
    assert len(whole.ends) - len(merged.ends) == 8


@pytest.mark.parametrize("seed", range(8))
def test_the_walk_finds_a_model_and_reports_true_counts_on_the_way(seed):
    clauses, _ = renamed(random_circuit(seed, 12, 60, 80), seed)
    walk = circuit_walk.CircuitWalk(prepared(clauses), 1)
    walk.restart(np.ones((1, 72)))
    for work in (circuit_walk._DELAY + 1, 10_000, 200_000_000):
        walk.run(work)
        model = signed_literals(walk.best_values().view(bool))
        assert walk.fewest == false_count(clauses, model)
    assert satswarm.verify(clauses, model)


def test_a_move_that_sets_off_too_many_changes_leaves_no_trace():
    # Each parity gate reads the last two, so one flip reaches the end by countless paths.
    clauses = [c for x in range(3, 41) for c in gate(x, [x - 1, x - 2], [0, 1, 1, 0])]
    circuit = as_circuit(gates_of([*clauses, [1, 2]]), False)
    before, _ = evaluate(circuit, np.zeros(2, np.uint8))
    cells, losses = before.copy(), np.zeros(2, np.float32)
    scratch = np.empty(80, np.int32), np.ones(1, np.uint64)
    state = circuit_walk._State(cells, np.ones(len(cells), np.float32), losses, *scratch)
    assert circuit_walk._walk(circuit, state, np.ones(1), 0, 1, 2000)[1:3] == (1, 0)
    assert cells.tolist() == before.tolist()
    assert (losses > 0).all()


def test_it_takes_part_only_on_large_circuits_with_few_inputs():
    circuits = multiplier(45), random_circuit(1, 2000, 5000, 0), multiplier(10)
    assert ["circuit walk" in shares_of(renamed(each, 1)[0]) for each in circuits] == [1, 0, 0]
