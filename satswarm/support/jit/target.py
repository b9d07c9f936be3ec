"""The CPU for which kernels are compiled: this one, unless Numba's settings name another."""

import contextlib
import functools
import hashlib
import itertools
import os
from pathlib import Path
from typing import Any, NamedTuple

import llvmlite
import numpy as np

from satswarm.support.jit import cache

_CPUINFO = Path("/proc/cpuinfo")
_TELLING_LINES = ("vendor_id", "cpu family", "model", "flags")


class Cpu(NamedTuple):
    triple: str
    name: str
    features: str


@functools.cache
def cpu() -> Cpu:
    """As Numba would choose it, but without the time that importing Numba takes."""
    host = _host()
    name, features = os.environ.get("NUMBA_CPU_NAME"), os.environ.get("NUMBA_CPU_FEATURES")
    if features is None:
        features = "" if str(name).lower() == "generic" else host.features
        if os.environ.get("NUMBA_ENABLE_AVX") == "0":
            features = features.replace("+avx", "-avx")
    return Cpu(host.triple, host.name if name is None else name, features)


def machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, name, features = cpu()
    return binding.Target.from_triple(triple).create_target_machine(
        cpu=name, features=features, opt=3, codemodel="jitdefault", jit=True
    )


def _host() -> Cpu:
    """LLVM is slow to load, so its answer is kept in the cache."""
    if (key := _host_key()) and (known := cache.read(key, "note")):
        return Cpu(*known.decode().split("\n"))
    from llvmlite import binding

    features = ""
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them everywhere.
        features = binding.get_host_cpu_features().flatten()
    host = Cpu(binding.get_process_triple(), binding.get_host_cpu_name(), features)
    if key:
        cache.write(key, "\n".join(host).encode(), "note")
    return host


def _host_key() -> str | None:
    """None unless Linux describes an x86 CPU."""
    try:
        with _CPUINFO.open() as lines:
            first_core = itertools.takewhile(str.strip, lines)
            described = [line for line in first_core if line.startswith(_TELLING_LINES)]
        # NumPy asks the CPU itself, and so notices an emulator, which Linux does not.
        seen = np._core._multiarray_umath.__cpu_features__  # type: ignore[attr-defined]
    except (OSError, AttributeError):
        return None
    if not any(line.startswith("flags") for line in described):
        return None
    digest = hashlib.sha256(repr((described, seen, llvmlite.__version__)).encode())
    return f"cpu_{digest.hexdigest()[:32]}"
