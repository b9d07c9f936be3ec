"""The swarm in the docs, used in each way that the docs promise."""

import os
import re
import runpy
from pathlib import Path

import pytest
from helpers import ROOT, pigeonhole, start, stored, write_family

import satswarm

EXAMPLE = re.search(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text(), re.S)[1]


@pytest.fixture(autouse=True)
def module(in_scratch_folder):
    Path("my_swarm.py").write_text(EXAMPLE)


def test_as_a_class_that_workers_cannot_import():
    kind = runpy.run_path("my_swarm.py")["Differential"]
    assert satswarm.minimize(lambda x: x @ x, [(-5, 9)] * 3, solver=kind, seed=1).fun < 1e-9
    assert satswarm.solve(pigeonhole(3), solver=kind, max_generations=2).false_clauses == 1
    report = satswarm.batch(
        write_family("a", 2), solver=kind, params={"weight": [0.4, 0.9]}, jobs=1
    )
    assert [row["rate"] for row in report.rates] == [1, 1]


def test_as_module_and_class():
    write_family("a", 2)
    arguments = ["--solver", "my_swarm:Differential", "--set", "weight=0.7", "--out", "o"]
    assert start("batch", "a", *arguments).communicate()[1] == "stored in: o\n"
    assert [record["status"] for record in stored("o")] == ["sat", "sat"]


def test_as_an_entry_point():
    info = Path("mine-1.0.dist-info")
    info.mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1.0\n")
    (info / "entry_points.txt").write_text("[satswarm.swarms]\nde = my_swarm:Differential\n")
    installed = os.environ | {"PYTHONPATH": str(Path.cwd())}
    assert "weight=0.6" in start("solvers", env=installed).communicate()[0]
    solving = start("solve", write_family("a", 1) / "f1.cnf", "--solver", "de", env=installed)
    assert "s SATISFIABLE" in solving.communicate()[0]


@pytest.mark.parametrize("solver", ["nowhere:Thing", "json:loads", dict, satswarm.Swarm])
def test_anything_else_is_refused(solver):
    with pytest.raises(satswarm.SettingsError, match=r"cannot load|not a subclass"):
        satswarm.solve([[1]], solver=solver)
