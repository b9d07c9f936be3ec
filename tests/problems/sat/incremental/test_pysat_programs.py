"""PySAT's example programs and CPMpy give the same answers on `satswarm.Solver` as on PySAT's."""

import importlib
import itertools
import pkgutil
import runpy

import numpy as np
import pysat.examples
import pysat.pb
import pysat.solvers
import pytest
from pysat.card import EncType
from pysat.examples import (
    bbscan,
    bica,
    fm,
    hitman,
    lbx,
    lsu,
    mcsls,
    models,
    musx,
    optux,
    primer,
    rc2,
)
from pysat.examples.genhard import PHP
from pysat.formula import CNF, CNFPlus, Formula, WCNFPlus

import satswarm

PROGRAMS = bbscan, bica, fm, hitman, lbx, lsu, mcsls, models, musx, optux, primer, rc2
NAMES = "g3", "m22", "cd19"
NATIVE_NAMES = "mc", "gc4", "cd19"


class Counted(satswarm.Solver):
    questions = 0

    def _ask(self, *arguments):
        Counted.questions += 1
        return super()._ask(*arguments)


@pytest.fixture(params=["easy", "hard"])
def same_answers(request, monkeypatch):
    """Runs a program on both. Where every question is hard, the engines join in at once."""

    def compare(program, seeds=range(3)):
        theirs = list(map(program, seeds))
        for module in (*PROGRAMS, pysat.solvers):
            monkeypatch.setattr(module, "Solver", Counted)
        if request.param == "hard":
            monkeypatch.setattr("satswarm.problems.sat.incremental.oracle._EASY_CONFLICTS", 1)
            monkeypatch.setattr("satswarm.problems.sat.interleaving._HEAD_START", -1e7)
        before = Counted.questions
        assert list(map(program, seeds)) == theirs
        assert Counted.questions > before
        assert any(theirs)

    return compare


def cnf(seed, variables=9, clauses=22):
    return CNF(from_clauses=list(satswarm.uniform_formula(variables, clauses, seed=seed)))


def wcnf(seed, weighted=True, atmost=False):
    """Its soft clauses cannot all be true."""
    formula, rng = WCNFPlus(), np.random.default_rng(seed)
    formula.extend(cnf(seed, 7, 10).clauses)
    soft = [*satswarm.uniform_formula(7, 7, k=2, seed=seed), [1], [-1], [2], [3], [-2, -3], [4]]
    for clause in soft:
        formula.append(clause, weight=int(rng.integers(1, 9)) if weighted else 1)
    if atmost:
        formula.append([[1, 2, 3, 4, -5], 2], is_atmost=True)
    return formula


def unordered(sets):
    return sorted(sorted(each, key=repr) for each in sets)


def blocked_in_turn(extractor):
    for mcs in extractor.enumerate():
        extractor.block(mcs)
        yield mcs


def test_every_program_that_takes_a_solver_is_here():
    names = [module.name for module in pkgutil.iter_modules(pysat.examples.__path__)]
    modules = {importlib.import_module(f"pysat.examples.{name}") for name in names}
    takers = {module.__name__.split(".")[-1] for module in modules if hasattr(module, "Solver")}
    assert takers == {"usage", *(module.__name__.split(".")[-1] for module in PROGRAMS)}


def test_usage(monkeypatch, capsys):
    def printed():
        runpy.run_path(f"{pysat.examples.__path__[0]}/usage.py", run_name="__main__")
        lines = capsys.readouterr().out.splitlines()
        first = lines.index("model enumeration + bootstrapping the solver:")
        return first, sorted(lines[first:])  # Until there, any model will do.

    theirs = printed()
    monkeypatch.setattr(pysat.solvers, "Solver", satswarm.Solver)
    assert printed() == theirs


RC2_MODES = [
    {},
    {"trim": 3},
    {"process": 1},
    *({key: True} for key in ("adapt", "exhaust", "minz")),
]


