import contextlib
import gzip
import io
import pickle
import warnings
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from helpers import run
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF, WCNF, Atom

from satswarm import DimacsError, InputError, InputWarning, WeightedFormula, read_wcnf, write_wcnf
from satswarm.problems.maxsat.formats.wcnf import as_weighted

NEW = "c note\nh 1 -3 0\n5 2 3 0\n0 -1 0\n7 0\n"
OLD = "p wcnf 3 4 13\n13 1 -3 0\n5 2 3 0\n0 -1 0\n7 0\n"
FORMULA = WeightedFormula.from_clauses([[1, -3]], [[2, 3], [-1], []], [5, 0, 7])

clauses = st.lists(st.integers(-9, 9).filter(bool), max_size=4)
weights = st.sampled_from([0, 0, 1, 10, 1.5, 1e-7, Fraction(1, 3), 2**32, 2**63 - 2, 2**63 - 1])
formulas = st.builds(
    WeightedFormula.from_clauses,
    st.lists(clauses, max_size=4),
    st.lists(st.tuples(clauses, weights), max_size=8),
)


@pytest.mark.parametrize(
    "data",
    [
        NEW,
        OLD,
        OLD.replace("13 1", f"{2**64} 1"),
        OLD.replace("13 1", "h 1"),
        OLD.replace("13\n13", "12.5\n12.50").replace("5 2 3", "5.0 2 3").replace("7 0", ".7E+1 0"),
        OLD.replace("13", str(2**64 - 1)),
        OLD.replace("0\n5 2", "0 5\n2") + "%\n0\n",
        NEW.upper().replace("\n", "\r\n").replace(" ", "\t"),
        NEW.replace("0\n", "0 c why\n").encode("utf-16"),
        gzip.compress(NEW.encode("utf-8-sig"), mtime=0),
    ],
    ids=lambda _: "",
)
def test_both_forms_however_they_were_saved(data):
    with warnings.catch_warnings(action="error"):
        assert read_wcnf(data) == FORMULA


def test_with_no_top_and_in_plain_cnf_every_clause_is_soft():
    soft = WeightedFormula.from_clauses(soft=[[1, 2], [-1]], weights=[99, 1])
    assert read_wcnf("p wcnf 2 2\n99 1 2 0\n1 -1 0\n") == soft
    plain = WeightedFormula.from_clauses(soft=[[3, 2], [-1]])
    assert read_wcnf("p cnf 3 2\n3 2 0\n-1 0\n") == plain
    Path("f.cnf").write_text("3 2 0\n-1 0\n")
    with pytest.warns(InputWarning, match="no header"):
        assert read_wcnf("f.cnf") == plain


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (NEW.replace("7 0\n", "7 0\n0\n"), "lone 0"),
        (NEW.replace("5 2 3", "5 2\n3"), "several lines"),
        ("5 2 3 0\n0 -1 0\n7 0\nh 1 -3", "no 0 at its end"),
        (OLD.replace("3 4", "1 1"), "understates"),
        ("p wcnf 3 4 13\n" + OLD, "repeated"),
    ],
)
def test_harmless_faults_warn(text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert read_wcnf(text) == FORMULA


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "h 1 0\n-2 1 0\n",
            "line 2: the weight '-2' is negative, and a weight must be at least 0$",
        ),
        ("1 2 0\n-1 0\n", "line 2: .* is negative.*'p cnf' header"),
        ("h 1 0\n-0.5 1 0\n", "line 2: the weight '-0.5' is negative"),
        ("h 1 0\n1,5 1 0\n", "line 2: '1,5' is not a weight"),
        ("h 1 0\n1.5.2 1 0\n", "line 2: '1.5.2' is not a weight"),
        ("h 1 0\n1e999999999 1 0\n", "line 2: .* is not a weight"),
        ("h 1 0\n1e-999 1 0\n", "line 2: .* 400 decimal places"),
        ("h 1 0\n1e19 1 0\n", "line 2: .* weight limit"),
        ("h 1 0\n3 1\n2.0 0\n", "line 3: '2.0' is not a literal"),
        ("1.5 1 0\n-50000002 1 0\n", "line 2: .* is negative"),
        (f"h 1 0\n{2**63} 1 0\n", "line 2: .* weight limit"),
        ("h 1 0\n-50000001 1 0\n", "line 2: .* is negative"),
        ("h 1 -50000001 0\n", "line 1: .* variable limit"),
        ("h 1 2\nh 3 0\n", "line 2: 'h' stands inside a clause"),
        ("3 1 2\n4 -1\n", "do not end in 0"),
        ("h 1 0\n35", "ends in a weight"),
        ("p wcnf 2 3 9\n9 1 0\n", "line 1: 3 clauses declared, 1 found"),
        ("p wcnf 2 1 x\n9 1 0\n", "expected 'p wcnf"),
        ("p wcnf 4000000000 1\n", "variable limit"),
        (OLD + OLD, "line 6: a second header"),
        ("p wcnf 3 4 5\n" + OLD, "differs"),
        ("p cnf 1 1\nh 1 0\n", "hard clause"),
        ("p edge 2 1\ne 1 2\n", "graph"),
        ("<html>\n", "not DIMACS"),
    ],
)
def test_errors_name_file_and_cause(text, cause):
    Path("bad.wcnf").write_text(text)
    with pytest.raises(DimacsError, match=f"bad.wcnf: .*{cause}"):
        read_wcnf("bad.wcnf")


