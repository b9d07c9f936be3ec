"""How functions are compiled: cached on disk, and free of the interpreter lock.

Numba's cache watches only the file that holds a kernel. After editing a helper that kernels in
other files call, delete the `__pycache__` folders.
"""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing, and so can skip reference counting."""
    options = {"_nrt": False, "nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:
        # No folder can be written to, so each process compiles for itself.
        return cast(Function, numba.njit(**options)(function))


def helper(function: Function) -> Function:
    """Compile a small function that allocates nothing and becomes part of its callers."""
    options = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Log once, before the first kernel that the cache does not hold is compiled."""
    pending = ["compiling kernels, which takes some seconds; they are cached for later runs"]

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            if pending:
                logging.getLogger("satswarm").warning(pending.pop())

        def on_end(self, _: object) -> None:
            """Only the start matters."""

    with event.install_listener("numba:compile", Listener()):
        yield
