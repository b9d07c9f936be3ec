"""Waiting for the compiler, and what that means for clocks, signals, forks and the exit.

Python runs no signal handler while its main thread is inside LLVM. So another thread compiles,
and the caller only waits, which it may give up.
"""

import atexit
import functools
import importlib
import os
import queue
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar, cast

from satswarm.support.threads import CannotStart, aside

Outcome = TypeVar("Outcome")

_SECONDS_BETWEEN_LOOKS = 0.02

# Loading is quick, and does not queue behind compiling. To hold both, take them in this order.
_compiling, loading = threading.RLock(), threading.RLock()
_reasons_to_abandon: list[Callable[[], object]] = []
_counting = threading.RLock()
# The seconds spent so far, the threads that are waiting now, and since when one has been.
_spent = 0.0, 0, 0.0


class CompilingAbandoned(KeyboardInterrupt):
    """The kernel was not run, so its arguments are as they were."""


@contextmanager
def abandon_compiling_when(reason: Callable[[], object]) -> Iterator[None]:
    """While `reason()` is true, a kernel that is not compiled yet raises `CompilingAbandoned`.

    That holds in every thread, since a search may call its kernels from a pool.
    """
    _reasons_to_abandon.append(reason)
    try:
        yield
    finally:
        _reasons_to_abandon.remove(reason)


def in_background(compile_: Callable[[], Outcome]) -> Outcome:
    """Run `compile_` in a thread, one at a time. Once begun, it goes on even if nobody waits."""
    replies: queue.SimpleQueue[tuple[Any, BaseException | None]] = queue.SimpleQueue()
    awaited = True

    def work() -> None:
        with _compiling:
            try:
                replies.put((compile_() if awaited else None, None))
            except BaseException as error:
                replies.put((None, error))

    _give_up_if_asked()
    _guard_forks_ahead_of_logging()
    try:
        try:
            aside(work)
        except CannotStart:
            work()
        while True:
            with suppress(queue.Empty):
                outcome, error = replies.get(timeout=_SECONDS_BETWEEN_LOOKS)
                break
            _give_up_if_asked()
    finally:
        awaited = False
    if error:
        raise error
    return cast(Outcome, outcome)


def seconds_preparing() -> float:
    """The time that this process has spent waiting for kernels to be compiled and loaded."""
    seconds, waiting, since = _spent
    return seconds + time.perf_counter() - since if waiting else seconds


@contextmanager
def counted_as_preparing() -> Iterator[None]:
    _count_waiting(1)
    try:
        yield
    finally:
        _count_waiting(-1)


def _count_waiting(more: int) -> None:
    global _spent
    with _counting:
        _spent = seconds_preparing(), _spent[1] + more, time.perf_counter()


def _give_up_if_asked() -> None:
    if any(reason() for reason in _reasons_to_abandon.copy()):
        raise CompilingAbandoned


def _before_fork() -> None:
    """A child would inherit Numba's and LLVM's locks, without the thread that could free them."""
    for lock in (_compiling, loading, _counting):
        lock.acquire()


def _after_fork() -> None:
    for lock in (_compiling, loading, _counting):
        lock.release()


def _after_fork_in_child() -> None:
    _count_waiting(-_spent[1])
    _after_fork()


@atexit.register
def _keep_compiler_out_of_llvm() -> None:
    """The exit destroys LLVM's globals, and a thread that was still using them would crash."""
    if _compiling.acquire(blocking=False):
        _compiling.release()
        return
    try:
        from llvmlite.binding import ffi

        ffi.lib._lock._lock.acquire()
    except Exception:  # That lock is private. Without it, the whole kernel must be waited for.
        _compiling.acquire()


def _guard_forks() -> None:
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(
            before=_before_fork, after_in_parent=_after_fork, after_in_child=_after_fork_in_child
        )


@functools.cache
def _guard_forks_ahead_of_logging() -> None:
    """The newest guard goes first, and the compiler cannot finish once logging's holds its lock."""
    importlib.import_module("logging")
    _guard_forks()


_guard_forks()
