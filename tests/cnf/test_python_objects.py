import array
import collections
import gzip
import io
import itertools
import tempfile
import types
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from helpers import false_count, is_satisfiable
from hypothesis import given
from hypothesis import strategies as st
from pysat import formula as pysat
from pysat.formula import CNF, WCNF, Atom
from pysat.solvers import Solver

import satswarm
from satswarm import InputError
from satswarm.cnf.dimacs import as_formula

CLAUSES = [[1, -2], [2, 3]]
TEXT = "p cnf 3 2\n1 -2 0\n2 3 0\n"
TAKERS = [
    satswarm.solve,
    satswarm.UniSAT,
    lambda formula: satswarm.verify(formula, [1]),
    lambda formula: satswarm.write_dimacs(formula, io.StringIO()),
]
MEANINGS = {
    "And": lambda *values: all(values),
    "Or": lambda *values: any(values),
    "XOr": lambda *values: sum(values) % 2 == 1,
    "Equals": lambda *values: len(set(values)) == 1,
    "Neg": lambda value: not value,
    "Implies": lambda left, right: right or not left,
    "ITE": lambda condition, then, otherwise: then if condition else otherwise,
}


class Stream:
    def __iter__(self):
        return iter(CLAUSES)


@pytest.fixture(autouse=True)
def fresh_pool():
    pysat.Formula.cleanup()


@pytest.mark.parametrize(
    "make",
    [
        lambda: tuple(map(tuple, CLAUSES)),
        lambda: {frozenset(clause) for clause in CLAUSES},
        lambda: (iter(clause) for clause in CLAUSES),
        lambda: np.array(CLAUSES, np.int8),
        lambda: collections.deque([array.array("i", [1, -2]), range(2, 4)]),
        lambda: dict(enumerate(CLAUSES)).values(),
        Stream,
        lambda: CNF(from_clauses=CLAUSES),
        lambda: TEXT,
        lambda: bytearray(TEXT.encode()),
        lambda: io.StringIO(TEXT),
        lambda: io.BytesIO(gzip.compress(TEXT.encode())),
    ],
)
def test_each_accepted_type_gives_the_same_clauses(make):
    assert sorted(map(sorted, as_formula(make()))) == [[-2, 1], [2, 3]]


@pytest.mark.parametrize("mode", ["w+", "w+b"])
def test_an_open_file_is_read_as_dimacs(mode):
    text = "p cnf 1 2\n1 0\n-1 0\n"
    with tempfile.NamedTemporaryFile(mode) as file:
        file.write(text.encode() if "b" in mode else text)
        file.seek(0)
        assert satswarm.solve(file).status == "unsat"
    with pytest.raises(InputError, match="closed file"):
        satswarm.solve(file)


def test_a_packed_file_opened_as_text_is_refused():
    satswarm.write_dimacs(CLAUSES, "f.gz")
    with Path("f.gz").open(encoding="utf-8") as file, pytest.raises(InputError, match="binary"):
        satswarm.solve(file)


@pytest.mark.parametrize(
    ("bad", "named"),
    [
        ([{1: True}, {1: False}], "dict"),
        ({(1, 2): 5}, "dict"),
        ([{1: 1}.items()], "dict_items"),
        ([b"1 0", b"-1 0"], "bytes"),
        ([""], "str"),
        ([pysat.PYSAT_TRUE], "pysat.Atom"),
        ([1, 2], "int"),
        ([[1.5]], "float"),
        ([[True]], "bool"),
        ([[1, 0]], "0 is not a literal"),
        ([[10**30]], "within"),
        (nx.grid_graph([range(1, 3)] * 2), "networkx.Graph"),
        (types.SimpleNamespace(clauses=[]), "SimpleNamespace"),
        (np.array(3), "ndarray"),
        (WCNF(), "maxsat"),
        (None, "NoneType"),
    ],
)
def test_other_types_are_refused_by_name_everywhere(bad, named):
    for take in TAKERS:
        with pytest.raises(InputError, match=named):
            take(bad)