@pytest.mark.parametrize("name", ["g3", "cd19", "cd30", "mc"])
@pytest.mark.parametrize(
    "mode", [*RC2_MODES, {"adapt": True, "exhaust": True, "minz": True}], ids=str
)
@pytest.mark.parametrize("kind", [rc2.RC2, rc2.RC2Stratified])
def test_rc2(same_answers, kind, mode, name):
    def program(seed):
        with kind(wcnf(seed), solver=name, **mode) as solver:
            if kind is rc2.RC2 and "process" not in mode:  # The others harden or drop clauses.
                return [solver.cost for _ in itertools.islice(solver.enumerate(), 4)]
            return solver.compute() and solver.cost

    same_answers(program)


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *((rc2.RC2, {"solver": name}) for name in NATIVE_NAMES),
        (rc2.RC2, {"solver": "g4", "incr": True}),
        *((rc2.RC2Stratified, {"blo": blo}) for blo in ("basic", "div", "cluster", "full")),
    ],
    ids=str,
)
def test_rc2_otherwise(same_answers, kind, mode):
    def program(seed):
        with kind(wcnf(seed, atmost=mode.get("solver") in NATIVE_NAMES), **mode) as solver:
            return solver.compute() and solver.cost

    same_answers(program)


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *itertools.product(["pairwise", "seqcounter", "ladder", "totalizer"], NAMES),
        *itertools.product(["native"], NATIVE_NAMES),
    ],
)
def test_fm(same_answers, encoding, name):
    def program(seed):
        formula = wcnf(seed, atmost=encoding == "native")
        with fm.FM(formula, getattr(EncType, encoding), name, verbose=0) as solver:
            return solver.compute() and solver.cost

    same_answers(program)


@pytest.mark.parametrize(
    ("kind", "mode"),
    [
        *((lsu.LSU, {"solver": name}) for name in NAMES),
        (lsu.LSU, {"incr": True, "expect_interrupt": True}),
        *((lsu.LSUPlus, {"solver": name}) for name in NATIVE_NAMES),
    ],
    ids=str,
)
def test_lsu(same_answers, kind, mode):
    def program(seed):
        with kind(wcnf(seed, False, kind is lsu.LSUPlus), **mode) as solver:
            return solver.solve() and (solver.cost, solver.found_optimum())

    same_answers(program)


@pytest.mark.parametrize("name", ["g3", "m22", "cd19", "mc"])
@pytest.mark.parametrize("mode", [{}, {"use_cld": True}, {"process": 1}], ids=str)
@pytest.mark.parametrize("kind", [lbx.LBX, mcsls.MCSls])
def test_correction_sets(same_answers, kind, mode, name):
    def program(seed):
        formula = wcnf(seed, atmost=name in NATIVE_NAMES and "process" not in mode)
        with kind(formula, solver_name=name, **mode) as extractor:
            return unordered(blocked_in_turn(extractor))

    same_answers(program)


@pytest.mark.parametrize("name", ["g3", "m22", "cd19", "mc"])
def test_musx(same_answers, name):
    def program(seed):
        formula = WCNFPlus()  # It has one minimal unsatisfiable subset.
        for clause in [*PHP(2 + seed).clauses, [40, 41], [-40, 1]]:
            formula.append(clause, weight=1)
        if name in NATIVE_NAMES:
            formula.append([[40, 41], 1], is_atmost=True)
        with musx.MUSX(formula, name, verbosity=0) as extractor:
            return extractor.compute()

    same_answers(program)


OPTUX_MODES = [
    *({key: True} for key in ("adapt", "exhaust", "minz", "nodisj", "trim", "unsorted")),
    *({"solver": name} for name in ("cd19", "mc")),
    {"reduce": 100},
    {"unsorted": True, "dcalls": True},
    *({"unsorted": True, "puresat": name} for name in ("mgh", "lgl", "cd15", "cd19", "cd30")),
]


@pytest.mark.parametrize("mode", OPTUX_MODES, ids=str)
def test_optux(same_answers, mode):
    def program(seed):
        with optux.OptUx(wcnf(seed, atmost="solver" in mode), **mode) as extractor:
            return unordered(extractor.enumerate())

    same_answers(program)


@pytest.mark.parametrize(
    ("kind", "name"),
    [
        *itertools.product(["sorted", "lbx", "mcsls"], ["g3", "cd19", "mc"]),
        *itertools.product(["sat"], ["mgh", "lgl", "cd15", "cd19", "cd30"]),
    ],
)
def test_hitman(same_answers, kind, name):
    def program(seed):
        sets = np.random.default_rng(seed).integers(1, 12, (8, 3)).tolist()
        subject_to = [[hitman.Atom(sets[0][0], False), hitman.Atom(sets[1][0], True)]]
        if name == "mc":
            subject_to.append([[hitman.Atom(each, True) for each in range(1, 7)], 2])
        with hitman.Hitman(sets, subject_to=subject_to, solver=name, htype=kind) as solver:
            return unordered(solver.enumerate())

    same_answers(program)