@pytest.mark.parametrize("name", ["f.txt", "f", "f.cnf", "f.wcnf", "-"])
@pytest.mark.parametrize(("command", "kind"), [("solve", "CNF"), ("maxsat", "WCNF")])
def test_a_file_that_could_be_cnf_or_wcnf_is_never_read_in_silence(command, kind, name):
    Path(name).write_text(text := "3 -1 0\n5 1 0\n")
    result = run(command, name, input=text)
    if (command, name) in (("solve", "f.wcnf"), ("maxsat", "f.cnf")):
        assert (result.exit_code, result.stdout, "WCNF" in result.stderr) == (1, "", True)
    else:
        assert "could be CNF or WCNF" in result.stderr
        assert f"it is read as {kind}" in result.stderr
        assert result.exit_code == (10 if command == "solve" else 30)


def test_a_file_that_can_be_only_one_of_them_is_not_called_ambiguous():
    assert "WCNF" not in run("solve", "-", input="3 -1 0\n-5 1 0\n").stderr
    for line in ("h 1 0", "1.5 1 0", "0 1 0", "99999999999 1 0"):
        with warnings.catch_warnings(action="error"):
            assert read_wcnf(f"3 -1 0\n{line}\n").num_clauses == 2


def test_an_empty_file_has_no_clauses():
    with pytest.warns(InputWarning, match="empty"):
        assert read_wcnf(b"") == WeightedFormula.from_clauses()


def test_long_files_keep_their_clauses_and_line_numbers():
    text = "h 1 -2 0\n0 0\n0.5 2 0\n9 -1 0\n" * 20_000
    formula = read_wcnf(text)
    assert list(formula.hard) == [[1, -2]] * 20_000
    assert list(formula.soft) == [[], [2], [-1]] * 20_000
    assert formula.weights.tolist() == [0, 0.5, 9] * 20_000
    with pytest.raises(DimacsError, match="line 80001"):
        read_wcnf(text + "-1 2 0\n")


@given(formulas, st.booleans(), st.randoms(use_true_random=False))
def test_written_text_reads_back_in_any_layout(formula, header, random):
    stream = io.StringIO()
    write_wcnf(formula, stream, header=header)
    head, _, body = stream.getvalue().partition("\n") if header else ("", "", stream.getvalue())
    gaps = [" ", "\t", "\n", " \r\n", "\nc 1 0\n"]
    scattered = "".join(word + random.choice(gaps) for word in body.split())
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        assert read_wcnf(stream.getvalue().encode()) == formula
        assert read_wcnf(f"{head}\n{scattered}") == formula


@pytest.mark.parametrize("header", [False, True])
def test_pysat_reads_what_is_written(header):
    formula = WeightedFormula.from_clauses([[1, -3]], [[2, 3], [-1]], [5, 2**62])
    write_wcnf(formula, "f.wcnf.gz", header=header, comments=["h 1 0"])
    assert as_weighted(WCNF(from_file="f.wcnf.gz")) == formula


@given(
    st.binary() | st.lists(st.sampled_from([*"hc%-01.e \n", "p wcnf 3 2 2\n", "9" * 19, " 0\n"]))
)
def test_arbitrary_bytes_give_a_formula_or_our_error(data):
    data = data if isinstance(data, bytes) else "".join(data).encode()
    with contextlib.suppress(DimacsError), warnings.catch_warnings(action="ignore"):
        formula = read_wcnf(data)
        # A comment on each line sends the same text down the slow path.
        assert not data.isascii() or read_wcnf(data.replace(b"\n", b"\nc\n")) == formula


def test_costs_are_exact_past_64_bits():
    formula = WeightedFormula.from_clauses(soft=[[1]] * 3, weights=[2**63 - 1, 2**63 - 2, 4])
    assert (formula.cost([-1]), formula.cost([1])) == (2**64 + 1, 0)
    assert pickle.loads(pickle.dumps(formula)) == formula


def test_python_objects():
    pairs = WeightedFormula.from_clauses([[1, -3]], [([2, 3], 5), (0, [-1]), [(), 7]])
    assert pairs == FORMULA
    assert as_weighted(CNF(from_clauses=[[1, 2]])) == as_weighted(np.array([[1, 2]]))
    with pytest.raises(InputError, match="give it as hard"):
        as_weighted(Atom("x") | Atom("y"))
    with pytest.raises(InputError, match="dict is not a formula"):
        as_weighted({(1, 2): 3})


@pytest.mark.parametrize(
    "bad",
    [
        ["1"],
        [-0.5],
        [float("nan")],
        [float("inf")],
        [1j],
        [-1],
        [2**63],
        [True],
        [1, 2],
        {1},
        {1: 1},
    ],
)
def test_bad_weights(bad):
    with pytest.raises(InputError, match="weight"):
        WeightedFormula.from_clauses(soft=[[1]], weights=bad)


def test_solve_names_the_command_for_wcnf():
    for text in (NEW, OLD, "1.5 1 0\n"):
        assert "satswarm maxsat" in run("solve", "-", input=text).stderr