def test_contradictions_in_pysat_objects():
    assert satswarm.solve(Atom("x") & ~Atom("x")).status == "unsat"
    assert satswarm.solve(CNF(from_clauses=[[1]]) & CNF(from_clauses=[[-1]])).status == "unsat"
    assert satswarm.solve(pysat.PYSAT_FALSE).status == "unsat"


def test_pysat_can_name_the_atoms_of_a_model():
    model = satswarm.solve((Atom("x") | Atom("y")) & ~Atom("x")).model
    assert set(pysat.Formula.formulas(model)) == {~Atom("x"), Atom("y")}


def test_a_cnf_that_grows_is_read_as_it_is_now():
    one, other = CNF(from_clauses=[[1]]), CNF(from_clauses=[[2]])
    assert is_satisfiable(as_formula(one & other))
    assert is_satisfiable(as_formula(one | other))
    assert is_satisfiable(one & other)
    other.append([-1])
    assert not is_satisfiable(as_formula(one & other))


def test_models_pass_between_pysat_and_satswarm():
    x, y, z = map(Atom, "xyz")
    built = (x ^ y ^ z) & (x >> (y & ~z)) & pysat.ITE(y, x @ z, x | z)
    assert false_count(built, satswarm.solve(built).model) == 0
    with Solver(bootstrap_with=built) as solver:
        assert solver.solve()
        assert satswarm.verify(built, solver.get_model())


def test_two_atoms_that_pysat_numbers_alike_are_refused():
    as_formula(Atom("x"))
    with pytest.raises(InputError, match=r"number of Atom\(1\)"):
        as_formula(Atom("x") & ~Atom(1))


def branches(trees):
    return (
        st.tuples(st.sampled_from(["And", "Or", "XOr", "Equals"]), trees, trees)
        | st.tuples(st.sampled_from(["And", "Or", "XOr", "Equals", "ITE"]), trees, trees, trees)
        | st.tuples(st.just("Implies"), trees, trees)
        | st.tuples(st.just("Neg"), trees)
    )


def build(tree):
    if isinstance(tree, tuple):
        return getattr(pysat, tree[0])(*map(build, tree[1:]))
    if isinstance(tree, list):
        cnf = CNF()
        cnf.extend(tree)
        return cnf
    return Atom(tree)


def truth(tree, values):
    if isinstance(tree, tuple):
        return MEANINGS[tree[0]](*(truth(branch, values) for branch in tree[1:]))
    if isinstance(tree, list):
        return all(any(values[abs(n)] == (n > 0) for n in clause) for clause in tree)
    return tree if isinstance(tree, bool) else values[tree]


small_cnfs = st.lists(st.lists(st.sampled_from([2, -2, 3, -3]), max_size=2), max_size=3)


@given(st.recursive(st.sampled_from(["x", "y", 2, True, False]) | small_cnfs, branches))
def test_pysat_formulas_keep_their_truth_tables(tree):
    pysat.Formula.cleanup()
    built = build(tree)
    clauses = list(as_formula(built))
    numbers = {"x": Atom("x").name, "y": Atom("y").name}
    used = {abs(literal) for clause in clauses for literal in clause}
    numbers |= {number: number for number in (2, 3) if str(number) in repr(tree)}
    for row in itertools.product([False, True], repeat=4):
        values = dict(zip(["x", "y", 2, 3], row, strict=True))
        units = [[n if values[atom] else -n] for atom, n in numbers.items() if n in used]
        assert is_satisfiable(clauses + units) == truth(tree, values)


@given(st.recursive(st.sampled_from(["x", "y", "z"]), branches))
def test_pysat_formulas_get_the_verdict_of_pysats_solvers(tree):
    pysat.Formula.cleanup()
    built = build(tree)
    assert is_satisfiable(as_formula(built)) == is_satisfiable(built)
