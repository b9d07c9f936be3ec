"""The decorators, and the way from a kernel's first call to its machine code."""

import ctypes
import functools
import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

from satswarm.support.jit import cache
from satswarm.support.jit.marks import HELPER, INSTRUCTION, KERNEL, ROLE, Form, form_of

Function = TypeVar("Function", bound=Callable[..., Any])
# Takes the arguments and what to raise. Hands the arguments back if they are of other types.
Entry = Callable[[tuple[Any, ...], type[Exception]], Any]

_preparing = threading.Lock()
# The seconds spent so far, and when the work in hand began, if there is any.
_spent: tuple[float, float | None] = 0.0, None


def kernel(function: Function) -> Function:
    """Compile `function` on its first call. Arguments go by position."""
    entries: dict[Form, Entry] = {}
    latest: Entry = lambda arguments, _: arguments  # noqa: E731

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal latest
        if (result := latest(arguments, RuntimeError)) is arguments:
            form = form_of(arguments)
            latest = entry = entries.get(form) or _prepare(call, form, entries)
            if (result := entry(arguments, RuntimeError)) is arguments:
                raise OverflowError(f"{function.__name__} takes whole numbers of up to 64 bits")
        return result

    setattr(call, ROLE, KERNEL)
    return cast(Function, call)


def helper(function: Function) -> Function:
    """Mark a small function that becomes part of the kernels that call it."""
    setattr(function, ROLE, HELPER)
    return function


def instruction(function: Callable[..., Any]) -> Callable[..., Any]:
    """Declare an operation for compiled code. A lowering module defines it by the same name."""
    setattr(function, ROLE, INSTRUCTION)
    return function


def seconds_preparing() -> float:
    """The time that this process has spent on compiling and loading kernels."""
    seconds, since = _spent
    return seconds if since is None else seconds + time.perf_counter() - since


def _prepare(function: Callable[..., Any], form: Form, entries: dict[Form, Entry]) -> Entry:
    global _spent
    with _preparing:
        if form not in entries:
            _spent = _spent[0], time.perf_counter()
            try:
                entries[form] = _load_or_compile(function, form)
            finally:
                _spent = seconds_preparing(), None
        return entries[form]


def _load_or_compile(function: Callable[..., Any], form: Form) -> Entry:
    key = cache.key_of(function, form)
    code = cache.read(key)
    if code is None:
        _announce()
        from satswarm.support.jit import compiler

        code = compiler.machine_code(function, form, key)
        if code is None:
            return compiler.through_numba(function)
        cache.write(key, code)
    return _load(code, key)


def _load(code: bytes, symbol: str) -> Entry:
    from llvmlite import binding

    loader = _loader()
    loader.add_object_file(binding.ObjectFileRef.from_data(code))
    loader.finalize_object()
    prototype = ctypes.PYFUNCTYPE(*[ctypes.py_object] * 3)
    return cast(Entry, prototype(loader.get_function_address(symbol)))


@functools.cache
def _loader() -> Any:
    from llvmlite import binding

    return binding.create_mcjit_compiler(binding.parse_assembly(""), cache.target_machine())


@functools.cache
def _announce() -> None:
    message = "compiling kernels, which takes some seconds; they are cached for later runs"
    logging.getLogger("satswarm").warning(message)
