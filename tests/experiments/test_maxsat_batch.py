import itertools
import json
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest
from helpers import ROOT, false_count, given_time_enough, pigeonhole, run, stored

import satswarm
from satswarm import InputError, SettingsError, batch, report
from satswarm.reports.charts import batch_chart

# Its assignments 10, 01 and 11 cost 3, 5 and 8.
SMALL = "h 1 2 0\n3 -1 0\n5 -2 0\n"
ANYTIME = """
import signal, sys, time
assert open(sys.argv[1]).readline().startswith("p wcnf 2 3 ")
def answer(*_):
    print("v 01", flush=True)
    sys.exit(10)
signal.signal(signal.SIGTERM, answer)
print("o 8", flush=True)
time.sleep(0.3)
print("o 5 0.3", flush=True)
time.sleep(100)
"""


def printing(text):
    return ["sh", "-c", 'printf "$0"', text, "{}"]


def write_weighted(file, seed):
    """Returns the hard clauses, the soft ones and their weights."""
    rng = np.random.default_rng(seed)
    clauses = list(satswarm.uniform_formula(8, 45, k=2, seed=seed))
    hard, soft, weights = clauses[:2], clauses[2:], rng.integers(1, 2**58, 43).tolist()
    marked = zip(["h", "h", *weights], clauses, strict=True)
    Path(file).parent.mkdir(exist_ok=True)
    Path(file).write_text("".join(f"{mark} {a} {b} 0\n" for mark, (a, b) in marked))
    return hard, soft, weights


def cost_of(model, hard, soft, weights):
    if false_count(hard, model):
        return float("inf")
    return sum(w * false_count([clause], model) for clause, w in zip(soft, weights, strict=True))


def test_swarms_costs_are_exact_and_scores_follow_the_evaluations_rule():
    formulas = [write_weighted(f"w/f{seed}.wcnf", seed) for seed in range(3)]
    options = ["--refine=auto,none", "--max-generations=1", "--set=population=6", "--jobs=1"]
    printed = run("batch", "w", "--maxsat", "--solver=ga", *options, "--out=o", "--format=json")
    records, scores = stored("o"), []
    for formula, fast, published in zip(formulas, records[::2], records[1::2], strict=True):
        models = itertools.product(*((n, -n) for n in range(1, 9)))
        assert fast["cost"] == min(cost_of(model, *formula) for model in models)
        for record in (fast, published):
            assert record["cost"] == cost_of(record["model"], *formula) == record["curve"][-1][2]
        scores.append((1 + fast["cost"]) / (1 + published["cost"]))
    rates = json.loads(printed.stdout)["rates"]
    assert [row["score"] for row in rates] == pytest.approx([1, np.mean(scores)])
    assert rates[1]["score"] < 1

    flags = [f"--{name}={published[name]}" for name in ("solver", "refine", "seed")]
    again = run("maxsat", "w/f2.wcnf", *flags, *options[1:3], "--no-complete", "--json")
    assert json.loads(again.stdout)["model"] == published["model"]


def test_no_claim_of_a_program_is_taken_on_trust():
    Path("f.wcnf").write_text(SMALL)
    outputs = {
        "best": "o 8\no 3\ns OPTIMUM FOUND\nv 10\n",
        "literals": "s SATISFIABLE\nv -1 2 0\n",
        "boasts": "o 5\ns OPTIMUM FOUND\nv 01\n",
        "understates": "o 1\ns SATISFIABLE\nv 11\n",
        "infeasible": "o 0\ns SATISFIABLE\nv 00\n",
        "denies": "s UNSATISFIABLE\n",
        "modelless": "o 0\n",
    }
    external = {name: printing(text) for name, text in outputs.items()} | {"crash": "false {}"}
    found = batch("f.wcnf", maxsat=True, solver=[], external=external, jobs=1)
    assert [row["score"] for row in found.rates] == pytest.approx([1, 4 / 6, *[0] * 6])
    assert [row["wrong"] for row in found.rates] == [0, 0, 1, 1, 1, 1, 0, 0]
    assert (found.rates[0]["optimum"], found.rates[-1]["error"]) == (1, 1)
    for note in ("cost 5 is optimal, and 3 is known", "model costs 8", "without a model"):
        assert note in str(found)


