import gzip
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from helpers import run

import satswarm
from satswarm import InputError, verify
from satswarm.problems.sat.tables.reading import parse_table

TEXT = "c 1 Größe\nc 2 =B, 2\nc 3 C\np cnf 3 2\n-1 2 0\n-2 3 0\n"
FORMULA = satswarm.read_dimacs(TEXT)
ROWS = [[0, 1, 1], [1, 1, 1], [0, 0, 0]]
CLEAN = 'Größe,"\'=B, 2",C\n0,1,1\n1,1,1\n0,0,0\n'


def npy(array):
    np.save(stream := io.BytesIO(), array)
    return stream.getvalue()


SAVED = {
    "clean": CLEAN.encode(),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "marked": CLEAN.rstrip().encode("utf-8-sig"),
    "unicode text": "Größe\t=B, 2\tC\n0\t1\t1\n1\t1\t1\n0\t0\t0\n".encode("utf-16"),
    "german": "sep=;\nGröße;=B, 2;C\nFALSCH;WAHR;WAHR\n1,0;1,00;1E+00\n0;0;0\n;;\n".encode(),
    "titled": 'Plan 3,,,\n,,,\n,C,"=B, 2", größe \n,1,1,0\n\n,TRUE,true,1\n,0,0,0\n'.encode(),
    "pandas": pd.DataFrame(ROWS, columns=FORMULA.names.values()).astype(bool).to_csv().encode(),
    "pandas, bare": pd.DataFrame(ROWS).astype(float).to_csv().encode(),
    "numbers": b"3,1,2\n1,0,1\n1,1,1\n0,0,0\n",
    "no headings": b"0,1,1\n1,1,1\n0,0,0\n",
    "joined": (CLEAN[:-6] + CLEAN[:-18] + "0,0,0\n").encode(),
    "array": npy(np.array(ROWS, bool)),
    "integers": npy(np.asfortranarray(ROWS)),
    "literals": npy(np.where(ROWS, 1, -1) * [1, 2, 3]),
}


@pytest.mark.parametrize("way", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(way):
    table, remarks = parse_table(SAVED[way], "m", FORMULA)
    assert (table.values[:, np.argsort(table.variables)].tolist(), remarks) == (ROWS, [])


def test_notes_and_totals_are_passed_over_with_a_warning():
    text = b"Case,1,2,3,Remark\nfirst,0,1,1,slow\nsecond,1,1,1,\nTotal,1,2,2,\nas of May\n"
    table, remarks = parse_table(text, "m", FORMULA)
    assert (table.values.tolist(), list(table.lines)) == (ROWS[:2], [2, 3])
    assert remarks == [
        *(f"m: line {line} is no model, and is passed over" for line in (4, 5)),
        "m: no variable, and so passed over: 'Case', 'Remark'",
    ]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("Gröse,2,C\n0,1,1\n".encode(), "column 1: no variable is called .*nearest: 'Größe'"),
        (b"X,Y,Z\n0,1,1\n", "no variable is called 'X'"),
        (b"1,C,3\n0,1,1\n", "2 columns are headed 'C'"),
        (b"1,2,C\n0,1,1\n0,1,\n", "line 3: the cell for 'C' is empty"),
        (b"1,2,C\n0,1,x\n", "line 2: the cell for 'C' has 'x'"),
        (b"1,2,C\n0,1,1\n0,1,1,0\n", "column 4: it has no heading"),
        (b"1,2,C\n", "no rows"),
        (b"\n", "empty"),
        (b"1,1\n0,0\n", "2 columns with no headings"),
        (npy(np.array([[0, 2, 1]])), "row 1, column 2: 2 is neither"),
        (npy(np.array([[None] * 3])), "cannot be read"),
        (npy(np.ones((9, 3)))[:-5], "cannot be read"),
    ],
)
def test_an_unclear_table_is_refused(data, cause):
    with pytest.raises(InputError, match=cause):
        parse_table(data, "m", FORMULA)


@pytest.mark.parametrize("ending", ["csv", "npy"])
def test_every_row_of_our_own_output_is_checked(ending):
    satswarm.write_dimacs(formula := satswarm.uniform_formula(70, 150, seed=1), "f.cnf")
    run("sample", "f.cnf", "-n", 1200, "--seed", 1, "--out", name := f"m.{ending}")
    Path(f"{name}.gz").write_bytes(gzip.compress(data := Path(name).read_bytes()))
    for done in (
        *(run("verify", "f.cnf", x) for x in (name, f"{name}.gz")),
        run("verify", "f.cnf", "-", input=data),
    ):
        assert (done.exit_code, done.stdout) == (0, "VERIFIED: each of the 1200 rows is a model\n")
    rows = np.asarray(samples := satswarm.sample(formula, 1200, seed=1))
    assert all(verify(formula, each) for each in (name, Path(name), samples, rows))
    for row in (1100, 1199):
        rows[row, np.abs(formula.clause(0)) - 1] = np.array(formula.clause(0)) < 0
    np.save("m.npy", rows), pd.DataFrame(rows, columns=range(1, 71)).to_csv("m.csv", index=False)
    done, line = run("verify", "f.cnf", name), " (line 1102)" * (ending == "csv")
    assert (done.exit_code, verify(formula, rows)) == (1, False)
    assert done.stdout.startswith(f"NOT A MODEL: row 1101{line}: clause 1 is false")


@pytest.mark.parametrize(
    ("table", "said"),
    [
        ("C,Größe\n1,1\n0,0\n", "VERIFIED: each of the 2 rows is part of a model"),
        ("C,Größe\n1,1\n0,1\n", "row 2 (line 3): no model has all of -C, Größe"),
        ("C,2\n0,1\n", "row 1 (line 2): clause 2 is false: -2 3 0 (-=B, 2 or C)"),
    ],
)
def test_a_row_that_lacks_columns_must_be_part_of_a_model(table, said):
    Path("m.csv").write_text(table)
    done, stands = run("verify", "-", "m.csv", input=TEXT), "VERIFIED" in said
    assert (said in done.stdout, done.exit_code) == (True, 1 - stands)
    assert (verify(FORMULA, "m.csv"), verify(FORMULA, pd.read_csv("m.csv"), partial=True)) == (
        False,
        stands,
    )


def test_an_array_of_the_sampling_set_is_known_by_its_width():
    text = f"c ind 1 3 0\n{TEXT}"
    assert [verify(text, np.array([row]), partial=True) for row in ([0, 1], [1, 0])] == [
        True,
        False,
    ]


def test_one_model_may_be_given_by_name_or_as_literals_in_a_csv():
    assert verify(FORMULA, satswarm.solve(FORMULA).by_name())
    assert not verify(FORMULA, {"Größe": True, "=B, 2": False, "C": True})
    Path("m.csv").write_text("-1,2,3\n")
    assert run("verify", "-", "m.csv", input=TEXT).exit_code == 0
