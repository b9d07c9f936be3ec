import os
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from satswarm.support import jit
from satswarm.support.arrays import Bytes, Floats
from satswarm.support.jit import compiler, waiting


def plain_mark(flags: Floats) -> None:
    flags[0] = 1


def plain_ready(flags: Bytes) -> None:
    flags[0] = 1


@pytest.fixture
def stalled(monkeypatch):
    """A kernel that is ready, and two events: the next one has begun to compile, and may end."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    monkeypatch.delenv("SATSWARM_PLAIN_NUMBA", raising=False)
    jit.kernel(plain_ready)(np.zeros(1, np.uint8))
    begun, may_end, machine_code = threading.Event(), threading.Event(), compiler.machine_code

    def slow(*arguments):
        begun.set()
        may_end.wait(60)
        return machine_code(*arguments)

    monkeypatch.setattr(compiler, "machine_code", slow)
    yield begun, may_end
    may_end.set()
    waiting.in_background(lambda: None)


@pytest.mark.parametrize("in_pool", [False, True])
def test_a_wait_is_abandoned_and_the_work_is_not_lost(stalled, in_pool):
    (begun, may_end), mark, flags = stalled, jit.kernel(plain_mark), np.zeros(1)
    with waiting.abandon_compiling_when(begun.is_set), ThreadPoolExecutor(1) as pool:
        with pytest.raises(waiting.CompilingAbandoned):
            pool.submit(mark, flags).result() if in_pool else mark(flags)
        assert flags[0] == 0
        assert waiting.seconds_preparing() == waiting.seconds_preparing()
        # One that is on disk neither waits nor is refused.
        jit.kernel(plain_ready)(small := np.zeros(1, np.uint8))
        assert small[0] == 1
    may_end.set()
    mark(flags)
    assert flags[0] == 1


def test_ctrl_c_does_not_wait_for_the_compiler(stalled):
    begun, may_end = stalled
    threading.Thread(target=lambda: begun.wait(60) and signal.raise_signal(signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        jit.kernel(plain_mark)(flags := np.zeros(1))
    assert (may_end.is_set(), flags[0]) == (False, 0)


PRELUDE = """
import os, signal, sys, threading, time
from satswarm.support.jit import waiting
from satswarm.support import jit

@jit.kernel
def successor(number: float) -> float:
    return number + 1

@jit.kernel
def double(number: float) -> float:
    return 2 * number
"""
FORK = """
threading.Thread(target=successor, args=(1,)).start()
while "numba" not in sys.modules:
    time.sleep(0.001)
import logging  # It has a lock of its own to take before a fork, and Numba needs that one.
if (child := os.fork()) == 0:
    signal.alarm(100)
    right = double(2.5) == 5 and waiting.seconds_preparing() == waiting.seconds_preparing()
    os._exit(7 * right)
sys.exit(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]))
"""
EXIT = """
from llvmlite import binding

inside = threading.Event()
def endless(*_):
    while True:
        binding.parse_assembly("declare void @f()").verify()
        inside.set()

from satswarm.support.jit import compiler
compiler.machine_code = endless
try:
    with waiting.abandon_compiling_when(inside.is_set):
        successor(1)
except waiting.CompilingAbandoned:
    sys.exit(7)
"""


@pytest.mark.parametrize("program", [FORK, EXIT], ids=["fork", "exit"])
def test_a_process_may_fork_or_exit_while_another_thread_compiles(program):
    settings = os.environ | {"NUMBA_CACHE_DIR": "cache", "SATSWARM_PLAIN_NUMBA": "0"}
    done = subprocess.run([sys.executable, "-c", PRELUDE + program], env=settings, timeout=300)
    assert done.returncode == 7
