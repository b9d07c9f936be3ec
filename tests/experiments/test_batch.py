import gc
import json
import os
import sys
import time
from pathlib import Path
from types import SimpleNamespace
from typing import ClassVar
from unittest import mock

import psutil
import pytest
from helpers import (
    all_gone,
    descendants,
    false_count,
    given_time_enough,
    pigeonhole,
    run,
    stored,
    write_family,
)

import satswarm
from satswarm import SettingsError, batch
from satswarm.experiments.contenders import list_contenders
from satswarm.swarms.restart import Restart

PROGRAM = """
import subprocess, sys, time
from pysat.formula import CNF
from pysat.solvers import Solver
mode, file, seed = sys.argv[1:]
solver = Solver(bootstrap_with=CNF(from_file=file))
solver.solve()
model = solver.get_model()
if mode == "slow":
    sleeper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(100)"])
    open("sleeper", "w").write(str(sleeper.pid))
    time.sleep(100)
if mode == "crash":
    sys.exit("out of cheese")
open(f"seed of {mode};", "w").write(seed)
print("s UNSATISFIABLE" if mode == "denies" else "s SATISFIABLE")
if mode != "denies":
    changed = {"lies": [-x for x in model], "short": model[1:], "partial": [1, 3]}
    print("v", *changed.get(mode, model), 0)
"""


def outcomes(folder):
    return [record | {"seconds": 0, "curve": 0} for record in stored(folder)]


def test_results_do_not_depend_on_jobs_or_names_and_solve_repeats_a_run():
    write_family("a", 3, variables=40)
    options = {"solver": "icala,abc", "refine": "auto,none", "runs": 2, "max_generations": 5}
    before = set(descendants())
    batch("a", jobs=1, out="one", **options)
    batch("a", jobs=3, out="three", **options)
    assert set(descendants()) <= before
    records = stored("one")
    assert outcomes("one") == outcomes("three")
    assert (len(records), len({record["seed"] for record in records})) == (24, 6)
    for record in records[-4:]:
        flags = [f"--{name}={record[name]}" for name in ("solver", "refine", "seed")]
        again = run("solve", record["instance"], *flags, "--max-generations=5", "--json")
        for name in ("status", "model", "false_clauses", "evaluations", "cost"):
            assert json.loads(again.stdout)[name] == record[name]

    Path("a/f3.cnf").rename("renamed.cnf")
    assert next(batch("renamed.cnf").records())["seed"] == records[-5]["seed"]


def test_settings_of_one_solver_are_compared():
    arguments = ["--solver=icala,ica", "--set=scheme=lrp,lip", "--set=population=12", "--out=o"]
    printed = run("batch", write_family("a", 1), *arguments, "--jobs=1", "--format=json")
    names = [row["solver"] for row in json.loads(printed.stdout)["rates"]]
    assert names == ["icala[scheme=lrp]", "icala[scheme=lip]", "ica"]
    assert [record["evaluations"] for record in stored("o")] == [12] * 3


def test_each_mode_has_its_own_parameters_and_defaults_and_the_budget_is_exact():
    class Tuned(Restart):
        reweigh_defaults: ClassVar = {"population": 7, "fade": 0.5}

    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    options = {"refine": "none,reweigh", "max_evaluations": 333, "jobs": 1, "out": "o"}
    report = batch("f.cnf", solver=Tuned, params={"pace": [50, 90]}, **options)
    assert [(each["variant"], each["params"]) for each in report.settings["contenders"]] == [
        ("", {"population": 30}),
        ("pace=50", {"population": 7, "pace": 50, "fade": 0.5}),
        ("pace=90", {"population": 7, "pace": 90, "fade": 0.5}),
    ]
    assert [record["evaluations"] for record in stored("o")] == [333] * 3


def test_programs_get_a_clean_copy_the_seed_and_the_same_check():
    clauses = [[1, 2], [1, -2], [-1, 3]]
    Path("odd $(name).cnf").write_text("p cnf 4 3\n1 2 0 1\n-2 0 -1 3 0\n%\n0\n")
    Path("program.py").write_text(PROGRAM)
    modes = ["honest", "partial", "lies", "short", "denies", "crash"]
    external = {mode: f"{sys.executable} program.py {mode} {{}} {{seed}}" for mode in modes}
    report = batch("odd $(name).cnf", solver="pysat:kissat404", external=external, out="o")
    records = stored("o")
    assert [r["status"] for r in records] == [*["sat"] * 3, "wrong", "wrong", "unsat", "error"]
    assert [row["wrong"] for row in report.rates] == [0, 0, 0, 1, 1, 1, 0]
    assert records[2]["model"] == [1, -2, 3, -4]
    assert (false_count(clauses, records[1]["model"]), len(records[1]["model"])) == (0, 4)
    assert Path("seed of honest;").read_text() == str(records[1]["seed"])
    assert "out of cheese" in records[-1]["message"]


