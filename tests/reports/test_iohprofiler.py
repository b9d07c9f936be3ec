from pathlib import Path

import iohinspector
import pytest
from helpers import ROOT, run
from report_helpers import HOSTILE, solved, store

from satswarm import InputWarning, SettingsError, batch


def read_back(folder):
    """Each run's metadata, with its `curve`."""
    manager = iohinspector.DataManager()
    manager.add_folder(folder)
    points = manager.load(monotonic=False)
    return [
        row | {"curve": points.filter(data_id=row["data_id"])["evaluations", "raw_y"].rows()}
        for row in manager.overview.to_dicts()
    ]


def test_iohinspector_reads_back_a_real_batch():
    options = {"refine": "reweigh", "max_evaluations": 600, "runs": 2, "jobs": 1}
    found = batch(ROOT / "instances/gen-uniform-20", solver="icala,ga,pysat:m22", **options)
    with pytest.warns(InputWarning, match="leaves out pysat:m22"):
        found.save_ioh("ioh")
    rows = read_back("ioh")
    runs = [each for each in found.records() if each["refine"]]
    assert {each["status"] for each in runs} == {"sat", "unknown"}
    assert {(row["function_name"], row["dimension"]) for row in rows} == {("gen-uniform-20", 20)}
    assert sorted((r["algorithm_name"], r["instance"], r["evals"], r["best_y"]) for r in rows) == (
        sorted(
            (f"{r['solver']}+reweigh", r["number"] // 6 + 1, r["evaluations"], r["false_clauses"])
            for r in runs
        )
    )
    for row in rows:
        assert row["curve"][-1] == (row["evals"], row["best_y"])
        # A model counts when it was found, and not before.
        assert all(spent == row["evals"] for spent, value in row["curve"] if value == 0)


def test_by_cost_each_file_is_a_function_and_names_stay_names():
    results = {HOSTILE: [("sat", 1, None, 40, 2.5), ("sat", 1, None, 30, 7)]}
    store(results, family="uf70000", files=["a.dat", "[b]*"], problem="maxsat")
    assert run("report", ".", "--ioh=out/ioh").exit_code == 0
    rows = sorted(read_back("out/ioh"), key=lambda row: row["function_id"])
    assert [(row["function_name"], row["curve"]) for row in rows] == [
        ("./a.dat", [(1, 99), (40, 2.5)]),
        ("./[b]*", [(1, 99), (30, 7)]),
    ]
    assert rows[0]["algorithm_name"] == f"{HOSTILE} alone"


def test_the_export_overwrites_nothing():
    found = store({"a": solved([1])})
    Path("empty").mkdir()
    found.save_ioh("empty")
    for taken in ("empty", "batch.json"):
        with pytest.raises(SettingsError, match="new or empty folder"):
            found.save_ioh(taken)
    assert len(read_back("empty")) == 1
    with pytest.raises(SettingsError, match="nothing to export"):
        store({"a": [("error", 0, None)]}).save_ioh("new")


def test_an_empty_folder_is_filled_and_not_replaced():
    (folder := Path("empty")).mkdir(0o700)
    before = folder.stat()
    store({"a": solved([1, 2])}, out="runs").save_ioh(folder)
    assert (folder.stat().st_ino, folder.stat().st_mode) == (before.st_ino, before.st_mode)
    assert [each.name[:3] for each in folder.iterdir()] == ["1-a"]
