"""The decorators, and the way from a kernel's first call to its machine code."""

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from satswarm.support.jit import cache, marks, waiting
from satswarm.support.jit.marks import HELPER, INSTRUCTION, KERNEL, ROLE, Entry
from satswarm.support.messages import notify, warn_once

Function = TypeVar("Function", bound=Callable[..., Any])

PLAIN_SWITCH = "SATSWARM_PLAIN_NUMBA"

_entries: dict[Callable[..., Any], Entry] = {}


def kernel(function: Function) -> Function:
    """Compile `function` on its first call, for its annotated types. Arguments go by position."""
    entry: Entry | None = None

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal entry
        entry = entry or prepare(call)
        if (result := entry(arguments, RuntimeError)) is not arguments:
            return result
        copies: dict[int, tuple[Any, Any]] = {}
        result = entry(marks.fitted(arguments, marks.signature_of(call)[0], copies), RuntimeError)
        for original, copy in copies.values():
            if original.flags.writeable:
                original[...] = copy
        return result

    setattr(call, ROLE, KERNEL)
    return cast(Function, call)


def helper(function: Function) -> Function:
    """Mark a small function that becomes part of the kernels that call it."""
    setattr(function, ROLE, HELPER)
    return function


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation for compiled code. A module in `lowering/` defines it."""
    setattr(function, ROLE, INSTRUCTION)
    return function


def prepare(function: Callable[..., Any]) -> Entry:
    """The loader rests on private parts of Numba, so any failure in it leads to plain Numba."""
    failure: Exception | None = None

    def compile_() -> Entry:
        nonlocal failure
        if uses_loader() and not failure and function not in _entries:
            try:
                _entries[function] = _compile_for_loader(function)
            except Exception as error:
                failure = error
        if function not in _entries:
            _entries[function] = _compile_plainly(function, failure)
        return _entries[function]

    with waiting.counted_as_preparing():
        try:
            with waiting.loading:
                if uses_loader() and function not in _entries:
                    from satswarm.support.jit import loader

                    if entry := loader.from_cache(function):
                        _entries[function] = entry
        except Exception as error:
            failure = error
        return _entries.get(function) or waiting.in_background(compile_)


def uses_loader() -> bool:
    return os.environ.get(PLAIN_SWITCH, "0") in ("", "0")


def _compile_for_loader(function: Callable[..., Any]) -> Entry:
    notify("compiling what this run needs, and caching it; `satswarm compile` does all at once")
    from satswarm.support.jit import compiler, loader

    key = loader.key_of(function)
    code = compiler.machine_code(function, key)
    with waiting.loading:
        entry = loader.load(code, key)
    cache.write(key, code)
    return entry


def _compile_plainly(function: Callable[..., Any], failure: Exception | None) -> Entry:
    if not failure:
        notify(f"compiling kernels with plain Numba, as {PLAIN_SWITCH} asks; none is cached")
    from satswarm.support.jit.plain import plain_entry

    # If the fault is the kernel's own, this raises, and the loader is not blamed.
    entry = plain_entry(function)
    if failure:
        cause = f"{type(failure).__name__}: {failure}".splitlines()[0]
        warn_once(f"the kernel loader failed ({cause}), so plain Numba compiles in every run")
    return entry
