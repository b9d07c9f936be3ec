"""A prover's process stops and ends with its parent. If it dies, the run warns and goes on."""

import contextlib
import os
import signal
import subprocess
import sys
from pathlib import Path

import networkx as nx
import psutil
import pytest
from helpers import all_gone, descendants, pigeonhole, start, wait_until

import satswarm


@pytest.fixture
def killing(caplog):
    """A callback that kills the prover, and ends the run some generations after the warning."""
    others, later = set(descendants()), []

    def callback(_):
        if "goes on without it" in caplog.text:
            later.append(True)
        elif children := set(descendants()) - others:
            for child in children:
                child.kill()
            wait_until(lambda: "goes on without it" in caplog.text)
        return len(later) == 3

    return callback


def test_solve(killing):
    result = satswarm.solve(pigeonhole(12), complete=True, callback=killing)
    assert (result.status, result.stopped_by, result.false_clauses) == ("unknown", "callback", 1)


@pytest.mark.parametrize("refine", ["auto", "walk"])
def test_color(killing, refine):
    graph = nx.mycielski_graph(7)
    result = satswarm.search_coloring(graph, refine=refine, callback=killing)
    assert (result.status, result.stopped_by, result.colors_used) == ("sat", "callback", 7)
    assert all(result.coloring[a] != result.coloring[b] for a, b in graph.edges)


def test_maxsat(killing):
    result = satswarm.maxsat(pigeonhole(12), callback=killing)
    assert (result.status, result.stopped_by, result.cost) == ("sat", "callback", 1)


def test_a_child_that_is_paused_at_once_still_dies_with_its_parent():
    Path("sitecustomize.py").write_text("import time\ntime.sleep(0.2)\n")  # As on a busy core.
    program = (
        "from satswarm.support.child import Child\n(c := Child()).pause(True)\nprint()\ninput()"
    )
    environment, pipe = os.environ | {"PYTHONPATH": str(Path.cwd())}, subprocess.PIPE
    command = [sys.executable, "-u", "-c", program]
    with subprocess.Popen(command, env=environment, stdin=pipe, stdout=pipe) as process:
        process.stdout.readline()
        children = descendants(process.pid)
        process.kill()
    try:
        assert children and wait_until(lambda: all_gone(children))
    finally:
        for child in children:
            with contextlib.suppress(psutil.Error):
                child.kill()


@pytest.mark.parametrize("command", [("solve", "--complete"), ("maxsat", "--threads=64")])
def test_ctrl_z_stops_the_child_too_and_both_go_on(command):
    satswarm.write_dimacs(pigeonhole(12), "f.cnf")
    # In a group of its own, as a shell would start it. The system drops an orphan's Ctrl-Z.
    with start(*command, "f.cnf", process_group=0) as process:
        try:
            (child,) = wait_until(lambda: descendants(process.pid))
            for _ in range(2):
                before = child.cpu_times().user
                wait_until(lambda before=before: child.cpu_times().user > before + 0.1)
                os.killpg(process.pid, signal.SIGTSTP)
                for each in (psutil.Process(process.pid), child):
                    wait_until(lambda each=each: each.status() == psutil.STATUS_STOPPED)
                os.killpg(process.pid, signal.SIGCONT)
        finally:
            process.kill()


def test_the_handler_of_ctrl_z_is_put_back():
    during = []
    look = lambda _: during.append(signal.getsignal(signal.SIGTSTP)) or True  # noqa: E731
    before = signal.signal(signal.SIGTSTP, signal.SIG_DFL)
    satswarm.solve(pigeonhole(12), complete=True, callback=look)
    assert during[0] != signal.signal(signal.SIGTSTP, before) == signal.SIG_DFL
