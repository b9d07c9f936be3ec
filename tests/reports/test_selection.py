import pytest
from helpers import run
from report_helpers import solved, store

import satswarm

FAMILIES = ["uf20", "uf50", "flat30", "a,b[1]"]


@pytest.fixture(autouse=True)
def stored_batch(in_scratch_folder):
    results = {"a": [1, 2, 3, 4], "a+reweigh": [5, 6, 7, 8], "b": [9, 9, 9, 9]}
    store({name: solved(times) for name, times in results.items()}, family=FAMILIES)


@pytest.mark.parametrize(
    ("wanted", "seconds"),
    [
        ({"family": "flat30"}, [3, 7, 9]),
        ({"family": "uf*", "solver": "a"}, [1, 5, 2, 6]),
        ({"family": ["a,b[1]"], "solver": "b, a alone"}, [4, 9]),
        ({"family": "flat30,uf20", "solver": ["a+reweigh"]}, [5, 7]),
    ],
)
def test_every_table_keeps_to_what_is_wanted(wanted, seconds):
    found = satswarm.report(".", **wanted)
    assert [row["par2"] for row in found.rates] == seconds
    assert sorted(record["seconds"] for record in found.records()) == sorted(seconds)
    assert [row["family"] for row in found.instances] == [row["family"] for row in found.families]
    assert not any("unfinished" in note for note in found.notes)


def test_the_command_takes_them_and_names_what_there_is():
    shown = run("report", ".", "--family=uf20", "--family=uf50", "--solver=b", "--format=csv")
    assert [line[:6] for line in shown.stdout.splitlines()[1:]] == ["uf20,b", "uf50,b"]
    refused = run("report", ".", "--family", "uf20,uf75")
    assert (refused.exit_code, "'uf75'; choose from uf20, uf50" in refused.stderr) == (2, True)


def test_a_solver_that_is_left_out_still_exposes_a_false_claim():
    store({"liar": [("unsat", 1, None)], "honest": solved([1])})
    assert satswarm.report(".", solver="liar").rates[0]["wrong"] == 1
