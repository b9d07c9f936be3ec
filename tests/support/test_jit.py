import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from satswarm.support.jit import cache, compiler, helper, kernel, marks


class Pair(NamedTuple):
    values: np.ndarray
    scale: float


@helper
def doubled(value):
    return 2 * value


@kernel
def summary(pair, table, extra, negate) -> tuple[float, int, bool]:
    total = 0.0
    for value in pair.values:
        total += doubled(value) * pair.scale
    return (-total if negate else total), table.shape[1] + extra, total > 0


@kernel
def fill(values, number) -> None:
    if number < 0:
        raise ValueError
    values[:] = number


TABLE = np.zeros((2, 5), np.uint8)


def test_arguments_and_results_cross_intact():
    found = summary(Pair(np.array([1.0, 2.5]), 0.5), TABLE, -(1 << 62), True)
    assert found == (-3.5, 5 - (1 << 62), True)
    assert list(map(type, found)) == [float, int, bool]


def test_an_array_of_another_type_is_never_read_as_the_first():
    for dtype in (np.float64, np.int32, np.float64):
        assert summary(Pair(np.array([1, -4], dtype), 1.0), TABLE, 0, False) == (-6, 5, False)


@pytest.mark.parametrize("values", [np.zeros(8)[::2], np.zeros(4, ">f8"), [0.0], "text", None])
def test_anything_else_is_refused(values):
    fill(np.zeros(4), 1)
    with pytest.raises(TypeError, match="a kernel"):
        fill(values, 1)


def test_a_read_only_array_is_not_written():
    values = np.zeros(4)
    fill(values, 1)
    values.flags.writeable = False
    with pytest.raises(Exception, match="setitem"):
        fill(values, 2)
    assert values.tolist() == [1] * 4


def test_faults_are_raised_and_no_reference_is_kept():
    values = np.zeros(4)
    held = sys.getrefcount(values)
    with pytest.raises(RuntimeError, match=r"fill.*raised"):
        fill(values, -1)
    with pytest.raises(OverflowError):
        fill(values, 1 << 64)
    fill(values, 3)
    assert (sys.getrefcount(values), values.tolist()) == (held, [3] * 4)


def test_code_that_needs_numba_is_not_cached(monkeypatch):
    @kernel
    def draw(count) -> int:
        return np.random.randint(count)  # noqa: NPY002 (its state lives inside Numba)

    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    assert compiler.machine_code(draw, marks.form_of((1,)), "draw") is None
    assert draw(1) == 0
    assert not Path("cache").exists()


def test_the_key_covers_the_cpu_and_numbas_settings(monkeypatch):
    def key():
        cache._toolchain.cache_clear()
        return cache.key_of(fill, marks.form_of((TABLE, 1)))

    keys = [key(), key()]
    monkeypatch.setenv("NUMBA_OPT", "1")
    keys.append(key())
    monkeypatch.setattr(cache, "host", lambda: ("x86_64-unknown-linux-gnu", "k8", ""))
    keys.append(key())
    cache._toolchain.cache_clear()
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda content: content[:-1],
        lambda content: content[:40] + b"?" + content[41:],
        lambda _: Path("satswarm/other.kernel").read_bytes(),
    ],
)
def test_a_damaged_file_is_a_miss_and_is_replaced(damage, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", ".")
    cache.write("other", b"another kernel's code")
    cache.write("key", b"some machine code")
    file = Path("satswarm/key.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert cache.read("key") is None
    cache.write("key", b"some machine code")
    assert cache.read("key") == b"some machine code"


def test_later_processes_do_without_numba_until_a_helper_or_a_constant_changes():
    def launch():
        program = "import sys, caller; print(caller.answer(1), 'numba' in sys.modules)"
        settings = os.environ | {"NUMBA_CACHE_DIR": "cache"}
        command = [sys.executable, "-B", "-c", program]
        return subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True)

    def printed(process):
        return process.communicate()[0].strip()

    Path("caller.py").write_text(
        "from satswarm.support.jit import kernel\nfrom callee import step\n"
        "@kernel\ndef answer(n) -> int:\n    return step(n)\n"
    )
    callee = "from satswarm.support.jit import helper\nK = {}\n@helper\ndef step(n): return n {} K"
    Path("callee.py").write_text(callee.format(5, "+"))
    racing = [launch(), launch()]
    assert [printed(process).split()[0] for process in racing] == ["6", "6"]
    assert printed(launch()) == "6 False"
    for constant, sign, expected in ((7, "+", "8 True"), (7, "-", "-6 True")):
        Path("callee.py").write_text(callee.format(constant, sign))
        assert printed(launch()) == expected
