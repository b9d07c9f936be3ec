"""The cores and the memory that a run may use."""

import math
import os
from collections.abc import Iterator
from contextlib import contextmanager

from satswarm.errors import InputError
from satswarm.support import cgroups

# Measured peaks, rounded up: PySAT's check and the model's list, the engines, a swarm's step.
_BYTES_PER_VARIABLE = 200
_BYTES_PER_LITERAL = 150
_BYTES_PER_COORDINATE = 48
_NEVER_A_CONCERN = 1 << 27

_share = math.inf


class MemoryShortage(InputError):
    """A search was refused before it began."""


def core_count() -> int:
    """A quota is rounded down: a thread more than it pays for would stall all the others."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return max(1, int(min(cores or 1, cgroups.cpu_quota())))


def require_memory(variables: int, literals: int, coordinates: int) -> None:
    """Refuse a search that cannot fit. `coordinates` is individuals times dimensions."""
    needed = (
        _BYTES_PER_VARIABLE * variables
        + _BYTES_PER_LITERAL * literals
        + _BYTES_PER_COORDINATE * coordinates
    )
    if needed > _share or (needed > _NEVER_A_CONCERN and needed > available_memory()):
        raise MemoryShortage(
            f"the search needs about {needed / 1e9:.1f} GB of memory and "
            f"{available_memory() / 1e9:.1f} GB is available; a smaller population needs less"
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


def free_memory() -> float:
    """What this process and its neighbours have between them."""
    import psutil  # Only large searches pay for the import.

    return min(psutil.virtual_memory().available, cgroups.memory_left())


def available_memory() -> int:
    """Free memory, within this process's share and any limit on its address space."""
    import psutil

    limits = [free_memory(), _share]
    process = psutil.Process()
    if hasattr(psutil, "RLIMIT_AS") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(most - process.memory_info().vms)
    return int(min(limits))
