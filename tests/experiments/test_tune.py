import dataclasses
import json
import math
import signal
import statistics
import subprocess
import sys
from pathlib import Path

import optuna
import pytest
from helpers import ROOT, lines_in, pigeonhole, run, start, stored, wait_until, write_family

import satswarm
from satswarm import SatswarmError, SettingsError, batch, read_tuning, tune
from satswarm.problems import problem_spec

QUICK = {"refine": "reweigh", "max_evaluations": 300, "seed": 3, "jobs": 1}
FLAGS = ["--refine=reweigh", "--max-evaluations=300", "--seed=3"]


class Idler(satswarm.Swarm):
    """Wastes `waste` evaluations, and then tries the only model of a formula of positive units."""

    @dataclasses.dataclass(frozen=True)
    class Params(satswarm.Parameters):
        waste: int = satswarm.parameter(90, "evaluations thrown away", low=1, high=100)
        spare: int = satswarm.parameter(95, "at least `waste`", low=1, high=100)
        crashes: bool = satswarm.parameter(False, "raise an error")

        def __post_init__(self):
            if self.spare < self.waste:
                raise ValueError("spare is below waste")

    def step(self):
        if self.params.crashes:
            raise RuntimeError("out of cheese")
        for _ in range(self.params.waste):
            self.problem.evaluate(self.positions[:1])
        self.move(slice(1), self.problem.upper[None].copy())


@pytest.fixture(scope="module")
def tuned(tmp_path_factory):
    """Training files, and the tuning of two swarms on them."""
    home = tmp_path_factory.mktemp("tuned")
    train, file = write_family(home / "train", 3), home / "tuned.json"
    tune(train, solver="icala,climb", trials=7, out=file, **QUICK)
    return train, file


def test_a_users_swarm_is_tuned_past_refused_and_crashing_settings():
    satswarm.write_dimacs([[n] for n in range(1, 41)], "f.cnf")
    options = QUICK | {"refine": "none", "params": {"population": 2}}
    (best,) = tune("f.cnf", solver=Idler, trials=25, out="t.json", **options).solvers.values()
    runs = stored("t.json.runs")
    assert len({json.dumps(each["params"]) for each in runs}) == len(runs) == 25
    assert all(each["params"]["waste"] <= each["params"]["spare"] for each in runs)
    assert {each["status"] for each in runs} == {"sat", "error"}
    assert best["default_loss"] == pytest.approx(math.log(2 + 90 + 1))
    assert best["loss"] == pytest.approx(math.log(2 + best["params"]["waste"] + 1))
    assert best["params"]["waste"] < 15
    assert (best["params"]["population"], best["params"]["crashes"]) == (2, False)


def test_swarms_get_equal_budgets_and_a_batch_repeats_the_best_trial(tuned):
    train, file = tuned
    runs = stored(f"{file}.runs")
    seeds = [[r["seed"] for r in runs if r["solver"] == name] for name in ("icala", "climb")]
    assert seeds[0] == seeds[1] == seeds[0][:3] * 7
    assert max(each["evaluations"] for each in runs) == 300

    printed = run("batch", train, "--params", file, *FLAGS[1:], "--jobs=1", "--out=o")
    assert "tuned on" in printed.stdout
    for name, best in read_tuning(file).solvers.items():
        efforts = [
            r["evaluations"] if r["status"] == "sat" else 3000 * r["false_clauses"]
            for r in stored("o")
            if r["solver"] == name
        ]
        assert math.exp(best["loss"]) == pytest.approx(statistics.geometric_mean(efforts))
        assert best["loss"] <= best["default_loss"]

    satswarm.write_dimacs(pigeonhole(3), "unseen.cnf")
    overridden = read_tuning(file) | {"fade": [0.25, 0.5]}
    unseen = batch("unseen.cnf", solver="climb", params=overridden, **QUICK)
    assert "tuned on" not in str(unseen)
    pace = overridden.solvers["climb"]["params"]["pace"]
    chosen = [each["params"] for each in unseen.settings["contenders"]]
    assert [(each["pace"], each["fade"]) for each in chosen] == [(pace, 0.25), (pace, 0.5)]


def test_a_killed_tuning_resumes_to_the_same_result_with_any_jobs(tuned):
    train, file = tuned
    command = ["tune", train, "--solver=icala,climb", *FLAGS, "--out=t.json"]
    with start(*command, "--trials=5000", "--jobs=2") as process:
        wait_until(lambda: lines_in("t.json.runs/runs.jsonl") >= 15)
        process.send_signal(signal.SIGKILL)
    kept = Path("t.json.runs/runs.jsonl").read_text().splitlines(keepends=True)[:15]
    Path("t.json.runs/runs.jsonl").write_text("".join(kept) + '{"number":')
    assert "7 of 7 trials" in run(*command, "--trials=7", "--jobs=1").stderr
    assert Path("t.json").read_text() == file.read_text()
    assert Path("t.json.runs/runs.jsonl").read_text().startswith("".join(kept))
    assert lines_in("t.json.runs/runs.jsonl") == 42

    assert run(*command, "--trials=1").exit_code == 0
    assert {best["trial"] for best in read_tuning("t.json").solvers.values()} == {1}
    assert "seed was 3, now 4" in run(*command, "--seed=4").stderr


