"""The cores and the memory that a run may use."""

import functools
import math
import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from satswarm.errors import InputError
from satswarm.support import cgroups
from satswarm.support.messages import warn_once

# Measured peaks, rounded up: PySAT's check and the model's list, the engines, a swarm's step.
_BYTES_PER_VARIABLE = 200
_BYTES_PER_LITERAL = 150
_BYTES_PER_COORDINATE = 48
_NEVER_A_CONCERN = 1 << 27
# Address space: a thread's stack with some to spare; that and its engines; the check of an answer.
_ROOM_FOR_A_THREAD = 32 << 20
_ROOM_FOR_A_SEARCHING_THREAD = 100 << 20
_ROOM_FOR_THE_CHECK = 64 << 20
_M_ARENA_MAX = -8

_share: float | None = None


class MemoryShortage(InputError):
    """A search was refused before it began."""


def core_count() -> int:
    """A quota is rounded down: a thread more than it pays for would stall all the others."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, int(min(cores or 1, cgroups.cpu_quota())))


def threads_that_fit(wanted: int) -> int:
    if wanted == 1 or (room := _address_space_left() / _ROOM_FOR_A_SEARCHING_THREAD) >= wanted:
        return wanted
    fitting = max(1, int(room))
    warn_once(f"the limit on memory has room for {fitting} of {wanted} threads")
    return fitting


def has_room_for_a_thread() -> bool:
    if (left := _address_space_left()) < math.inf:
        _share_one_heap()
    return left > _ROOM_FOR_A_THREAD


def require_memory(variables: int, literals: int, coordinates: int, more_bytes: int = 0) -> None:
    """Refuse a search that cannot fit. `coordinates` is individuals times dimensions."""
    needed = more_bytes + (
        _BYTES_PER_VARIABLE * variables
        + _BYTES_PER_LITERAL * literals
        + _BYTES_PER_COORDINATE * coordinates
    )
    advice = "a smaller population needs less" if coordinates else "the formula is too large"
    require_bytes(needed, "the search", advice)


def require_bytes(needed: float, task: str, advice: str) -> None:
    is_large = needed > min(_NEVER_A_CONCERN, math.inf if _share is None else _share)
    if is_large and needed > (available := max(0, available_memory())):
        for digits in range(1, 10):  # As many as tell the two apart.
            more, less = (f"{each / 1e9:,.{digits}f}" for each in (needed, available))
            if more != less:
                break
        raise MemoryShortage(
            f"{task} needs about {more} GB of memory and {less} GB is available; {advice}"
        )


@contextmanager
def memory_share(most: float) -> Iterator[None]:
    """Allow a search only so many bytes, because other processes count on the rest."""
    global _share
    before, _share = _share, most
    try:
        yield
    finally:
        _share = before


def has_memory_share() -> bool:
    """As each run of a batch has."""
    return _share is not None


def cores_for_a_run() -> int:
    """In a batch, the other cores have runs of their own."""
    return 1 if has_memory_share() else core_count()


@contextmanager
def room_kept_for_the_check() -> Iterator[None]:
    """Where address space is limited, hold some back until the block ends."""
    with ExitStack() as stack:
        if (left := _address_space_left()) < math.inf:
            import mmap

            with suppress(OSError, ValueError):
                stack.enter_context(mmap.mmap(-1, int(min(_ROOM_FOR_THE_CHECK, left / 5))))
        yield


def free_memory() -> float:
    """What this process and its neighbours have between them."""
    import psutil  # Only large searches pay for the import.

    return min(psutil.virtual_memory().available, cgroups.memory_left())


def available_memory() -> int:
    """Free memory, within this process's share and any limit on its address space."""
    return int(min(free_memory(), math.inf if _share is None else _share, _address_space_left()))


def _address_space_left() -> float:
    """Under `ulimit -v`, which only Linux enforces."""
    if sys.platform != "linux":
        return math.inf
    import resource

    if (most := resource.getrlimit(resource.RLIMIT_AS)[0]) == resource.RLIM_INFINITY:
        return math.inf
    import psutil

    return float(most - psutil.Process().memory_info().vms)


@functools.cache
def _share_one_heap() -> None:
    """glibc would reserve 64 MB of addresses for each thread's heap."""
    import ctypes

    with suppress(AttributeError):
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)
