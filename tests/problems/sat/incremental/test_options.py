"""What `Solver` passes on to CaDiCaL, and what it answers as the named PySAT solver would."""

import copy
import importlib
import itertools
import pickle
import resource
import subprocess
import sys

import numpy as np
import pytest
from formula_helpers import proves_unsatisfiable
from helpers import awkward_clauses, false_count, pigeonhole
from pysat.engines import BooleanEngine, Propagator
from pysat.examples import hitman
from pysat.formula import CNF, CNFPlus, IDPool
from pysat.solvers import Solver as PySat

import satswarm
from satswarm import Formula, InputError, SettingsError, Solver

FAR = 40_000_000


@pytest.fixture
def no_engines(monkeypatch):
    monkeypatch.setattr("satswarm.problems.sat.interleaving.Interleaving", None)


def test_a_minimal_hitting_set_stays_minimal_on_a_hard_formula(monkeypatch):
    hard = [
        [hitman.Atom(abs(x), x > 0) for x in c] for c in satswarm.uniform_formula(200, 840, seed=3)
    ]
    sets = [[f"own {at}", "shared"] for at in range(10)]
    monkeypatch.setattr(hitman, "Solver", Solver)
    with hitman.Hitman(sets, subject_to=hard, solver="cd19", htype="sat") as solver:
        found = [each for each in solver.get() if isinstance(each, str)]
        assert solver.oracle.accum_stats()["conflicts"] > 1000
    assert found == ["shared"] or (len(found) == 10 and "shared" not in found)


@pytest.mark.parametrize("seed", range(150))
def test_no_model_follows_more_of_the_phases(seed):
    """Helper variables must not spoil that."""
    rng, clauses = np.random.default_rng(seed), list(satswarm.uniform_formula(10, 15, seed=seed))
    rows = np.array(list(itertools.product([-1, 1], repeat=10))) * np.arange(1, 11)
    allowed = np.array([not false_count(clauses, row) for row in rows.tolist()])
    solver = Solver(bootstrap_with=Formula.from_clauses(clauses, 10))
    for _ in range(seed % 3):
        solver.add_atmost((literals := rows[rng.integers(1024), 1:]).tolist(), 5)
        allowed &= np.isin(rows, literals).sum(axis=1) <= 5
    for phases in rows[rng.integers(1024, size=3)]:
        solver.set_phases(phases.tolist())
        assert solver.solve() == allowed.any()
        followed, others = solver.get_model() == phases, rows[allowed] == phases
        assert others[(others >= followed).all(axis=1)].tolist() == [followed.tolist()]


def test_a_phase_holds_on_a_variable_that_had_been_eliminated():
    solver = Solver(bootstrap_with=[*([*clause, 100] for clause in pigeonhole(8)), [101, 102]])
    solver.conf_budget(20_000)
    solver.solve_limited([-100])
    for phases in ([101, 102], [-101, 102], [101, -102]):
        solver.set_phases(phases)
        assert solver.solve() and solver.get_model()[-2:] == phases


@pytest.mark.parametrize(
    "prepare",
    [
        lambda solver: solver.set_phases([1]),
        lambda solver: solver.configure({"phase": 0}),
        lambda solver: solver.connect_propagator(BooleanEngine(adaptive=False)),
    ],
)
def test_what_the_engines_cannot_honour_keeps_them_out(no_engines, prepare):
    prepare(solver := Solver(bootstrap_with=pigeonhole(7)))
    assert (solver.solve(), solver.accum_stats()["conflicts"] > 1000) == (False, True)


@pytest.mark.parametrize("phase", [0, 1])
def test_an_option_reaches_cadical(phase):
    solver = Solver(bootstrap_with=[[1, -2, 3], [-1, 2]])
    solver.configure({"phase": phase, "forcephase": 1, "lucky": 0})
    assert solver.solve() and solver.get_model() == [(2 * phase - 1) * v for v in (1, 2, 3)]
    with pytest.raises(NotImplementedError, match="rnd-seed"):
        solver.configure({"rnd-seed": 1})


@pytest.mark.parametrize(
    ("method", "counter"),
    [("conf_budget", "conflicts"), ("dec_budget", "decisions"), ("prop_budget", "propagations")],
)
@pytest.mark.parametrize("budget", [300, 5000])
def test_each_budget_is_met_and_holds_once(method, counter, budget):
    solver = Solver(bootstrap_with=[[*clause, 999] for clause in pigeonhole(12)])
    getattr(solver, method)(budget)
    assert solver.solve_limited([-999]) is None
    assert budget <= solver.accum_stats()[counter] < 1.2 * budget + 1000 * (counter[0] == "p")
    assert solver.solve_limited([999])


