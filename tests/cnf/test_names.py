import dataclasses
import io
import json
import pickle
import warnings
from pathlib import Path

import cnfgen
import numpy as np
import pytest
from helpers import run
from pysat import formula as pysat

import satswarm
from satswarm import Formula, InputError, InputWarning, read_dimacs, sample
from satswarm.cnf.formula import with_units
from satswarm.cnf.scramble import scramble


def file_with(comments, variables=4):
    lines = "".join(f"c {line}\n" for line in comments.split("|"))
    return f"{lines}p cnf {variables} 1\n1 2 0\n"


def written(formula, **options):
    satswarm.write_dimacs(formula, stream := io.StringIO(), **options)
    return stream.getvalue()


def headings(formula):
    return "|".join(formula.names.get(v, str(v)) for v in range(1, formula.num_variables + 1))


CLEAR = {
    "3 valves feed the boiler|1 Inlet|2 Drain|3 Vent|4 Cap": "Inlet|Drain|Vent|Cap",
    "1 Inlet|2 Drain|3 Vent|2 of these are optional": "Inlet|Drain|Vent|4",
    "4 valves feed the boiler|1 Inlet|2 Drain|3 Vent": "Inlet|Drain|Vent|4",
    "1 Inlet|2 pipes per floor|2 Drain|3 Vent": "Inlet|Drain|Vent|4",
    "4 variables|1 clause": "1|2|3|4",
    "3 pigeons|2 holes": "1|2|3|4",
    "2 March 2021": "1|2|3|4",
    "2 hidden layers (50%)|4 output neurons": "1|2|3|4",
    "1 -2 0|2 3 4 0|3 0|4 1 0 taken out|1 -3": "1|2|3|4",
    "1 -2 0|1 A|2 B|2 -1 0|3 -1 0|4 -1 0": "A|B|3|4",
    "1 0 0 --> 0 1|1 0 1 --> 1 0": "1|2|3|4",
    "1 Parser|2 Clauses|3 vars|4 Literals": "Parser|Clauses|vars|Literals",
    "1 front door|2 back door|3 spare wheels|4 alarm": "front door|back door|spare wheels|alarm",
    "1 Disk|2 0 GB|3 512|4 2 x 1 TB": "Disk|0 GB|512|2 x 1 TB",
    "3 Small Footprint|1 SSL": "SSL|2|Small Footprint|4",
    "4 wet|2 rain": "1|rain|3|wet",
    "3 gamma ray|1 alpha ray|4 Delta|2 beta ray": "alpha ray|beta ray|gamma ray|Delta",
    "1 = sum|2 = x[0]|4 = inputs": "sum|x[0]|3|inputs",
    "varname 1 p_{1,1}|varname 3 two words|3 gates|2 B": "p_{1,1}|B|two words|4",
    '1 CONFIG_A bool|2 CONFIG_B nonbool "a b"|3 C choice_bool|4$ D_m': "CONFIG_A|CONFIG_B|C|D_m",
    "1 Keep bool flags|2 As bool|3 Or tristate|4 B": "Keep bool flags|As bool|Or tristate|B",
    "1 A|1 A|2 B": "A|B|3|4",
}


@pytest.mark.parametrize(("comments", "expected"), CLEAR.items())
def test_names_are_told_from_other_comments(comments, expected):
    with warnings.catch_warnings(action="error"):
        assert headings(read_dimacs(file_with(comments))) == expected


@pytest.mark.parametrize(
    ("comments", "expected", "warning"),
    [
        ("1 clock cycle|3 free inputs (60%)", "1|2|3|4", "may be prose.*clock cycle"),
        ("1 layer|3 inputs", "1|2|3|4", "may be prose"),
        ("1 A|2 B|3 switches share a fuse", "A|B|3|4", "may be prose"),
        ("3 gates|1 A|2 B|4 D", "A|B|3|D", "may be prose"),
        ("1 switch feeds the lamps|2 B|3 C|4 D", "1|B|C|D", "may be prose"),
        ("1 A|4 wheels", "A|2|3|4", "may be prose"),
        ("1 A|2 B|3 C|4 variables", "A|B|C|4", "may be prose"),
        ("1 Fan|2 Fan|3 Fan#1", "Fan#1#|Fan#2|Fan#1|4", "two variables"),
        ("1 Slots|2 4|3 Other", "Slots|4#2|Other|4", "two variables"),
        ("varname 2 X|varname 2 Y", "1|2|3|4", "named twice"),
        ("1 A|2 B|3 C|2 TODO", "A|B|C|4", "named twice"),
    ],
)
def test_what_is_unclear_is_warned_of_when_the_names_are_used(comments, expected, warning):
    with warnings.catch_warnings(action="error"):
        formula = read_dimacs(file_with(comments))
        assert satswarm.solve(formula, assumptions=[-1]).model[:2] == [-1, 2]
    with pytest.warns(InputWarning, match=warning):
        assert headings(formula) == expected


