import json
import shlex
import shutil
import signal
from pathlib import Path

import pytest
from helpers import (
    ROOT,
    all_gone,
    descendants,
    lines_in,
    pigeonhole,
    run,
    start,
    stored,
    wait_until,
    write_family,
)

import satswarm
from satswarm import InputError, SettingsError, batch, report
from satswarm.store import FORMAT_VERSION

QUICK = {"solver": "pysat:minisat22", "jobs": 1, "out": "o"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_batch_resumes_with_no_run_lost_or_doubled(number):
    satswarm.write_dimacs(pigeonhole(5), "f.cnf")
    command = ["batch", "f.cnf", "--runs=30", "--time-limit=0.1", "--jobs=2", "--out=o"]
    process = start(*command)
    wait_until(lambda: lines_in("o/runs.jsonl") >= 2)
    process.send_signal(signal.SIGSTOP)
    assert "another batch is running" in run(*command).stderr
    workers = descendants(process.pid)
    process.send_signal(number)
    process.send_signal(signal.SIGCONT)
    assert "Traceback" not in process.communicate()[1]
    wait_until(lambda: all_gone(workers))

    kept = Path("o/runs.jsonl").read_text()
    assert "unfinished" in run("report", "o").stdout
    assert run(*command).exit_code == 0
    assert Path("o/runs.jsonl").read_text().startswith(kept)
    assert [(r["run"], r["status"]) for r in stored("o")] == [(n, "unknown") for n in range(30)]


@pytest.mark.parametrize("cut", [1, 40])
def test_a_torn_last_line_is_mended(cut):
    batch(write_family("a", 3), **QUICK)
    path = Path("o/runs.jsonl")
    path.write_bytes(path.read_bytes()[:-cut])
    assert report("o").rates[0]["runs"] == (3 if cut == 1 else 2)
    batch(Path("a").resolve(), **QUICK)
    assert [record["number"] for record in stored("o")] == [0, 1, 2]
    assert lines_in(path) == 3


def test_damage_in_the_middle_is_named_and_nothing_is_cut():
    batch(write_family("a", 3), **QUICK)
    path = Path("o/runs.jsonl")
    path.write_text(damaged := "oops" + path.read_text())
    with pytest.raises(InputError, match="line 1 is damaged"):
        batch("a", **QUICK)
    assert path.read_text() == damaged


def test_different_settings_are_refused_by_name():
    batch(write_family("a", 1), out="o")
    for options, message in [
        ({"time_limit": 5}, "time_limit was 60.0, now 5.0"),
        ({"max_evaluations": 9}, "max_evaluations was None, now 9"),
        ({"seed": 1}, "seed was 0, now 1"),
        ({"solver": "ica"}, "solver was icala, now ica"),
        ({"refine": "none"}, "refine was auto, now none"),
        ({"params": {"beta": 1}}, "beta was 2.0, now 1.0"),
    ]:
        with pytest.raises(SettingsError, match=message):
            batch("a", out="o", **options)
    with pytest.raises(SettingsError, match=r"instances differ: a/f2\.cnf"):
        batch(write_family("a", 2), out="o")
    assert len(stored("o")) == 1


def test_a_folder_in_format_1_opens_whole():
    opened = report(ROOT / "tests/stored/format-1")
    assert len(list(opened.records())) == sum(row["runs"] for row in opened.rates) == 12
    assert [(row["sat"], row["unsat"], row["error"]) for row in opened.rates] == [
        (2, 0, 2),
        (2, 0, 2),
        (0, 0, 2),
    ]
    assert opened.environments[0]["versions"]["satswarm"] == "0.1.0"


def test_the_first_releases_folder_resumes_under_its_default_name():
    file = "instances/gen-uniform-20/gen-uniform3-20-001.cnf"
    shutil.copytree((ROOT / file).parent, Path(file).parent)
    folder = Path(shutil.copytree(ROOT / "tests/stored/format-1-all-swarms", "runs/batch-3a267f28"))
    released = stored(folder)
    kept = "".join(json.dumps(record) + "\n" for record in released[:3])
    (folder / "runs.jsonl").write_text(kept)
    options = ["--solver=all", "--refine=auto,none", "--max-generations=2", "--jobs=1"]
    assert f"stored in: {folder}" in run("batch", file, *options).stderr
    assert list(Path("runs").iterdir()) == [folder]
    assert (folder / "runs.jsonl").read_text().startswith(kept)
    assert f"stored in: {folder}" in run("batch", file, *options).stderr  # Now in today's format.
    for old, new in zip(released, stored(folder), strict=True):
        same = ["solver", "refine", "seed", *["evaluations"] * (old["refine"] == "none")]
        assert [new[name] for name in same] == [old[name] for name in same]


def test_a_parameter_that_a_stored_batch_lacks_was_at_its_default():
    manifest = batch(write_family("a", 1), out="runs/batch-00000000").folder / "batch.json"
    content = json.loads(manifest.read_text())
    del content["settings"]["contenders"][0]["params"]["beta"]
    manifest.write_text(json.dumps(content))
    assert batch("a").folder == manifest.parent != batch("a", params={"beta": 1}).folder
    with pytest.raises(SettingsError, match=r"beta was 2\.0, now 1\.0"):
        batch("a", params={"beta": 1}, out=manifest.parent)


def test_a_newer_format_and_a_strange_folder_are_refused():
    shutil.copytree(ROOT / "tests/stored/format-1", "o")
    Path("o/batch.json").write_text(json.dumps({"format_version": FORMAT_VERSION + 1}))
    assert "newer satswarm" in run("report", "o").stderr
    assert "not a batch's folder" in run("report", ".").stderr


def test_a_folder_in_format_3_resumes_in_the_format_of_today():
    shutil.copytree(ROOT / "tests/stored/format-3", "o")
    before, settings = stored("o"), report("o").settings
    assert settings["max_flips"] is None
    Path("o/runs.jsonl").write_text(json.dumps(before[0]) + "\n")
    names = ("runs", "seed", "time_limit", "max_generations", "max_evaluations")
    options = {name: settings[name] for name in names} | settings["options"]
    liar = {"liar": shlex.join(settings["contenders"][1]["command"])}
    batch("o/graphs", color=True, solver="ga", external=liar, out="o", jobs=1, **options)
    assert stored("o")[0]["seconds"] == before[0]["seconds"]
    for name in ("seed", "status", "cost"):
        assert [record[name] for record in stored("o")] == [record[name] for record in before]
    assert json.loads(Path("o/batch.json").read_text())["format_version"] == FORMAT_VERSION