@pytest.mark.parametrize("rotate", [False, True])
@pytest.mark.parametrize("algorithm", ["enum", "iter", "compl", "chunk", "core", "corechunk"])
def test_bbscan(same_answers, algorithm, rotate):
    def program(seed):
        formula = CNF(from_clauses=[*satswarm.uniform_formula(20, 88, satisfiable=True, seed=seed)])
        with bbscan.BBScan(formula, rotate=rotate) as scanner:
            return sorted(scanner.compute(algorithm, 5) or [])

    same_answers(program)


@pytest.mark.parametrize(
    "mode",
    [{"solver": "m22"}, {"solver": "mgh", "warm": True}, {"solver": "cd19"}, {"solver": "mc"}],
    ids=str,
)
@pytest.mark.parametrize("projection", [[], [5, 2, 3]])
def test_models(same_answers, capsys, mode, projection):
    def program(seed):
        (formula := CNFPlus()).extend(cnf(seed).clauses)
        if mode["solver"] in NATIVE_NAMES:
            formula.append([[1, 2, 3, 4, 5, 6, 7], 4], is_atmost=True)
        models.enumerate_models(formula, -1, projection=projection, **mode)
        return sorted(line for line in capsys.readouterr().out.splitlines() if "time" not in line)

    same_answers(program)


def fresh_cnf(seed):
    Formula.cleanup()  # PySAT numbers the gates of all its formulas from one pool.
    return cnf(seed, 5, 7)


PRIMER_MODES = [
    *({key: True} for key in ("adapt", "exhaust", "minz", "trim", "unsorted")),
    {"implicates": False},
    {"search": "bin"},
    {"solver": "g3"},
    {"unsorted": True, "dcalls": True},
    *({"unsorted": True, "puresat": name} for name in ("mgh", "cd19")),
]


@pytest.mark.parametrize("mode", PRIMER_MODES, ids=str)
def test_primer(same_answers, mode):
    def program(seed):
        with primer.Primer(fresh_cnf(seed), **mode) as primes:
            return unordered(primes.enumerate())

    same_answers(program)


@pytest.mark.parametrize(
    "mode",
    [
        {},
        {"target": "dnf"},
        {"weighted": True},
        {"padapt": True, "oadapt": True, "ominz": True, "oreduce": 100},
        {"punsorted": True, "ppuresat": "cd19", "ounsorted": True, "opuresat": "mgh"},
    ],
    ids=str,
)
def test_bica(same_answers, mode):
    def program(seed):
        with bica.Bica(fresh_cnf(seed), **mode) as minimiser:
            return sorted(
                unordered(minimiser.primes[at - 1] for at in each) for each in minimiser.enumerate()
            )

    same_answers(program)


@pytest.mark.parametrize("back_end", ["pysat", "pysat:minicard", "pysat:cadical195", "rc2"])
def test_cpmpy(same_answers, monkeypatch, back_end):
    import cpmpy as cp

    # CPMpy looks for pypblib before it uses `pysat.pb`, which no longer needs that.
    monkeypatch.setattr("cpmpy.solvers.pysat.CPM_pysat._pb", pysat.pb, raising=False)

    def program(seed):
        weights, gains = np.random.default_rng(seed).integers(1, 30, (2, 7))
        taken, places = cp.boolvar(shape=7), cp.intvar(1, 3, shape=3)
        model = cp.Model(cp.sum(weights * taken) <= 50, cp.sum(taken) >= 3, cp.AllDifferent(places))
        model += taken[0].implies(places[0] > places[1])
        if back_end == "rc2":
            model.maximize(cp.sum(gains * taken))
            return model.solve("rc2") and model.objective_value()
        solver = cp.SolverLookup.get(back_end, model)
        refuted = not solver.solve(assumptions=list(taken)) and bool(solver.get_core())
        return refuted, model.solveAll(back_end)

    same_answers(program)