@pytest.mark.parametrize(
    "names",
    [["A", "B"], {3: "3 gates"}, ["X_Y bool", "= z", "-1 0", "größe, 2"], {4: "variables"}, []],
)
@pytest.mark.parametrize(("sampling_set", "models"), [(None, 15), ([], 1), ([1, 2], 4)])
def test_names_and_the_sampling_set_survive(names, sampling_set, models):
    formula = Formula.from_clauses([[1, 2, 3, 4]], names=names, sampling_set=sampling_set)
    expected = names if isinstance(names, dict) else dict(enumerate(names, 1))
    again = read_dimacs(written(formula, comments=["2 clauses were dropped", ""]))
    for each in (formula, again, pickle.loads(pickle.dumps(formula)), with_units(formula, [3])):
        assert (each.names, each.sampling_set) == (expected, sampling_set)
    assert len(sample(again, None)) == models


def test_a_file_is_written_as_other_tools_read_it():
    text = "c 1 NET\nc 2$ _X1\nc p show 1 0\np cnf 2 1\n1 2 0\n"
    assert written(read_dimacs(text)) == text
    own = read_dimacs(written(text, comments=["ind 2 0", "1 LAN", "2 WAN"]))
    assert (own.sampling_set, own.names) == ([2], {1: "LAN", 2: "WAN"})
    assert "c ind 1 x 0" in written(file_with("ind 1 x 0"))


@pytest.mark.parametrize("seed", range(5))
def test_a_scrambled_formula_has_the_same_models_by_name(seed):
    text = "c 1 A\nc 2 B\nc 3 C\nc 4$ H\nc ind 1 2 3 0\np cnf 4 3\n1 0\n-2 3 0\n4 0\n"
    mixed = read_dimacs(written(scramble(read_dimacs(text), np.random.default_rng(seed))))
    satswarm.write_dimacs(mixed, "mixed.cnf")

    def models(formula, **options):
        found = sample(formula, None, **options)
        return sorted(sorted(found.by_name(at).items()) for at in range(len(found)))

    assert len(mixed.sampling_set) == len(models(mixed)) == 3
    assert models(mixed) == models(mixed, variables="named") == models(text)
    assert models(mixed, variables="B,C", assumptions="-B") == models(text, assumptions=[-2])
    assert satswarm.backbone(mixed).by_name() == {"A": True, "H": True}
    Path("plain.cnf").write_text(text)
    run("sample", "mixed.cnf", "--all", "--out", "m.csv")
    assert [run("verify", f, "m.csv").exit_code for f in ("plain.cnf", "mixed.cnf")] == [0, 0]


def test_other_libraries_names_are_kept():
    pysat.Formula.cleanup()
    rain, wet = pysat.Atom("rain"), pysat.Atom("wet")
    found = satswarm.solve(rain >> wet, assumptions=["rain"]).by_name()
    assert (found["rain"], found["wet"]) == (True, True)
    pigeons = satswarm.backbone(cnfgen.PigeonholePrinciple(2, 2), assumptions="p_{1,1}")
    assert pigeons.by_name() == {f"p_{{{p},{h}}}": p == h for p in (1, 2) for h in (1, 2)}
    assert not satswarm.solve(
        pysat.CNF(from_string=file_with("1 A|2 B")), assumptions="-B"
    ).by_name()["B"]


@pytest.mark.parametrize(
    "options",
    [
        {"names": "AB"},
        {"names": {"A", "B"}},
        {"names": ["A", ""]},
        {"names": ["A\n1 0"]},
        {"names": {3: "C"}},
        {"sampling_set": [3]},
    ],
)
def test_bad_names_are_refused(options):
    with pytest.raises(InputError):
        Formula.from_clauses([[1, 2]], **options)


def test_a_result_stays_plain_data():
    result = satswarm.solve(file_with("1 A|2 B", 2), assumptions={"A": False})
    assert json.loads(json.dumps(dataclasses.asdict(result)))["model"] == [-1, 2]
    for each in (pickle.loads(pickle.dumps(result)), dataclasses.replace(result, seed=0)):
        assert each.by_name() == {"A": False, "B": True}


def test_weights_for_counting_are_not_passed_over_in_silence():
    with pytest.warns(InputWarning, match="'c p weight' lines"):
        read_dimacs(file_with("p weight 1 0.3 0"))
    Path("count.wcnf").write_text("p wcnf 2 2\nw 2 0.5 0\n2 1 0\n-1 0\n")
    solved, refused = run("solve", "count.wcnf"), run("maxsat", "count.wcnf")
    assert (solved.exit_code, "v -1 2 0" in solved.stdout) == (10, True)
    assert "are ignored" in solved.stderr
    assert (refused.exit_code, "weighted model counting" in refused.stderr) == (1, True)
    assert run("verify", "count.wcnf", "-", input=solved.stdout).exit_code == 0