@pytest.mark.parametrize("name", [None, "g4", "mc", "gc3", "cd15", "cd19", "cd30", "lgl", "mep"])
def test_it_supports_atmost_as_the_named_solver_does(name):
    (formula := CNFPlus()).append([[1, 2, 3], 1], is_atmost=True)
    ours, theirs = Solver(name), PySat(name or "m22")
    assert ours.supports_atmost() == bool(theirs.supports_atmost())
    if name in ("cd19", "cd30", "mep"):
        ours.activate_atmost(), theirs.activate_atmost()
        assert ours.supports_atmost() and theirs.supports_atmost()
        assert Solver(name, formula, native_card=True).supports_atmost()


@pytest.mark.parametrize("name", [None, "g3", "cd19"])
def test_adding_and_propagating_tell_what_pysat_tells(name):
    told = set()
    for seed in range(200):
        rng = np.random.default_rng(seed)
        ours, theirs = Solver(name), PySat(name or "m22")
        assert ours.append_formula([], False) is theirs.append_formula([], False) is None
        for clause in (clause for clause in awkward_clauses(rng) if 0 < len(clause) < 99):
            told.add(answer := ours.add_clause(clause, no_return=False))
            assert (answer, ours.get_status()) == (
                theirs.add_clause(clause, False),
                theirs.get_status(),
            )
            (holds, implied), expected = (each.propagate(clause[:2]) for each in (ours, theirs))
            assert holds == expected[0]
            assert not holds or set(implied) == set(expected[1])
    assert told == ({True} if name == "cd19" else {True, False})


def test_propagation_hides_helpers_and_outlasts_simplification():
    solver = Solver(bootstrap_with=[[v] for v in range(100, 3000)])
    solver.append_formula([*clause, 99] for clause in pigeonhole(8))
    solver.add_atmost(range(3000, 3010), 2)
    solver.append_formula([[-4000, 3000], [-4000, 3001]])
    solver.configure({"compactint": 1, "compactmin": 1})
    solver.conf_budget(20_000)
    solver.solve_limited([-99])
    holds, implied = solver.propagate([4000])
    assert (holds, sorted(implied)) == (True, [*range(-3009, -3001), 3000, 3001, 4000])
    assert not solver.propagate([4000, 3005])[0]


def test_declared_variables_stay():
    text = "p cnf 4 1\n1 2 0\n"
    for given in (text, satswarm.read_dimacs(text), Formula.from_clauses([[1, 2]], 4)):
        solver = Solver(bootstrap_with=given)
        assert (solver.nof_vars(), len({*map(tuple, solver.enum_models())})) == (4, 12)
    (formula := CNF(from_clauses=[[1, 2]])).nv = 4
    assert [each(bootstrap_with=formula).nof_vars() for each in (Solver, PySat)] == [2, 2]


def test_the_shared_file_with_free_variables(shared):
    assert len(list(Solver(bootstrap_with=shared / "inputs/declared-free.cnf").enum_models())) == 12


def test_a_projection_may_name_a_variable_of_the_assumptions():
    for solver in (Solver(bootstrap_with=[[1, 2]]), PySat(bootstrap_with=[[1, 2]])):
        assert sorted(solver.enum_models([5], [5, 1])) == [[5, -1], [5, 1]]
    with pytest.raises(InputError, match="projection"):
        next(Solver(bootstrap_with=[[1, 2]]).enum_models([5], [6]))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickle.dumps])
def test_a_copy_is_refused(duplicate):
    with pytest.raises(TypeError, match="cannot be copied"):
        duplicate(Solver(bootstrap_with=[[1]]))


def test_new_begins_again_only_after_delete():
    solver = Solver(bootstrap_with=[[1]])
    solver.new("g3", [[-1]])
    assert solver.solve() and solver.get_model() == [1]
    solver.delete()
    solver.new("mc", [[-1]])
    assert (solver.solve(), solver.get_model(), solver.supports_atmost()) == (True, [-1], True)