def test_every_command_takes_the_file_and_set_wins(tuned):
    train, file = tuned
    best = read_tuning(file).solvers["climb"]["params"]
    flags = ["--params", file, "--solver=climb", "--max-evaluations=50", "--seed=1", "--json"]
    for command in (["solve"], ["maxsat", "--no-complete"]):
        result = json.loads(run(*command, train / "f1.cnf", *flags, "--set=fade=0.75").stdout)
        assert result["refine"] == "reweigh"
        assert result["params"].items() >= (best | {"fade": 0.75}).items()
    options = {"solver": "climb", "refine": "reweigh", "max_evaluations": 50, "params": file}
    assert satswarm.solve(train / "f1.cnf", **options).params.items() >= best.items()
    result = satswarm.maxsat(train / "f1.cnf", complete=False, **options)
    assert result.params.items() >= best.items()

    content = json.loads(file.read_text())
    content["solvers"]["climb"]["params"]["fade"] = 7
    Path("edited.json").write_text(json.dumps(content))
    graph = ROOT / "instances/petersen.col"
    assert "fade must be" in run("color", graph, "--params=edited.json", "--solver=climb").stderr
    with pytest.raises(SettingsError, match="fade must be"):
        satswarm.color(satswarm.read_graph(graph), **options | {"params": "edited.json"})


@pytest.mark.parametrize("command", ["solve", "maxsat", "color", "batch"])
def test_a_file_that_does_not_fit_is_refused(tuned, command):
    train, file = tuned
    Path("list.json").write_text("[1]")
    for flags, cause in [
        ([file, "--refine=none"], "tuned under --refine reweigh, not none"),
        ([file, "--solver=abc"], "tuned for icala, climb, not for abc"),
        ([train / "f1.cnf"], "line 1: not JSON"),
        (["list.json"], "not a file of parameters"),
        (["nowhere.json"], "No such file"),
    ]:
        result = run(command, train / "f1.cnf", "--params", *flags)
        assert result.exit_code in (1, 2)
        assert cause in result.stderr


def test_maxsat_and_colouring_are_tuned_by_their_costs():
    satswarm.write_dimacs(pigeonhole(3), "f.cnf")
    options = {"solver": "ga", "refine": "none", "max_evaluations": 200, "trials": 3, "jobs": 1}
    best = tune("f.cnf", maxsat=True, out="m.json", **options).solvers["ga"]
    least = min(each["cost"] for each in stored("m.json.runs"))
    assert best["loss"] == pytest.approx(math.log(1 + least))
    best = tune(ROOT / "instances/petersen.col", color=True, **options).solvers["ga"]
    assert math.floor(best["loss"]) == 3


@pytest.mark.parametrize("colors", [None, 4])
def test_a_colouring_run_that_counted_no_clashes_is_not_the_best(colors):
    settings = {"options": {"colors": colors}, "max_evaluations": 9, "time_limit": 1}
    missed = {"status": "unknown" if colors else "sat", "refine": "auto", "clauses": 50}
    missed |= {"cost": None if colors else 5, "curve": [[0, 0, 5, None]]}
    loss = problem_spec("coloring").runs.loss
    few, many, uncounted = (loss(missed | {"false_clauses": n}, settings) for n in (1, 9, None))
    assert few < many < uncounted


def test_what_cannot_be_tuned_is_refused_and_no_file_is_lost():
    train = write_family("a", 1)
    for options, cause in [
        ({"solver": "pysat:m22"}, "no swarm"),
        ({"params": {"fade": "0.1,0.2"}}, "one value"),
        ({"refine": "none,reweigh"}, "unknown refiner"),
        ({"trials": 0}, "trials must be"),
        ({"out": "a/f1.cnf"}, "holds something else"),
    ]:
        with pytest.raises(SettingsError, match=cause):
            tune(train, **QUICK | options)
    Path("a/f0.cnf").write_text("p cnf 1 1\nnonsense\n")
    with pytest.raises(SatswarmError, match=r"f0\.cnf.*line 2"):
        tune(train, out="t.json", **QUICK)
    assert not Path("t.json").exists()
    Path("a/f0.cnf").unlink()
    assert tune(train, out="t.json", trials=1, **QUICK).solvers["icala"]["trial"] == 1


def test_solving_with_tuned_parameters_does_not_import_optuna(tuned):
    train, file = tuned
    arguments = ["solve", train / "f1.cnf", "--params", file, "--max-evaluations=9"]
    command = [sys.executable, "-X", "importtime", "-m", "satswarm", *arguments]
    imports = subprocess.run(command, capture_output=True, text=True).stderr
    assert ("satswarm.search.tuned" in imports, "optuna" in imports) == (True, False)


def test_a_tuning_names_optuna_and_warns_on_another_problem():
    write_family("a", 1)
    same = {"solver": "climb", "refine": "reweigh", "max_evaluations": 50}
    tuning = satswarm.tune("a", maxsat=True, trials=1, jobs=1, out="t.json", **same)
    assert satswarm.read_tuning("t.json").settings["optuna"] == optuna.__version__
    with pytest.warns(satswarm.InputWarning, match="tuned for maxsat, and may not suit sat"):
        satswarm.solve("a/f1.cnf", params=tuning, **same)
    options = "a/f1.cnf", "--params", "t.json", "--max-evaluations", 50
    warned = ["tuned for" in run(name, *options).stderr for name in ("solve", "batch", "maxsat")]
    assert warned == [True, True, False]
