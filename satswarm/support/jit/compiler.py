"""Turn a kernel into machine code that needs nothing of Numba. Only a cache miss imports this."""

import ctypes
import functools
import typing
from collections.abc import Callable
from types import FunctionType
from typing import Any

import numba
import numpy as np
from llvmlite import binding
from numba import types

from satswarm.support.jit import block_lowering, cache, lowering
from satswarm.support.jit.entry import entry_module
from satswarm.support.jit.marks import (
    HELPER,
    INSTRUCTION,
    ROLE,
    ArrayForm,
    Form,
    TupleForm,
    globals_used,
)

# Kernels allocate nothing, and so can skip reference counting.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_UNWRAPPED = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
_NUMBERS = {bool: types.int64, int: types.int64, float: types.float64}


def machine_code(kernel: Callable[..., Any], form: Form, symbol: str) -> bytes | None:
    """An object file that defines `symbol`, or None if the code would need Numba beside it."""
    returned = typing.get_type_hints(kernel)["return"]
    flat = _flat_function(_compiled(kernel), form, returned)
    module = binding.parse_assembly(flat.inspect_llvm())
    # Below the C wrapper, which would print an exception and carry on, is one that reports it.
    inner = flat.native_name.removeprefix("cfunc.")
    if inner not in {function.name for function in module.functions}:
        return None
    entry = entry_module(symbol, inner, form, returned)
    entry.triple, entry.data_layout = module.triple, module.data_layout
    module.link_in(binding.parse_assembly(str(entry)))

    machine = cache.target_machine()
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol and value.name[:5] != "llvm.":
            value.linkage = "internal"
    passes = binding.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    tuning = binding.create_pipeline_tuning_options()
    passes.run(module, binding.create_pass_builder(machine, tuning))
    return bytes(machine.emit_object(module)) if _stands_alone(module) else None


def through_numba(kernel: Callable[..., Any]) -> Callable[..., Any]:
    """The slow way round: compiled afresh in each process."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(_linked(kernel))
    return lambda arguments, _: compiled(*arguments)


def _stands_alone(module: Any) -> bool:
    for value in (*module.functions, *module.global_variables):
        if "numba.dynamic" in value.name:  # An address in this process.
            return False
        needed = value.is_declaration and not value.name.startswith("llvm.")
        if needed and not hasattr(ctypes.pythonapi, value.name):
            return False
    return True


@functools.cache
def _compiled(function: Callable[..., Any]) -> Any:
    role = getattr(function, ROLE)
    if role == INSTRUCTION:
        return (vars(lowering) | vars(block_lowering))[function.__name__]
    return numba.njit(forceinline=role == HELPER, **_OPTIONS, **_UNWRAPPED)(_linked(function))


def _linked(function: Any) -> Callable[..., Any]:
    """A copy of `function` that calls the compiled forms of its helpers."""
    plain = getattr(function, "__wrapped__", function)
    marked = {name: used for name, used in globals_used(plain).items() if hasattr(used, ROLE)}
    scope = plain.__globals__ | {name: _compiled(used) for name, used in marked.items()}
    return FunctionType(plain.__code__, scope, None, plain.__defaults__, plain.__closure__)


def _flat_function(kernel: Any, form: Form, returned: Any) -> Any:
    """A C function of addresses, lengths and numbers, and last an address for each result."""
    scope: dict[str, Any] = {"kernel": kernel, "carray": numba.carray}
    parameters: dict[str, Any] = {}
    views: dict[str, Any] = {}
    lines: list[str] = []

    def parameter(kind: Any) -> str:
        parameters[name := f"p{len(parameters)}"] = kind
        return name

    def rebuilt(form: Form) -> str:
        if isinstance(form, TupleForm):
            items = "".join(f"{rebuilt(item)}, " for item in form.items)
            scope[kind := f"tuple{len(scope)}"] = form.kind
            return f"({items})" if form.kind is tuple else f"{kind}({items})"
        if isinstance(form, ArrayForm):
            element = numba.from_dtype(np.dtype(form.dtype))
            address = parameter(types.CPointer(element))
            shape = "".join(f"{parameter(types.int64)}, " for _ in range(form.dimensions))
            name = f"array{len(views)}"
            # Numba then refuses a kernel that would write to a read-only array.
            views[name] = types.Array(element, form.dimensions, "C", readonly=not form.writable)
            lines.append(f"{name} = carray({address}, ({shape}))")
            return name
        return parameter(_NUMBERS[form]) + (" != 0" if form is bool else "")

    assert isinstance(form, TupleForm)
    call = f"kernel({', '.join(map(rebuilt, form.items))})"
    kinds = typing.get_args(returned) or [returned] * (returned in _NUMBERS)
    results = ", ".join(f"{parameter(types.CPointer(_NUMBERS[kind]))}[0]" for kind in kinds)
    lines.append(f"{results} = {call}" if results else call)
    exec(f"def flat({', '.join(parameters)}):\n    " + "\n    ".join(lines), scope)
    return numba.cfunc(types.void(*parameters.values()), locals=views)(scope["flat"])
