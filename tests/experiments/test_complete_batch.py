"""`batch --complete` on SAT: CDCL answers too, and every name says so."""

import json
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, pigeonhole, run, stored, write_family

import satswarm
from satswarm import SettingsError, batch, report
from satswarm.store import FORMAT_VERSION
from satswarm.support import resources


def test_cdcl_settles_what_a_swarm_cannot_and_the_names_say_so():
    satswarm.write_dimacs(pigeonhole(4), write_family("a", 1) / "none.cnf")
    options = "a", "--solver=icala,walksat,pysat:cadical195", "--refine=auto,none"
    options += "--max-generations=2", "--max-flips=1000"
    printed = run("batch", *options, "--complete", "--out=with").stdout
    for name in ("icala[with CDCL]+auto", "icala[with CDCL]+none", "walksat[with CDCL]"):
        assert name in printed
    assert "CDCL] alone" not in printed
    assert "not a swarm's" in printed
    refuted = [each for each in stored("with") if "none" in each["instance"]]
    assert [(each["status"], each["found_by"]) for each in refuted] == [
        *[("unsat", "cadical")] * 3,
        ("unsat", None),
    ]
    run("batch", *options, "--out=without")
    rates = {
        (row["solver"], row["refine"]): row["unsat"] for row in report("with", "without").rates
    }
    assert (rates["icala[with CDCL]", "auto"], rates["icala", "auto"], len(rates)) == (1, 0, 7)
    with pytest.raises(SettingsError, match="complete was False, now True"):
        batch("a", complete=True, out="without")


def test_a_run_of_a_batch_keeps_to_one_core(monkeypatch):
    monkeypatch.setattr(resources, "core_count", lambda: 8)
    with resources.memory_share(1e12):
        assert resources.cores_for_a_run() == 1
    assert resources.cores_for_a_run() == 8


def test_an_older_folder_resumes_without_cdcl():
    shutil.copytree(ROOT / "tests/stored/format-4-icala", "o")
    before = stored("o")
    Path("o/runs.jsonl").write_text(json.dumps(before[0]) + "\n")
    file = ROOT / "instances/gen-uniform-20/gen-uniform3-20-001.cnf"
    assert batch(file, runs=2, out="o").settings["options"] == {"complete": False}
    assert (stored("o")[0], len(stored("o"))) == (before[0], len(before))
    assert json.loads(Path("o/batch.json").read_text())["format_version"] == FORMAT_VERSION


def test_a_folder_in_format_6_opens_whole():
    opened = report(ROOT / "tests/stored/format-6")
    assert [(row["solver"], row["unsat"]) for row in opened.rates] == [("icala[with CDCL]", 1)]
    assert [record["found_by"] for record in opened.records()] == ["cadical"]
