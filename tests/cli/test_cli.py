import json
import os
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest
from helpers import false_count, pigeonhole, run, start

import satswarm
from satswarm.swarms.registry import BUILT_IN, SAT_ONLY

FORMULA = satswarm.uniform_formula(30, satisfiable=True, seed=1)


@pytest.fixture(autouse=True)
def files(in_scratch_folder):
    satswarm.write_dimacs(FORMULA, "f.cnf")
    satswarm.write_dimacs(pigeonhole(4), "hard.cnf")


def test_competition_output():
    result = run("solve", "f.cnf")
    lines = result.stdout.splitlines()
    *model, end = (int(word) for line in lines if line[0] == "v" for word in line.split()[1:])
    assert (result.exit_code, result.stderr, end) == (10, "", 0)
    assert [line for line in lines if line[:2] not in ("c ", "v ")] == ["s SATISFIABLE"]
    assert list(map(abs, model)) == list(range(1, 31))
    assert false_count(FORMULA, model) == 0
    seed = lines[1].split()[-1]
    quiet = run("solve", "f.cnf", "--seed", seed, "--quiet").stdout.splitlines()
    assert quiet == [line for line in lines if line[0] != "c"]


def test_standard_input_and_the_three_exit_codes():
    assert run("solve", "-", "-q", input="p cnf 0 0\n").stdout == "s SATISFIABLE\nv 0\n"
    assert run("solve", "-", input="p cnf 1 2\n1 0 -1 0\n").exit_code == 20
    unknown = run("solve", "hard.cnf", "--max-generations", 2, "--seed", 1)
    assert (unknown.exit_code, "fewest false clauses: 1" in unknown.stdout) == (0, True)


def test_json_is_one_object_even_with_warnings():
    result = run("solve", "-", "--json", "--set", "scheme=lri", "--seed", 3, input="1 0\n-2 0\n")
    wanted = {"status": "sat", "model": [1, -2], "false_clauses": 0, "seed": 3, "refine": "auto"}
    assert json.loads(result.stdout).items() >= wanted.items()
    assert result.stderr.startswith("warning: <stdin>: no header")
    fields = json.loads(run("solve", "hard.cnf", "--json", "--max-generations", 0).stdout)
    assert false_count(pigeonhole(4), fields["assignment"]) == fields["false_clauses"]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [
        (["missing.cnf"], 1, "missing.cnf: No such file"),
        (["."], 1, "Is a directory"),
        (["f.cnf", "--solver", "x"], 2, "choose from icala"),
        (["f.cnf", "--set", "beta"], 2, "KEY=VALUE"),
        (["f.cnf", "--set", "population=2.5"], 2, "a whole number from 2"),
        (["f.cnf", "--time-limit", "nan"], 2, "above 0"),
        (["f.cnf", "--plot", "run.bmp"], 2, ".png"),
        (["f.cnf", "--plot", "missing/run.png"], 1, "cannot be written"),
    ],
)
def test_errors(arguments, code, message):
    result = run("solve", *arguments)
    assert (result.exit_code, result.stdout) == (code, "")
    assert message in result.stderr


def test_a_file_name_cannot_forge_output():
    name = "x\ns UNSATISFIABLE\x1b[2J.cnf"
    Path("f.cnf").rename(name)
    output = run("solve", name).stdout
    assert [line for line in output.splitlines() if line[0] == "s"] == ["s SATISFIABLE"]
    assert r"\x1b[2J" in output


def test_solvers_lists_parameters_and_defaults():
    output = run("solvers").stdout
    names = [line.split(":")[0] for line in output.splitlines() if line[:1].strip()]
    assert names == [*BUILT_IN, *SAT_ONLY]
    assert "revolution_rate=0.3" in output


