"""Kernels are linked without LLVM where that can be done, and by LLVM elsewhere."""

import math
import platform
import subprocess
import sys

import numpy as np
import pytest
from helpers import ROOT, run
from llvmlite import binding

from satswarm.support.arrays import Floats
from satswarm.support.jit import ahead, cache, elf, kernel, kernels, loader, target

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64") or not kernels.uses_loader(),
    reason="elsewhere LLVM does all the linking",
)
TABLE = np.array([0.5, 1.5, 2.5])


def weighted_logarithms(values: Floats) -> float:
    total = 0.0
    for at in range(len(values)):
        total += TABLE[at % 3] * math.log(values[at])
    return total


@pytest.mark.parametrize("left_out", [(elf, "link"), (loader, "_linked_by_llvm")])
def test_either_linker_finds_constants_and_the_c_library(monkeypatch, left_out):
    monkeypatch.setattr(*left_out, lambda *_: None)
    monkeypatch.setattr(kernels, "_compile_plainly", None)
    values = np.arange(1.0, 11)
    assert kernel(weighted_logarithms)(values) == pytest.approx(weighted_logarithms(values))


def test_no_kernel_needs_llvm_and_other_files_are_left_to_it():
    for each in ahead.every_kernel():
        kernels.prepare(each)
        code = cache.read(key := loader.key_of(each))
        assert elf.link(code, key), key
    for_arm = code[:18] + bytes([183]) + code[19:]
    assert elf.link(for_arm, key) is elf.link(b"\xcf\xfa\xed\xfe" + code[4:], key) is None


def test_a_warm_run_does_not_load_llvm():
    words = ["solve", ROOT / "instances/gen-uniform-100/gen-uniform3-100-001.cnf", "--seed=1"]
    run(*words)
    command = [sys.executable, "-X", "importtime", "-m", "satswarm", *words]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, "jit.elf" in done.stderr) == (10, True)
    assert "llvmlite.binding" not in done.stderr


def test_llvm_is_asked_again_on_another_cpu(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(target, "_CPUINFO", described := tmp_path / "cpuinfo")

    def name(said_by_llvm, flags, clock=1):
        described.write_text(f"cpu MHz: {clock}\n{flags}\n")
        monkeypatch.setattr(binding, "get_host_cpu_name", lambda: said_by_llvm)
        return target._host().name

    assert [name("new", "flags: avx2"), name("unasked", "flags: avx2", 2)] == ["new", "new"]
    assert name("old", "flags: sse2") == "old"
    monkeypatch.setitem(np._core._multiarray_umath.__cpu_features__, "SSE2", False)
    assert name("emulated", "flags: avx2") == "emulated"
    assert [name(each, "Features: neon") for each in ("one", "other")] == ["one", "other"]
