"""Load a kernel's machine code without Numba, from the cache or fresh from the compiler."""

import ctypes
import functools
import hashlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, cast

import llvmlite

from satswarm.support.jit import cache, elf, target
from satswarm.support.jit.marks import Entry, fingerprint, signature_of, source_digest

# The modules that shape every kernel's code, and Numba's settings that shape none.
_SOURCES = ("compiler.py", "entry.py", "linking.py", "target.py", "lowering/__init__.py")
_IDLE_SETTINGS = ("NUMBA_CACHE_DIR", "NUMBA_DISABLE_JIT", "NUMBA_NUM_THREADS")


def key_of(function: Callable[..., Any]) -> str:
    """A name for one kernel's code, which covers all that went into it."""
    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in _IDLE_SETTINGS
    )
    parts = fingerprint((function, signature_of(function))), settings, target.cpu(), _toolchain()
    name = function.__name__.encode("ascii", "ignore").decode().strip("_")
    return f"{name}_{hashlib.sha256(repr(parts).encode()).hexdigest()[:32]}"


def from_cache(function: Callable[..., Any]) -> Entry | None:
    key = key_of(function)
    code = cache.read(key)
    return None if code is None else load(code, key)


def load(code: bytes, key: str) -> Entry:
    """One thread at a time."""
    if not (address := elf.link(code, key) or _linked_by_llvm(code, key)):
        raise LookupError(f"the machine code lacks {key}")
    return cast(Entry, ctypes.PYFUNCTYPE(*[ctypes.py_object] * 3)(address))


def _linked_by_llvm(code: bytes, key: str) -> int:
    from llvmlite import binding

    engine = _engine()
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    return int(engine.get_function_address(key))


@functools.cache
def _engine() -> Any:
    from llvmlite import binding

    return binding.create_mcjit_compiler(binding.parse_assembly(""), target.machine())


@functools.cache
def _toolchain() -> tuple[object, ...]:
    # Asking for Numba's version would take longer than loading every kernel.
    numba = importlib.util.find_spec("numba")
    installed = int(Path(numba.origin).stat().st_mtime) if numba and numba.origin else None
    return sys.version, llvmlite.__version__, installed, *map(source_digest, _SOURCES)
