"""A machine short of threads, processes or memory, or whose Python prints as it starts."""

import errno
import itertools
import os
import resource
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pytest
from helpers import false_count, given_time_enough, pigeonhole, run, start, stored, write_family

import satswarm
from satswarm.support import resources
from satswarm.support.threads import Threads
from satswarm.swarms.restart import Restart

GRAPH = nx.mycielski_graph(7)


def refuse(monkeypatch, what, after):
    """Let only so many more threads, or processes, start."""
    owner, name, error = {
        "threads": (threading.Thread, "start", RuntimeError("can't start new thread")),
        "processes": (subprocess, "Popen", BlockingIOError(errno.EAGAIN, "no more")),
    }[what]
    real, started = getattr(owner, name), itertools.count()

    def limited(*args, **options):
        if next(started) >= after:
            raise error
        return real(*args, **options)

    monkeypatch.setattr(owner, name, limited)


def test_what_a_child_prints_as_it_starts_does_no_harm():
    Path("sitecustomize.py").write_text("import os\nprint('c hello')\nos.write(1, b'c raw\\n')\n")
    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    environment = os.environ | {"PYTHONPATH": str(Path.cwd())}
    process = start("solve", "f.cnf", "--proof", "p", env=environment)
    assert "c raw" in process.communicate()[1]
    assert process.returncode == 20


def test_a_child_starts_though_the_standard_streams_are_closed():
    satswarm.write_dimacs(pigeonhole(4), "f.cnf")
    script = 'exec "$0" -m satswarm solve f.cnf --proof p <&- 2>&-'
    assert subprocess.run(["sh", "-c", script, sys.executable]).returncode == 20


@pytest.mark.parametrize("after", [0, 1, 2])
def test_work_is_shared_among_the_threads_that_start(monkeypatch, after):
    refuse(monkeypatch, "threads", after)
    threads = Threads(8)
    for _ in range(2):
        assert threads.map(abs, range(-9, 0)) == list(range(9, 0, -1))
    threads.close()


@pytest.mark.parametrize(("what", "after"), [("threads", 0), ("threads", 1), ("processes", 0)])
@pytest.mark.parametrize("problem", ["sat", "maxsat", "coloring"])
def test_a_search_goes_on_with_fewer(monkeypatch, problem, what, after):
    options = {"threads": 4, "complete": True, "callback": lambda now: now.generation == 8}
    refuse(monkeypatch, what, after)
    if problem == "sat":
        assert satswarm.solve(pigeonhole(12), **options).false_clauses == 1
    elif problem == "maxsat":
        assert satswarm.maxsat(pigeonhole(12), **options).cost == 1
    else:
        assert satswarm.search_coloring(GRAPH, **options).colors_used == 7


@pytest.mark.parametrize(("what", "after"), [("threads", 5), ("processes", 1)])
def test_a_batch_goes_on_with_fewer_and_loses_no_run(monkeypatch, what, after):
    write_family("a", 6)
    monkeypatch.setattr("satswarm.experiments.pools.environment", lambda: {"cpu": "x"})
    refuse(monkeypatch, what, after)
    satswarm.batch("a", jobs=3, out="out")
    assert [record["status"] for record in stored("out")] == ["sat"] * 6


@pytest.mark.parametrize("what", ["threads", "processes"])
def test_a_batch_that_can_start_nothing_says_so_and_stores_no_error(monkeypatch, what):
    write_family("a", 2)
    refuse(monkeypatch, what, 0)
    result = run("batch", "a", "--out", "out")
    assert (result.exit_code, "can start" in result.stderr, stored("out")) == (1, True, [])


def test_a_formula_is_filtered_with_no_thread_and_no_process(monkeypatch):
    expected = satswarm.uniform_formula(30, satisfiable=True, seed=3)
    refuse(monkeypatch, "threads", 0)
    assert satswarm.uniform_formula(30, satisfiable=True, seed=3) == expected


def failing(error):
    def callback(now):
        if now.generation == 1:
            raise error

    return callback


def test_the_best_answer_outlives_the_memory(caplog):
    clauses, options = pigeonhole(12), {"callback": failing(MemoryError), "complete": False}
    found = satswarm.maxsat(clauses, **options)
    assert (found.stopped_by, found.cost) == ("memory", false_count(clauses, found.model))
    assert "not enough memory" in caplog.text
    assert satswarm.solve(clauses, **options).stopped_by == "memory"
    colored = satswarm.search_coloring(GRAPH, **options)
    assert (colored.stopped_by, colored.colors_used) == ("memory", 7)


def test_with_no_answer_or_in_a_batch_the_error_stands():
    with pytest.raises(MemoryError):
        satswarm.search_coloring(GRAPH, 6, callback=failing(MemoryError), complete=False)
    with resources.memory_share(1e12), pytest.raises(MemoryError):
        satswarm.solve(pigeonhole(12), callback=failing(MemoryError))


def broken(_):
    raise OSError("the swarm broke")


@pytest.mark.parametrize("command", ["maxsat", "color"])
def test_the_command_prints_its_best_answer_before_any_other_error(monkeypatch, command):
    monkeypatch.setattr(Restart, "step", broken)
    satswarm.write_dimacs(pigeonhole(12), "maxsat")
    nx.write_edgelist(GRAPH, "color", data=False)
    result = run(command, command, "--solver", "restart", "--no-complete")
    assert (result.exit_code, result.stderr) == (1, "error: the swarm broke\n")
    assert "\ns SATISFIABLE\nv " in result.stdout


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces this limit")
@given_time_enough(1)
def test_many_threads_under_a_limit_on_addresses(limit):
    satswarm.write_dimacs(pigeonhole(12), "f.cnf")
    run("maxsat", "f.cnf", "--max-generations", 1, "--no-complete")  # Compiles.

    def restrict():
        resource.setrlimit(resource.RLIMIT_AS, (10**9, 10**9))

    process = start("maxsat", "f.cnf", "--threads", 32, "--time-limit", limit, preexec_fn=restrict)
    output, errors = process.communicate()
    assert (process.returncode, "o 1\n" in output) == (10, True)
    assert "of 32 threads" in errors
    assert "Traceback" not in errors


def test_a_refusal_shows_two_different_figures(monkeypatch):
    monkeypatch.setattr(resources, "available_memory", lambda: 396_000_000)
    with pytest.raises(satswarm.InputError, match=r"about 0\.400 GB of memory and 0\.396 GB is"):
        resources.require_memory(2_000_000, 0, 0)
