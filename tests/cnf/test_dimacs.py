import bz2
import csv
import gzip
import io
import lzma
import re
import warnings
from pathlib import Path

import cnfgen
import pytest
from helpers import false_count, run, zstd
from hypothesis import given
from hypothesis import strategies as st
from pysat.formula import CNF

import satswarm
from satswarm import DimacsError, Formula, InputWarning, read_dimacs
from satswarm.support import textfile

TEXT = "c note\np cnf 4 3\n1 -4 0\n2 3 -1 0\n4 0\n"
CLAUSES = [[1, -4], [2, 3, -1], [4]]

literals = st.integers(-30, 30).filter(bool)
formulas = st.lists(st.lists(literals, max_size=6), max_size=12)


@pytest.mark.parametrize(
    "data",
    [
        TEXT + "%\n0\n\n",
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        TEXT.replace(" ", " \t "),
        TEXT.replace(" -", "\u00a0\u2212"),
        TEXT.replace("0\n", "0 c why\n"),
        TEXT.upper(),
        TEXT + "\x1a",
        TEXT.replace("note", "caf\xe9").encode("latin-1"),
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(packer.compress(TEXT.encode()) for packer in (bz2, lzma)),
        gzip.compress(TEXT.encode(), mtime=0),
    ],
    ids=lambda _: "",
)
def test_however_it_was_saved_it_reads_like_a_clean_file(data):
    Path("f").write_bytes(data.encode() if isinstance(data, str) else data)
    with warnings.catch_warnings(action="error"):
        assert list(read_dimacs("f")) == CLAUSES


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (TEXT.replace("p cnf 4 3\n", ""), "no header"),
        (TEXT.removesuffix(" 0\n"), "no 0 at its end"),
        (TEXT + "0\n", "lone 0"),
        (TEXT.replace("4 3", "2 1"), "understates"),
        ("p cnf 4 3\nc ind 1 4 0\nP  CNF 4 3\n" + TEXT, "header is repeated"),
        (TEXT.replace("4 3\n", "4 3\nw 1 0.5\nw -2 1e-3 0\n") + "W 3 1/3\nw 4 -1\n", "weights"),
    ],
)
def test_harmless_faults_warn(text, warning):
    with pytest.warns(InputWarning, match=warning):
        assert list(read_dimacs(text)) == CLAUSES


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"p cnf 2 3\n1 2 0\n", "line 1: 3 clauses declared, 1 found"),
        (b"p cnf 2 2\n1 2\n-1 2\n", "do not end in 0"),
        (b"p cnf 2 1\n\n1 2.5 0\n", "line 3: '2.5' is not a literal"),
        (b"p cnf 2 1\n1 2-1 0\n", "not a literal"),
        (b"p cnf 2 1\n" + b"9" * 30 + b" 0\n", "line 2: .* variable limit"),
        (b"p cnf 4000000000 1\n1 0\n", "variable limit"),
        (b"p wcnf 1 1\n3 1 0\n", "WCNF"),
        (b"p cnf 1 1\na 1 0\n1 0\n", "QDIMACS"),
        (b"p cnf 2 1\nx1 2 0\n", "XOR"),
        (b"p edge 2 1\ne 1 2\n", "graph"),
        (b"<html>\n", "not DIMACS"),
        (b"p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", "line 3: a second header"),
        (b"p cnf 1 1\np cnf 2 1\n1 0\n", "line 2: a second header, which differs"),
        (b"p cnf 2 1\nw 5 1 -2 0\n1 0\n", "line 2: 'w' is not a literal"),
        (b"p cnf 1 1\n1 0\n%\n-1 0\n", "follow the end mark"),
        (lzma.compress(TEXT.encode())[:-20], "ends early"),
    ],
)
def test_errors_name_file_and_cause(data, cause):
    Path("bad.cnf").write_bytes(data)
    with pytest.raises(DimacsError, match=f"bad.cnf: .*{cause}"):
        read_dimacs("bad.cnf")


def test_line_numbers_hold_past_the_fast_blocks():
    with pytest.raises(DimacsError, match="line 50002"):
        read_dimacs("p cnf 2 50001\n" + "1 -2 0\n" * 50_000 + "1 - 2 0\n")


def test_lenient_reads_a_short_file():
    with pytest.warns(InputWarning, match="declared"):
        assert list(read_dimacs("p cnf 2 3\n1 2 0\n", lenient=True)) == [[1, 2]]


def test_the_size_limit_counts_unpacked_bytes(monkeypatch):
    monkeypatch.setattr(textfile, "MAX_BYTES", 10_000)
    with pytest.raises(DimacsError, match="size limit"):
        read_dimacs(gzip.compress(b" " * 20_000))


