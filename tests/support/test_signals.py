"""Whole commands under the signals that `timeout`, wrappers and harnesses send."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from helpers import all_gone, descendants, false_count, pigeonhole, start, wait_until

import satswarm
from satswarm.support.child import Child, ChildFailed
from satswarm.support.signals import StopHandler, stopping_by

TERM, INT = signal.SIGTERM, signal.SIGINT
CLAUSES = list(satswarm.uniform_formula(20_000, 120_000, seed=1))


def hear(handler, numbers):
    """For each signal, whether it raised."""
    raised = []
    for number in numbers:
        try:
            handler(number, None)
        except KeyboardInterrupt:
            raised.append(True)
        else:
            raised.append(False)
    return raised


@pytest.mark.parametrize(
    ("numbers", "echo", "raised"),
    [
        ([TERM, TERM, TERM], 0, [False, False, False]),
        ([TERM, INT, TERM, INT], 0, [False, False, False, True]),
        ([INT, INT], 1000, [False, False]),
    ],
)
def test_only_a_second_ctrl_c_abandons_an_answer(numbers, echo, raised):
    handler = StopHandler(echo)
    with handler.handling((TERM,)), stopping_by(bool):
        pass
    assert hear(handler, numbers) == raised


def test_before_any_search_the_first_signal_ends_a_command_and_the_next_spares_its_clean_up():
    assert hear(StopHandler(), [TERM, TERM]) == [True, False]


def test_a_search_inside_another_stops_too():
    told = []
    with stopping_by(lambda: told.append("outer")), stopping_by(lambda: told.append("inner")):
        signal.raise_signal(INT)
    assert told == ["outer", "inner"]
    assert signal.getsignal(INT) is signal.default_int_handler


def test_maxsat_prints_its_model_under_a_hail_of_sigterms():
    satswarm.write_dimacs(CLAUSES, "f.cnf")
    process = start("maxsat", "f.cnf", "--quiet", "--no-complete")
    first = process.stdout.readline()
    while process.poll() is None:
        process.send_signal(TERM)
        time.sleep(0.003)
    *costs, status, values = [first, *process.stdout]
    model = [place if bit == "1" else -place for place, bit in enumerate(values[2:-1], 1)]
    assert (process.returncode, status) == (10, "s SATISFIABLE\n")
    assert costs[-1] == f"o {false_count(CLAUSES, model)}\n"


def busy_cadical(**options):
    satswarm.write_dimacs(pigeonhole(12), "f.cnf")
    process = start("solve", "f.cnf", "--complete", "--threads", 1, **options)
    cadical = wait_until(lambda: descendants(process.pid))[0]
    wait_until(lambda: cadical.cpu_times().user > 0.6)
    return process, descendants(process.pid)


@pytest.mark.parametrize("first", [TERM, INT, signal.SIGKILL])
def test_a_tree_that_is_signalled_children_first_is_interrupted_and_has_not_crashed(first):
    wait = "from satswarm.support import child; child._SECONDS_FOR_THE_TREE = 600"
    process, children = busy_cadical(after=wait)
    for child in children:
        child.send_signal(first)
    time.sleep(0.05)
    process.send_signal(TERM)
    output, errors = process.communicate()
    assert (process.returncode, "error" in errors) == (0, False)
    assert "c interrupted\n" in output


def test_without_prctl_cadical_still_ends_with_a_killed_parent():
    Path("sitecustomize.py").write_text(
        "from satswarm.support import orphans\norphans._linux_will_kill = bool\n"
    )
    path = os.pathsep.join([str(Path.cwd()), *sys.path])
    process, children = busy_cadical(env=os.environ | {"PYTHONPATH": path})
    assert len(children) == 2  # The other is the watchdog.
    process.kill()
    wait_until(lambda: all_gone(children))
    process.communicate()


def test_a_childs_programs_can_be_signalled():
    child = Child(runs_programs=True)
    program = [sys.executable, "-c", "import signal; signal.raise_signal(signal.SIGTERM)"]
    code = child.call(subprocess.call, program, timeout=None)
    child.kill()
    assert code == -TERM


def test_a_child_that_dies_by_itself_is_still_a_failure():
    with pytest.raises(ChildFailed, match="exit status -9"):
        Child().call(signal.raise_signal, signal.SIGKILL, timeout=None)


def test_where_there_are_no_groups_the_tree_is_killed(monkeypatch):
    child = Child(runs_programs=True)
    child.call(os.spawnlp, os.P_NOWAIT, "sleep", "sleep", "600", timeout=None)
    tree = psutil.Process(child.call(os.getpid, timeout=None)).children(recursive=True)
    monkeypatch.delattr(os, "killpg")
    child.kill()
    assert len(tree) == 2
    wait_until(lambda: all_gone(tree))
