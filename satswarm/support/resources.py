"""The cores and the memory that a run may use."""

import os
from pathlib import Path

from satswarm.errors import InputError

# Measured peaks, rounded up: PySAT's check and the model's list, the engines, a swarm's step.
_BYTES_PER_VARIABLE = 200
_BYTES_PER_LITERAL = 150
_BYTES_PER_COORDINATE = 48
_NEVER_A_CONCERN = 1 << 27


def core_count() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def require_memory(variables: int, literals: int, coordinates: int) -> None:
    """Refuse a search that cannot fit. `coordinates` is individuals times dimensions."""
    needed = (
        _BYTES_PER_VARIABLE * variables
        + _BYTES_PER_LITERAL * literals
        + _BYTES_PER_COORDINATE * coordinates
    )
    if needed > _NEVER_A_CONCERN and needed > (available := available_memory()):
        raise InputError(
            f"the search needs about {needed / 1e9:.1f} GB of memory and "
            f"{available / 1e9:.1f} GB is available; a smaller population needs less"
        )


def available_memory() -> int:
    """Free memory, within any limit on the container or on the address space."""
    import psutil  # Only large searches pay for the import.

    limits = [psutil.virtual_memory().available]
    process = psutil.Process()
    for name in ("memory.max", "memory/memory.limit_in_bytes"):
        try:
            limits.append(int(Path("/sys/fs/cgroup", name).read_text()) - process.memory_info().rss)
        except (OSError, ValueError):
            continue
    if hasattr(psutil, "RLIMIT_AS") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        limits.append(most - process.memory_info().vms)
    return int(min(limits))