@given_time_enough(0.5)
def test_the_limit_is_enforced_on_what_cannot_be_interrupted(limit):
    satswarm.write_dimacs(pigeonhole(13), "hard.cnf")
    satswarm.write_dimacs(pigeonhole(3), "easy.cnf")
    batch(["hard.cnf", "easy.cnf"], solver="pysat:cadical195", time_limit=limit, jobs=1, out="o")
    assert [record["status"] for record in stored("o")] == ["unknown", "unsat"]

    Path("program.py").write_text(PROGRAM)
    slow = {"slow": [sys.executable, "program.py", "slow", "{}", "0"]}
    assert batch("easy.cnf", solver=[], external=slow, time_limit=limit).rates[0]["unknown"] == 1
    assert Path("sleeper").exists()
    pid = int(Path("sleeper").read_text())
    assert not psutil.pid_exists(pid) or all_gone([psutil.Process(pid)])


def test_a_bad_file_and_a_dead_worker_are_one_visible_error_each():
    class Fatal(satswarm.Swarm):
        def start(self):
            if self.problem.dimensions == 20:
                os._exit(3)

        def step(self):
            self.move(slice(None), self.problem.sample(self.rng, len(self.costs)))

    write_family("a", 1)
    Path("a/f2.cnf").write_text("p cnf 1 1\nnonsense\n")
    satswarm.write_dimacs([[1, 2], [-1, 2]], "a/f3.cnf")
    report = batch("a", solver=Fatal, refine="none", jobs=1, out="o")
    assert [record["status"] for record in stored("o")] == ["error", "error", "sat"]
    assert (report.rates[0]["error"], report.rates[0]["rate"]) == (2, 1 / 3)
    assert "exit status 3" in str(report)
    assert "f2.cnf: line 2" in str(report)


@given_time_enough(0.5)
def test_a_hung_swarm_is_ended_and_a_slow_compiler_is_not(limit):
    class Slow(satswarm.Swarm):
        def start(self):
            from satswarm.support.jit.waiting import counted_as_preparing

            if self.problem.dimensions == 12:
                time.sleep(3600)
            with counted_as_preparing():
                time.sleep(3 * limit)

        def step(self):
            """The batch asks for no generations."""

    satswarm.write_dimacs(pigeonhole(3), "hangs.cnf")
    satswarm.write_dimacs(pigeonhole(4), "compiles.cnf")
    options = {"refine": "none", "time_limit": limit, "max_generations": 0, "jobs": 2, "out": "o"}
    with mock.patch("satswarm.experiments.runner._GRACE_SECONDS", limit / 2):
        batch(["hangs.cnf", "compiles.cnf"], solver=Slow, **options)
    assert [(record["status"], record["message"]) for record in stored("o")] == [
        ("error", f"the swarm had not stopped after {2 * limit:g} s"),
        ("unknown", None),
    ]


def test_runs_too_large_for_their_share_of_memory_take_turns(monkeypatch):
    class Lodger(satswarm.Swarm):
        def start(self):
            Path("occupied").touch(exist_ok=False)
            time.sleep(0.2)
            Path("occupied").unlink()

        def step(self):
            """The batch asks for no generations."""

    satswarm.write_dimacs(pigeonhole(5), "f.cnf")
    monkeypatch.setattr("satswarm.experiments.pools.free_memory", lambda: 100_000)
    batch("f.cnf", solver=Lodger, refine="none", runs=4, jobs=3, max_generations=0, out="o")
    assert [record["status"] for record in stored("o")] == ["unknown"] * 4


def test_pysat_names_take_any_case_and_a_missing_package_is_one_line(monkeypatch):
    report = batch(write_family("a", 1), solver="pysat:Glucose3,PySAT:GLUCOSE3")
    assert [(row["solver"], row["rate"]) for row in report.rates] == [("pysat:glucose3", 1)]
    monkeypatch.setattr("pysat.solvers.cms_present", False)
    monkeypatch.setattr(sys, "unraisablehook", (printed := []).append)
    with pytest.raises(SettingsError, match="pycryptosat"):
        batch("a", solver="pysat:cms")
    gc.collect()
    assert not printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"solver": "pysat:nothing"}, "cadical195"),
        ({"params": {"colour": 1}}, "choose from population"),
        ({"params": {"pace": 100}}, "only under --refine reweigh"),
        ({"max_evaluations": 0}, "max_evaluations must be"),
        ({"external": {"x": "true"}}, "needs {}"),
        ({"external": {"x": "no-such-program {}"}}, "no program"),
        ({"external": {"icala": "true {}"}}, "name of its own"),
        ({"time_limit": float("inf")}, "finite"),
    ],
)
def test_bad_settings_are_refused_before_anything_is_stored(options, message):
    with pytest.raises(SettingsError, match=message):
        batch(write_family("a", 1), out="o", **options)
    assert not Path("o").exists()


@pytest.mark.parametrize(
    ("platform", "command", "words"),
    [
        ("win32", r'"C:\My Tools\x.exe" \\host\a#b\ {}', [r"C:\My Tools\x.exe", "\\\\host\\a#b\\"]),
        ("linux", r"my\ tool 'a b' {}", ["my tool", "a b"]),
    ],
)
def test_a_backslash_escapes_except_on_windows(monkeypatch, platform, command, words):
    monkeypatch.setattr("satswarm.support.programs.sys", SimpleNamespace(platform=platform))
    (program,) = list_contenders([], "auto", {}, {"x": command})
    assert program.command == (*words, "{}")
