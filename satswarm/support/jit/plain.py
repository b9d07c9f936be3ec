"""The fallback: a kernel as an ordinary Numba function, compiled afresh in each process."""

import functools
from collections.abc import Callable
from typing import Any

import numba

from satswarm.support.jit.linking import jit_enabled, linked, numba_type
from satswarm.support.jit.marks import HELPER, ROLE, Entry, fitted, signature_of


def plain_entry(kernel: Callable[..., Any]) -> Entry:
    """It takes and gives the same types as the loader's entry."""
    form, result = signature_of(kernel)
    with jit_enabled():
        compiled = _dispatcher(kernel)
        compiled.compile(numba_type(result)(*numba_type(form)))

    def entry(arguments: tuple[Any, ...], fault: type[Exception]) -> Any:
        copies: dict[int, tuple[Any, Any]] = {}
        exact = fitted(arguments, form, copies)
        try:
            return arguments if copies else compiled(*exact)
        except Exception as error:
            raise fault(f"{kernel.__name__} raised {error!r}") from error

    return entry


@functools.cache
def _dispatcher(function: Callable[..., Any]) -> Any:
    inline = getattr(function, ROLE) == HELPER
    options = {"forceinline": inline, "error_model": "numpy", "nogil": True}
    return numba.njit(**options)(linked(function, _dispatcher))
