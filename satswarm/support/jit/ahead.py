"""Compile every kernel ahead of its first call, on all cores."""

import functools
import importlib
import itertools
import operator
import queue
from collections.abc import Callable
from contextlib import ExitStack, closing, suppress
from pathlib import Path
from typing import Any

from satswarm.errors import InputError, SettingsError
from satswarm.support.child import Child
from satswarm.support.jit import cache, kernels, loader
from satswarm.support.jit.marks import KERNEL, ROLE
from satswarm.support.resources import core_count
from satswarm.support.threads import CannotStart, Threads

_PACKAGE = Path(__file__).parents[2]
# Each process takes a second to start, and 200 MB, so more of them would gain little.
_KERNELS_PER_PROCESS = 4


def every_kernel() -> list[Callable[..., Any]]:
    found: dict[int, Any] = {}
    for file in sorted(_PACKAGE.rglob("*.py")):
        if b"\n@kernel" in file.read_bytes():
            name = ".".join(file.relative_to(_PACKAGE.parent).with_suffix("").parts)
            found |= {id(value): value for value in vars(importlib.import_module(name)).values()}
    return [value for value in found.values() if getattr(value, ROLE, None) == KERNEL]


def compile_all(jobs: int | None, progress: Callable[[int, int], object]) -> tuple[int, int]:
    """Returns the number of kernels that had to be compiled, and of all that are now cached."""
    if not kernels.uses_loader():
        raise SettingsError(f"nothing is cached while {kernels.PLAIN_SWITCH} is set")
    every = every_kernel()
    missing = [kernel for kernel in every if not _is_cached(kernel)]
    count = min(jobs or core_count(), 1 + len(missing) // _KERNELS_PER_PROCESS)
    idle: queue.SimpleQueue[Callable[..., Any]] = queue.SimpleQueue()
    built = itertools.count(1)

    def build(kernel: Callable[..., Any]) -> None:
        call = idle.get()
        try:
            call(_build, kernel)
        finally:
            idle.put(call)
        progress(next(built), len(missing))

    with ExitStack() as stack:
        threads = stack.enter_context(closing(Threads(count)))
        with suppress(CannotStart):
            for _ in range(count if missing else 0):
                stack.callback((child := Child()).kill)
                idle.put(functools.partial(child.call, timeout=None))
        if idle.empty():
            idle.put(operator.call)
        progress(0, len(missing))
        threads.map(build, missing)
    if not all(map(_is_cached, missing)):
        raise InputError("no cache can be written; set NUMBA_CACHE_DIR to a folder of your own")
    return len(missing), len(every)


def _is_cached(kernel: Callable[..., Any]) -> bool:
    return cache.read(loader.key_of(kernel)) is not None


def _build(kernel: Callable[..., Any]) -> None:
    from satswarm.support.jit.compiler import machine_code

    key = loader.key_of(kernel)
    cache.write(key, machine_code(kernel, key))
