import contextlib
import signal
import time
from pathlib import Path

import psutil
import pytest
from helpers import all_gone, descendants, lines_in, pigeonhole, start, stored, wait_until

import satswarm

# Each says that it has begun, and then waits: one dies of a signal, and one answers it tidily.
DIES = "dies=sh -c 'echo >> begun; exec sleep 100' {}"
ANSWERS = """answers=sh -c 'trap "echo v 11; exit" INT TERM; echo >> begun; sleep 100 & wait' {}"""
# However long the test takes over the tree.
HOLD = "from satswarm.experiments import pools; pools._HOLD_SECONDS = 600"


def signal_all(processes, number):
    for process in processes:
        with contextlib.suppress(psutil.NoSuchProcess):
            process.send_signal(number)


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_tree_that_is_signalled_children_first_stores_no_spoilt_run(number):
    satswarm.write_dimacs(pigeonhole(13), "hard.cnf")
    Path("f.wcnf").write_text("h 1 2 0\n3 -1 0\n5 -2 0\n")
    deciding = ["hard.cnf", "--solver=restart,pysat:minisat22", "--refine=none", "--jobs=3"]
    batches = [
        start("batch", *deciding, "--external", DIES, "--out=o0", after=HOLD),
        start(
            "batch",
            "f.wcnf",
            "--maxsat",
            "--solver=",
            "--external",
            ANSWERS,
            "--out=o1",
            after=HOLD,
        ),
    ]
    wait_until(lambda: lines_in("begun") == 2)
    children = [child for each in batches for child in descendants(each.pid)]
    signal_all([child for child in children if child.name() in ("sh", "sleep")], number)
    time.sleep(0.3)
    signal_all(children, number)
    time.sleep(0.4)
    children += [child for each in batches for child in descendants(each.pid)]
    for each in batches:
        each.send_signal(number)
    for place, each in enumerate(batches):
        assert "Traceback" not in each.communicate()[1]
        assert stored(f"o{place}") == []
    wait_until(lambda: all_gone(children))


@pytest.mark.parametrize("blow", ["kill $$", "kill $PPID; sleep 0.2; exit", "kill -9 $PPID; exit"])
def test_a_run_that_a_signal_ends_is_done_again(blow):
    satswarm.write_dimacs([[1]], "f.cnf")
    script = f"if [ ! -e struck ]; then touch struck; {blow}; fi; echo s SATISFIABLE; echo v 1 0"
    satswarm.batch("f.cnf", solver=[], external={"x": ["sh", "-c", script, "{}"]}, out="o")
    (record,) = stored("o")
    assert (record["status"], "done again" in record["message"]) == ("sat", True)