def test_inspect_agrees_with_networkx():
    clauses = [*FORMULA, [31, -32], [-32, 31], [33], [35, -35, 36, 37]]
    satswarm.write_dimacs(clauses, "g.cnf")
    facts = json.loads(run("inspect", "g.cnf", "--json").stdout)
    graph = nx.compose_all(nx.complete_graph(set(map(abs, clause))) for clause in clauses)
    degrees = [degree for _, degree in graph.degree]
    assert facts["components"] == nx.number_connected_components(graph) == 4
    assert facts["degrees"] == {"min": 0, "mean": sum(degrees) / 36, "max": max(degrees)}
    assert facts["lengths"] == {"1": 1, "2": 2, "3": 128, "4": 1}
    proper = {frozenset(c) for c in clauses if len(set(map(abs, c))) == len(c)}
    assert facts["duplicates_and_tautologies"] == len(clauses) - len(proper)
    assert facts["unused_variables"] == 1
    assert facts["simplified"]["variables"] <= 30


@pytest.mark.parametrize("text", ["p cnf 0 0\n", "p cnf 1 1\n0\n", "p cnf 2 2\n1 2 0 0\n"])
def test_inspect_and_plot_cope_with_trivial_formulas(text):
    assert "components" in run("inspect", "-", input=text).stdout
    run("solve", "-", "--plot", "run.svg", input=text)
    assert "no automaton" in Path("run.svg").read_text()


def test_the_plot_shows_the_automata():
    run("solve", "hard.cnf", "--max-generations", 3, "--plot", "run.svg")
    assert "angle: keep going" in Path("run.svg").read_text()


@pytest.mark.parametrize("command", [[], ["solve"], ["batch"], ["color"]])
def test_help_does_not_import_numba(command):
    words = [sys.executable, "-X", "importtime", "-m", "satswarm", *command, "--help"]
    done = subprocess.run(words, capture_output=True, text=True, check=True)
    assert "click" in done.stderr
    assert "numba" not in done.stderr


COMPILING_TAKES_AN_HOUR = """
import time
from satswarm.support.jit import cache
now, write, written = time.perf_counter, cache.write, []
cache.write = lambda *given: written.append(write(*given))
time.perf_counter = lambda: now() + 3600 * len(written)
"""


def test_with_nowhere_to_cache_it_says_it_compiles_and_still_solves_within_the_limit():
    # Root can write anywhere, so a file stands in the way of each folder that would be tried.
    Path(f"satswarm-kernels-{os.getuid()}").touch()
    nowhere = {"NUMBA_CACHE_DIR": "f.cnf/x", "TMPDIR": str(Path.cwd())}
    process = start("solve", "f.cnf", after=COMPILING_TAKES_AN_HOUR, env=os.environ | nowhere)
    assert process.communicate()[1].count("compiling") == 1
    assert process.returncode == 10


def test_every_public_name_resolves():
    assert [getattr(satswarm, name).__name__ for name in satswarm.__all__] == satswarm.__all__


@pytest.mark.parametrize(
    ("command", "text", "code"),
    [("solve", "-1 0", 10), ("maxsat", "h 1 0", 30), ("color", "a b", 10), ("inspect", "-1 0", 0)],
)
def test_standard_input_needs_no_dash(command, text, code):
    piped = start(command, stdin=subprocess.PIPE)
    piped.communicate(text)
    empty = start(command, stdin=subprocess.DEVNULL)
    assert "Missing argument" in empty.communicate()[1]
    assert (piped.returncode, empty.returncode) == (code, 2)


def test_one_of_a_thing_is_not_plural():
    said = run("color", "-", "--format", "edgelist", input="a\n").stdout
    said += run("solve", "-", input="p cnf 1 1\n1 0\n").stdout
    said += run("maxsat", "-", input="1 1 0\nh 1 0\n").stdout
    said += run("inspect", "-", input="p cnf 1 1\n1 0\n").stdout
    assert "1 colour," in said
    assert not re.search(r"\b1 (soft )?[a-z]{3,}s\b", said)


def test_quiet_keeps_the_warning_of_an_unsafe_cache():
    Path("cache/satswarm").mkdir(parents=True)
    Path("cache/satswarm").chmod(0o777)
    environment = os.environ | {"NUMBA_CACHE_DIR": "cache", "TMPDIR": str(Path.cwd())}
    process = start("solve", "-q", stdin=subprocess.PIPE, env=environment)
    assert "cache/satswarm" in process.communicate("p cnf 1 1\n1 0\n")[1]
