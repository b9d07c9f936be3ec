"""`satswarm.Solver`, beside PySAT's solvers and brute force."""

import itertools
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from helpers import false_count, pigeonhole
from pysat.formula import CNF, CNFPlus
from pysat.solvers import Solver as PySat

import satswarm
from satswarm import InputError, Solver


class Table:
    """Every assignment of a few variables, and which of them are still allowed."""

    def __init__(self, count):
        self.rows = np.array(list(itertools.product([False, True], repeat=count)))
        self.allowed = np.ones(len(self.rows), bool)

    def true(self, literals):
        literals = np.array(literals, int)
        return self.rows[:, abs(literals) - 1] == (literals > 0)

    def under(self, assumptions):
        return self.allowed & self.true(assumptions).all(axis=1)


def follow_a_sequence(seed, only_clauses):
    rng, table = np.random.default_rng(seed), Table(7)
    ours, theirs, top = Solver(seed=seed), PySat("cadical195"), 0

    def literals(most):
        nonlocal top
        size, reach = rng.integers(most + 1), min(7, top + 2)
        drawn = (rng.integers(1, reach + 1, size) * rng.choice([-1, 1], size)).tolist()
        top = max([top, *map(abs, drawn)])
        return drawn

    for action in rng.choice(4 if only_clauses else 7, rng.integers(1, 25)):
        if action < 2 and (clause := literals(4)):
            ours.add_clause(clause), theirs.add_clause(clause)
            table.allowed &= table.true(clause).any(axis=1)
        elif action == 2:
            answer = ours.solve(assumptions := literals(3))
            assert answer == table.under(assumptions).any()
            assert not only_clauses or answer == theirs.solve(assumptions)
            if answer:
                assert list(map(abs, ours.get_model())) == list(range(1, top + 1))
                assert table.under(ours.get_model() + assumptions).any()
                assert ours.get_core() is None
            else:
                assert set(core := ours.get_core() or []) <= set(assumptions)
                assert (table.under(core).any(), ours.get_model()) == (False, None)
        elif action == 3 and rng.random() < 0.3:
            assumptions = literals(3)
            expected = {tuple(row[:top]) for row in table.rows[table.under(assumptions)].tolist()}
            models = list(ours.enum_models(assumptions))
            assert sorted(tuple(x > 0 for x in model) for model in models) == sorted(expected)
            table.allowed &= ~table.under(assumptions)
            theirs.append_formula([[-x for x in model] for model in models])
        elif action == 4:
            ours.add_atmost(chosen := literals(7), bound := int(rng.integers(-1, 30)) % 5)
            table.allowed &= table.true(chosen).sum(axis=1) <= bound
        elif action == 5:
            chosen = literals(8)
            ours.add_xor_clause(chosen, is_odd := bool(chosen and rng.integers(2)))
            table.allowed &= table.true(chosen).sum(axis=1) % 2 == is_odd
        elif action == 6:
            weights = rng.integers(-3, 5, len(chosen := literals(5))).tolist()
            ours.add_atmost(chosen, bound := int(rng.integers(-1, 9)), weights)
            table.allowed &= table.true(chosen) @ np.array(weights, int) <= bound
        assert ours.nof_vars() == top


@pytest.mark.parametrize("only_clauses", [True, False])
def test_random_sequences_of_calls(only_clauses):
    for seed in range(1500):
        follow_a_sequence(seed, only_clauses)


def test_random_sequences_when_every_conflict_calls_the_engines(monkeypatch):
    monkeypatch.setattr("satswarm.problems.sat.incremental.oracle._EASY_CONFLICTS", 1)
    monkeypatch.setattr("satswarm.problems.sat.interleaving._HEAD_START", -1e7)
    for seed in range(30):
        rng, clauses = (
            np.random.default_rng(seed),
            list(satswarm.uniform_formula(40, 150, seed=seed)),
        )
        with Solver("g4", clauses, seed=seed) as ours, PySat("minicard", clauses) as theirs:
            for _ in range(5):
                literals = (rng.choice(44, 8, replace=False) + 1) * rng.choice([-1, 1], 8)
                for solver in (ours, theirs):
                    solver.add_atmost(literals[2:].tolist(), 4)
                assumptions = literals[:2].tolist()
                assert ours.solve(assumptions) == theirs.solve(assumptions)
                if ours.get_status():
                    assert theirs.solve(ours.get_model() + assumptions)
                else:
                    assert not theirs.solve(ours.get_core() or [])