@given(formulas, st.randoms(use_true_random=False))
def test_any_layout_round_trips(clauses, random):
    gaps = [" ", "  ", "\t", "\n", " \r\n", "\nc 1 0\n", "\n\n"]
    numbers = [number for clause in clauses for number in (*clause, 0)]
    body = "".join(f"{number}{random.choice(gaps)}" for number in numbers)
    assert read_dimacs(f"p cnf 30 {len(clauses)}\n{body}") == Formula.from_clauses(clauses, 30)


@given(formulas)
def test_written_text_reads_back_here_and_in_pysat(clauses):
    stream = io.StringIO()
    satswarm.write_dimacs(clauses, stream, comments=["two\n1 0"])
    assert list(read_dimacs(stream.getvalue())) == clauses
    assert CNF(from_string=stream.getvalue()).clauses == clauses


@pytest.mark.parametrize(("suffix", "packer"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_the_writer_packs_by_suffix(suffix, packer):
    satswarm.write_dimacs(CLAUSES, f"f.cnf.{suffix}")
    assert packer.decompress(Path(f"f.cnf.{suffix}").read_bytes()).decode() == TEXT[7:]


@given(st.binary() | st.lists(st.sampled_from([*"pcx%-+01 \n\r\0", "p cnf 3 2\n", "9" * 20])))
def test_arbitrary_bytes_give_a_formula_or_our_error(data):
    data = data if isinstance(data, bytes) else "".join(data).encode()
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            formula = read_dimacs(data)
    except DimacsError as error:
        assert str(error).startswith("<data>: ")
    else:
        assert all(0 < abs(literal) <= formula.num_variables for c in formula for literal in c)


def test_a_formula_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        read_dimacs(TEXT).literals[0] = 2


def test_every_shared_case_has_its_stated_outcome(shared):
    with (shared / "dimacs/expected.tsv").open() as table:
        cases = list(csv.reader(table, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    assert cases
    for name, outcome, clauses, told in cases:
        path = shared / "dimacs" / name
        result = run("solve", path)
        assert result.exit_code == {"sat": 10, "unsat": 20, "error": 1}[outcome], name
        assert ("warning" in result.stderr) == told.startswith("warning"), name
        if outcome == "error":
            assert all(mark in result.stderr for mark in re.findall(r"line \d|[A-Z]{3,}", told))
        else:
            with warnings.catch_warnings(action="ignore"):
                read = [str(number) for clause in read_dimacs(path) for number in (*clause, 0)]
            assert read == clauses.split(), name


def test_zstandard_is_read_and_written_under_the_same_limits(monkeypatch):
    satswarm.write_dimacs([[1, -2], [2]], "f.cnf.zst")
    packed = Path("f.cnf.zst").read_bytes()
    assert zstd.decompress(packed) == b"p cnf 2 2\n1 -2 0\n2 0\n"
    frames = zstd.compress(b"p cnf 2 2\n1 -2 0\n") + zstd.compress(b"2 0\n")
    assert list(satswarm.read_dimacs(frames)) == [[1, -2], [2]]
    with pytest.raises(satswarm.DimacsError, match="ends early"):
        satswarm.read_dimacs(packed[:-3])
    monkeypatch.setattr("satswarm.support.textfile.MAX_BYTES", 10_000)
    with pytest.raises(satswarm.DimacsError, match="size limit"):
        satswarm.read_dimacs(zstd.compress(b" " * 20_000))


@pytest.mark.parametrize(
    ("header", "variables"),
    [("p cnf\n", 3), ("p cnf 5 2 1\n", 5), ("p cnf 5 2 2\nc p show 1 2 0\n", 5)],
)
def test_a_header_with_a_third_number_or_with_none(header, variables):
    with pytest.warns(satswarm.InputWarning, match="header"):
        formula = satswarm.read_dimacs(header + "1 -2 0\n2 3 0\n")
    assert (formula.num_variables, list(formula)) == (variables, [[1, -2], [2, 3]])


def test_a_third_number_that_may_be_a_top_weight_is_refused():
    with pytest.raises(satswarm.DimacsError, match="top weight"):
        satswarm.read_dimacs("p cnf 9 2 9\n9 1 2 0\n3 -1 0\n")


def test_cnfgen_keeps_its_clauses_and_its_count_of_variables():
    made = cnfgen.PigeonholePrinciple(3, 3)
    made.update_variable_number(12)
    model = satswarm.solve(made).model
    assert (len(model), false_count(made.clauses(), model)) == (12, 0)