@given_time_enough(0.8)
def test_an_anytime_program_is_timed_as_it_prints_and_answers_on_sigterm(limit):
    Path("f.wcnf").write_text(SMALL)
    Path("anytime.py").write_text(ANYTIME)
    external = {
        "wrapped": ["sh", "-c", '"$0" -S anytime.py "$1"; true', sys.executable, "{old}"],
        "deaf": ["sh", "-c", "trap '' TERM; echo o 3; sleep 100", "{}"],
    }
    found = batch("f.wcnf", maxsat=True, solver=[], external=external, time_limit=limit, out="o")
    wrapped, deaf = stored("o")
    assert (wrapped["status"], wrapped["model"], deaf["status"]) == ("sat", [-1, 2], "unknown")
    (first, _, high, _), (second, _, low, _) = wrapped["curve"]
    assert (high, low, first < second < wrapped["seconds"]) == (8, 5, True)
    (line,) = batch_chart(found._samples, list(found._samples.of), ["cost"]).axes[0].lines
    assert set(line.get_ydata()[1:]) == {3, 0}


def test_a_program_gets_the_form_that_it_asks_for_or_the_files_own():
    Path("w").mkdir()
    Path("w/new").write_text(SMALL)
    Path("w/old.wcnf").write_text("p wcnf 2 1 9\n4 1 2 0\n")
    Path("w/plain.cnf").write_text("p cnf 1 1\n1 0\n")
    archive = shutil.make_archive("packed", "zip", "w")
    heads = {"heads": ["sh", "-c", 'head -qc1 "$@" >> heads', "sh", "{}", "{old}", "{new}"]}
    batch(archive, maxsat=True, solver=[], external=heads, jobs=1)
    assert Path("heads").read_text() == "hph" + "pp4" + "pp1"


def test_a_lead_of_one_in_a_huge_cost_is_still_a_lead():
    Path("w").mkdir()
    for place in range(6):
        Path(f"w/f{place}.wcnf").write_text(f"h 1 2 0\n{2**62 + place} 0\n1 -1 0\n2 -2 0\n")
    external = {"worse": printing("v 01\n"), "better": printing("v 10\n")}
    found = batch("w", maxsat=True, solver=[], external=external, jobs=1, out="o")
    (test,) = found.tests
    assert (test["measure"], test["better"], test["p"]) == ("score", "better", 1 / 32)
    assert [(row["entrant"], row["best"]) for row in found.ranking] == [("better", 6), ("worse", 0)]
    assert run("report", "o", "--html=r.html").stdout.startswith("w: better is best")
    assert "best known" in Path("r.html").read_text()
    assert "choose from cost" in run("report", "o", "--plot=r.png", "--chart=convergence").stderr


def test_decimal_costs_are_stored_exactly():
    Path("f.wcnf").write_text("h 1 2 0\n0.1 -1 0\n0.30000000000000000001 -2 0\n")
    external = {"dearer": printing("o 0.30000000000000000001\nv 01\n")}
    batch("f.wcnf", maxsat=True, external=external, max_generations=1, jobs=1, out="o")
    assert [run["cost"] for run in stored("o")] == [0.1, "0.30000000000000000001"]


def test_pysat_takes_part_only_when_asked():
    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    options = {"maxsat": True, "refine": "none", "max_generations": 1, "jobs": 1}
    assert batch("f.cnf", out="o", **options).rates[0]["optimum"] == 0
    assert batch("f.cnf", complete=True, **options).rates[0]["optimum"] == 1
    with pytest.raises(SettingsError, match="complete was False, now True"):
        batch("f.cnf", complete=True, out="o", **options)


def test_what_does_not_suit_the_kind_of_batch_is_refused():
    write_weighted("w/f.wcnf", 1)
    with pytest.raises(InputError, match="--maxsat reads its WCNF files"):
        batch("w")
    for options, message in [
        ({"solver": "pysat:m22"}, "no MaxSAT"),
        ({"refine": "flow"}, "anneal"),
    ]:
        with pytest.raises(SettingsError, match=message):
            batch("w", maxsat=True, **options)


def test_a_folder_in_format_2_opens_whole_and_resumes(monkeypatch):
    monkeypatch.chdir(shutil.copytree(ROOT / "tests/stored/format-2", "o"))
    before = stored(".")
    assert [(row["runs"], row["best"], row["wrong"]) for row in report(".").rates] == [
        (2, 2, 0),
        (2, 2, 0),
        (2, 0, 2),
    ]
    Path("runs.jsonl").write_text(json.dumps(before[0]) + "\n")
    liar = {"liar": printing("o 0\nv 10\n")}
    options = {"refine": "auto,none", "max_evaluations": 40, "runs": 2, "external": liar}
    batch("weighted", maxsat=True, solver="ga", jobs=1, out=".", **options)
    assert [run["cost"] for run in stored(".")] == [run["cost"] for run in before]
    manifest = json.loads(Path("batch.json").read_text())
    assert (manifest["format_version"], manifest["settings"]["problem"]) == (6, "maxsat")
    released = json.loads((ROOT / "tests/stored/format-2/batch.json").read_text())["settings"]
    assert report(".").settings.keys() >= released.keys()
