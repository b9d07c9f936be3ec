"""Hand a kernel, with the helpers and instructions that it calls, to Numba."""

import importlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import FunctionType
from typing import Any

import numba
import numpy as np
from numba import types

from satswarm.support.jit.marks import (
    INSTRUCTION,
    ROLE,
    ArrayForm,
    Form,
    TupleForm,
    globals_used,
    lowering_of,
)

_NUMBERS: dict[type | None, Any] = {
    bool: types.boolean,
    int: types.int64,
    float: types.float64,
    None: types.none,
}


def linked(function: Callable[..., Any], callable_form: Callable[[Any], Any]) -> Any:
    """A marked function that calls each helper's `callable_form`, and each instruction's code."""

    def form(used: Any) -> Any:
        if getattr(used, ROLE) != INSTRUCTION:
            return callable_form(used)
        lowering = importlib.import_module(f"{__package__}.lowering.{lowering_of(used)}")
        return getattr(lowering, used.__name__)

    plain: Any = getattr(function, "__wrapped__", function)
    marked = {name: form(used) for name, used in globals_used(plain).items() if hasattr(used, ROLE)}
    scope = plain.__globals__ | marked
    return FunctionType(plain.__code__, scope, None, plain.__defaults__, plain.__closure__)


def numba_type(form: Form | None) -> Any:
    if isinstance(form, TupleForm):
        return types.BaseTuple.from_types(list(map(numba_type, form.items)), form.kind)
    if isinstance(form, ArrayForm):
        return types.Array(numba.from_dtype(np.dtype(form.dtype)), form.dimensions, "C")
    return _NUMBERS[form]


@contextmanager
def jit_enabled() -> Iterator[None]:
    """Set NUMBA_DISABLE_JIT aside for now: vector instructions have no meaning in Python."""
    config: Any = numba.config
    disabled, config.DISABLE_JIT = getattr(config, "DISABLE_JIT", 0), 0
    try:
        yield
    finally:
        config.DISABLE_JIT = disabled