def test_the_engines_answer_what_cadical_cannot_and_a_seed_repeats_it():
    formula = satswarm.uniform_formula(1500, 6000, seed=1)
    models = []
    for threads in (1, 2):
        with Solver(bootstrap_with=formula, seed=5, threads=threads) as solver:
            assert solver.solve([1, -2, 3])
            assert solver.accum_stats()["conflicts"] < 50_000
            models.append(solver.get_model())
    assert models[0] == models[1]
    assert (models[0][:3], false_count(formula, models[0])) == ([1, -2, 3], 0)


def test_cnf_plus_and_a_projection():
    formula = CNFPlus()
    formula.extend([[1, 2, 3, 4], [[1, 2, 3, 4], 2]])
    assert len(list(Solver(bootstrap_with=formula).enum_models())) == 4 + 6
    projected = Solver(bootstrap_with=formula).enum_models(projection=[4, 1])
    assert sorted(projected) == [[-4, -1], [-4, 1], [4, -1], [4, 1]]
    assert Solver(bootstrap_with=CNF(from_clauses=[[1], [-1]])).solve() is False


def test_a_stream_may_reuse_one_list():
    def stream(clause):
        for clause[0] in (1, 2, -3):
            yield clause

    assert list(Solver(bootstrap_with=stream([0])).enum_models()) == [[1, 2, -3]]


def test_a_model_outlasts_the_next_clause():
    solver = Solver(bootstrap_with=[[1]])
    assert solver.solve()
    solver.add_clause([-1])
    assert (solver.get_model(), solver.solve(), solver.get_model()) == ([1], False, None)


def test_each_limit_ends_a_hard_question_and_the_solver_goes_on():
    relaxed = [[*clause, 999] for clause in pigeonhole(12)]
    solver = Solver(bootstrap_with=relaxed)
    solver.conf_budget(1500)
    assert solver.solve_limited([-999]) is None
    assert 1500 <= solver.accum_stats()["conflicts"] < 1600
    assert solver.solve_limited([-999], time_limit=0.5) is None
    threading.Timer(0.3, solver.interrupt).start()
    assert solver.solve_limited([-999], expect_interrupt=True) is None
    assert (solver.solve_limited([999]), solver.get_model()) == (None, None)
    solver.clear_interrupt()
    assert solver.solve_limited([999])


def test_ctrl_c_raises_and_the_solver_goes_on():
    satswarm.write_dimacs([[*clause, 999] for clause in pigeonhole(12)], "f.cnf")
    program = """if True:
        import satswarm
        solver = satswarm.Solver(bootstrap_with="f.cnf")
        solver.solve_limited([-999], time_limit=0.3)
        try:
            print(flush=True)
            solver.solve([-999])
        except KeyboardInterrupt:
            print(solver.solve([999]))
    """
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert process.stdout.read() == b"True\n"


@pytest.mark.parametrize("length", [1, 500])
@pytest.mark.parametrize("stray", [0, 2.5, 2.0, "2", None, 10**12, -(2**63), 10**30])
def test_a_bad_clause_is_refused_whole(length, stray):
    solver = Solver(bootstrap_with=[[-1]])
    with pytest.raises(InputError):
        solver.add_clause([*[1] * length, stray])
    with pytest.raises(InputError):
        solver.add_clause(3)
    solver.add_clause([*[1] * length, np.int32(2)])
    assert (solver.solve(), solver.get_model()) == (True, [-1, 2])


def test_what_it_lacks_is_named_and_a_deleted_solver_is_quiet():
    with Solver(bootstrap_with=[[1]]) as solver:
        with pytest.raises(NotImplementedError, match="flip_bits"):
            solver.flip_bits()
        assert {name for name in dir(PySat) if name[0] != "_"} <= set(dir(solver))
    with pytest.raises(TypeError, match="misspelt"):
        Solver(misspelt=True)
    assert [solver.solve(), solver.get_model(), solver.nof_vars(), solver.add_clause([1])] == [
        None
    ] * 4
