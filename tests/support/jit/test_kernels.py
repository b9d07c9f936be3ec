"""What a kernel promises, whether the loader or plain Numba runs it."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
from helpers import COMMAND, ROOT, run
from llvmlite import binding

from satswarm.support import blocks, lanes
from satswarm.support.arrays import Bytes, Floats, Rows
from satswarm.support.blocks import load_block, sum_bytes
from satswarm.support.jit import compiler, elf, helper, kernel, kernels, loader
from satswarm.support.lanes import load, store


class Pair(NamedTuple):
    values: Floats
    scale: float


@helper
def doubled(value):
    return 2 * value


def plain_summary(
    pair: Pair, table: Rows[Bytes], extra: int, negate: bool
) -> tuple[float, int, bool]:
    total = 0.0
    for value in pair.values:
        total += doubled(value) * pair.scale
    return (-total if negate else total), table.shape[1] + extra, total > 0


def plain_fill(values: Floats, number: int) -> None:
    if number < 0:
        raise ValueError
    values[:] = number


def plain_vectors(floats: Rows[Floats], block: Rows[Bytes]) -> int:
    store(floats, 0, load(floats, 0) / load(floats, 1))
    return sum_bytes(load_block(block, 0))


TABLE = np.zeros((2, 5), np.uint8)


@pytest.fixture(scope="module", params=["0", "1"], ids=["loader", "plain"])
def route(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SATSWARM_PLAIN_NUMBA", request.param)
        yield


@pytest.fixture(scope="module")
def summary(route):
    return kernel(plain_summary)


@pytest.fixture(scope="module")
def fill(route):
    return kernel(plain_fill)


def test_arguments_and_results_cross_intact(summary):
    found = summary(Pair(np.array([1.0, 2.5]), 0.5), TABLE, -(1 << 62), True)
    assert found == (-3.5, 5 - (1 << 62), True)
    assert list(map(type, found)) == [float, int, bool]
    narrow = summary(Pair(np.array([1.0]), np.float32(2)), TABLE, np.uint8(255), np.False_)
    assert narrow == (4, 260, True)


@pytest.mark.parametrize(
    "values",
    [
        np.zeros(4, np.int64),
        np.zeros((2, 2)),
        np.zeros(8)[::2],
        np.zeros(4, ">f8"),
        [0.0],
        "text",
        None,
    ],
)
def test_anything_else_is_refused(fill, values):
    fill(np.zeros(4), 1)
    with pytest.raises(TypeError, match="a kernel"):
        fill(values, 1)


def test_an_unaligned_array_is_read_and_written(summary, fill):
    values = np.zeros(33, np.uint8)[1:].view(np.float64)
    assert not values.flags.aligned
    fill(values, 3)
    assert values.tolist() == [3] * 4
    assert summary(Pair(values, 1.0), TABLE, 0, False) == (24, 5, True)


def test_a_read_only_array_is_not_written(fill, caplog):
    values = np.zeros(4)
    fill(values, 1)
    values.flags.writeable = False
    fill(values, 2)
    assert values.tolist() == [1] * 4
    assert "loader failed" not in caplog.text


def test_faults_are_raised_and_no_reference_is_kept(fill):
    values = np.zeros(4)
    held = sys.getrefcount(values)
    with pytest.raises(RuntimeError, match=r"fill.*raised"):
        fill(values, -1)
    with pytest.raises(OverflowError):
        fill(values, 1 << 63)
    fill(values, 3)
    assert (sys.getrefcount(values), values.tolist()) == (held, [3] * 4)


def test_vector_instructions(route):
    floats, block = lanes.lane_array(2, dtype=np.float64), blocks.block_array(1)
    floats[0], floats[1], block[0] = range(8), 4, 200
    assert kernel(plain_vectors)(floats, block) == 6400
    assert floats[0].tolist() == [lane / 4 for lane in range(8)]


def broken(*_):
    raise AttributeError("gone in this version")


@pytest.mark.parametrize(
    "damage",
    [
        lambda patch: patch.setattr(loader, "key_of", broken),
        lambda patch: patch.setattr(loader, "load", broken),
        lambda patch: (
            patch.setattr(elf, "link", lambda *_: None),
            patch.delattr(binding, "ObjectFileRef"),
        ),
        lambda patch: patch.setattr(compiler, "_Unoptimised", broken),
        lambda patch: (
            patch.delattr("satswarm.support.jit.compiler"),
            patch.setitem(sys.modules, "satswarm.support.jit.compiler", None),
        ),
    ],
)
def test_any_failure_of_the_loader_leads_to_plain_numba(damage, monkeypatch, caplog):
    def successor(number: int) -> int:
        return number + 1

    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    monkeypatch.setenv("SATSWARM_PLAIN_NUMBA", "0")
    kernels.warn_once.cache_clear()
    damage(monkeypatch)
    assert kernel(successor)(41) == 42
    assert "the kernel loader failed" in caplog.text
    assert not list(Path("cache").rglob("*.kernel"))


def test_code_that_needs_numba_is_not_cached(monkeypatch):
    @kernel
    def draw(count: int) -> int:
        return np.random.randint(count)  # noqa: NPY002 (its state lives inside Numba)

    monkeypatch.setenv("NUMBA_CACHE_DIR", "cache")
    with pytest.raises(NotImplementedError, match="from Numba"):
        compiler.machine_code(draw, "draw")
    assert draw(1) == 0
    assert not list(Path("cache").rglob("*.kernel"))


@pytest.mark.parametrize(
    "words",
    [
        "solve instances/gen-uniform-100/gen-uniform3-100-001.cnf",
        "maxsat instances/cover.wcnf --no-complete",
    ],
)
def test_a_search_through_plain_numba_gives_the_same_result(words):
    command, file, *options = words.split()
    words = [command, ROOT / file, *options, "--seed=1", "--max-generations=1", "--json"]
    settings = {"SATSWARM_PLAIN_NUMBA": "1", "NUMBA_DISABLE_JIT": "1", "NUMBA_CACHE_DIR": "cache"}
    done = subprocess.run([*COMMAND, *words], env=os.environ | settings, capture_output=True)
    plain, loaded = json.loads(done.stdout), json.loads(run(*words).stdout)
    assert plain["model"]
    assert [plain[key] for key in ("model", "flips")] == [loaded[key] for key in ("model", "flips")]
    assert b"plain Numba" in done.stderr
    assert not Path("cache").exists()