@pytest.mark.parametrize("name", ["cd30", "g3"])
def test_a_pool_is_kept_in_step_as_in_pysat(name):
    def outcome(kind):
        solver = kind(name, [[1, 2]], sync_with=(pool := IDPool()))
        first = pool.id("a")
        solver.add_clause([9])
        return first, solver.solve(), pool.id("b"), solver.solve(), len(solver.get_model())

    assert outcome(Solver) == outcome(PySat)


@pytest.mark.parametrize("gap", [1, 1_000_000])
def test_a_proof_holds_for_the_clauses_of_several_calls(gap):
    def spread(literals):
        return [x * gap for x in literals]

    clauses = pigeonhole(5)
    with Solver(bootstrap_with=map(spread, clauses[1:]), with_proof=True) as solver:
        assert solver.solve() and solver.get_proof() is not None
        solver.add_clause(spread(clauses[0]))
        assert not solver.solve()
        lines = [
            [w if w == "d" else str(int(w) // gap) for w in line.split()]
            for line in solver.get_proof()
        ]
        with pytest.raises(NotImplementedError, match="hidden clauses"):
            solver.add_atmost([1, 2], 1)
    assert proves_unsatisfiable(clauses, "".join(" ".join(line) + "\n" for line in lines))
    assert Solver(bootstrap_with=clauses).get_proof() is None


class NoNeighbours(Propagator):
    """It only checks models: no two variables with adjacent numbers are true."""

    def __init__(self):
        super().__init__()
        self.clause, self.heard = [], set()

    def on_assignment(self, lit, fixed=False):
        self.heard.add(abs(lit))

    def check_model(self, model):
        self.clause = next(([-x, -x - 1] for x in model if x > 0 and x + 1 in model), [])
        return not self.clause

    def add_clause(self):
        clause, self.clause = self.clause, []
        return clause


@pytest.mark.parametrize("first", [20, FAR])
def test_a_propagator_works_in_the_users_numbers(first):
    variables, solver = list(range(first, first + 8)), Solver()
    solver.add_atmost(range(1, 10), 3)  # Its helpers take the numbers from 10 on.
    with pytest.raises(SettingsError, match="no propagator"):
        solver.observe(1)
    solver.connect_propagator(propagator := NoNeighbours())
    for variable in variables:
        solver.observe(variable)
    assert solver.propagator_active()
    assert len(list(solver.enum_models(projection=variables))) == 55
    assert propagator.heard == set(variables)
    solver.disconnect_propagator()
    with pytest.raises(SettingsError, match="no propagator"):
        solver.propagator_active()


def test_pysats_own_engine_propagates_and_gives_reasons():
    weights = {v: v - 19 for v in range(20, 28)}
    solver, engine = Solver(), BooleanEngine([("linear", [list(weights), 11, weights])])
    solver.add_xor_clause(range(1, 9))
    solver.add_xor_clause(weights)
    solver.connect_propagator(engine)
    engine.setup_observe(solver)
    subsets = (each for size in (1, 3, 5, 7) for each in itertools.combinations(range(1, 9), size))
    assert len(list(solver.enum_models(projection=weights))) == sum(sum(s) <= 11 for s in subsets)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
def test_sparse_numbers_take_no_memory():
    program = f"""if True:
        import satswarm
        solver = satswarm.Solver()
        for variable in range(100_000, {FAR} + 1, 100_000):
            solver.add_clause([variable])
        print(solver.solve(), solver.solve([-{FAR}]), solver.get_core(), solver.nof_vars())
        print(list(solver.enum_models([7], projection=[{FAR}, 7])))
        solver.solve()
        try:
            solver.get_model()
        except satswarm.InputError as error:
            print("GB of memory" in str(error))
    """

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, preexec_fn=limit
    )
    assert done.stdout.splitlines() == [f"True False [-{FAR}] {FAR}", f"[[{FAR}, 7]]", "True"]


def test_the_engines_wait_longer_after_many_refutations(monkeypatch):
    hopes, interleaving = [], importlib.import_module("satswarm.problems.sat.interleaving")
    real = interleaving.Interleaving
    monkeypatch.setattr(interleaving, "Interleaving", lambda *a: hopes.append(a[-1]) or real(*a))
    solver = Solver(bootstrap_with=[[*clause, 999] for clause in pigeonhole(12)])
    for refutations in (0, 20):
        assert not any(solver.solve([5, -5]) for _ in range(refutations))
        solver.conf_budget(1100)
        solver.solve_limited([-999])
    assert hopes[0] == 1 > 10 * hopes[1]
