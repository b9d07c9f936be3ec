"""The limits that Linux's control groups set: a container's, a Slurm job's or a systemd unit's.

A group is bound by each group above it too. Both versions of the interface are read.
"""

import math
import os
from collections.abc import Iterator
from pathlib import Path

_MEMBERSHIPS = Path("/proc/self/cgroup")
_MOUNT = Path("/sys/fs/cgroup")


def cpu_quota() -> float:
    """In cores; infinite when there is none."""
    least = math.inf
    for group in _groups("cpu"):
        words = _words(group / "cpu.max") or [
            *_words(group / "cpu.cfs_quota_us"),
            *_words(group / "cpu.cfs_period_us"),
        ]
        if len(words) == 2 and all(word.isdigit() and int(word) for word in words):
            least = min(least, int(words[0]) / int(words[1]))
    return least


def memory_left() -> float:
    """In bytes; infinite when there is no limit. Cached files count as free: they give way."""
    least = math.inf
    for group in _groups("memory"):
        for limit_file, usage_file, prefix in (
            ("memory.max", "memory.current", ""),
            ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
        ):
            if (limit := _number(group / limit_file)) is not None:
                words = _words(group / "memory.stat")
                amounts = dict(zip(words[::2], words[1::2], strict=False))
                cached = sum(int(amounts.get(f"{prefix}{s}active_file", 0)) for s in ("", "in"))
                used = max(0, (_number(group / usage_file) or 0) - cached)
                least = min(least, max(0, limit - used))
    return least


def _groups(controller: str) -> Iterator[Path]:
    """This process's group and those above it. A container may see only the last, as its root."""
    for line in _text(_MEMBERSHIPS).splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        if not controllers or controller in controllers.split(","):
            mount = _MOUNT / controller if controllers else _MOUNT
            own = Path(path.lstrip("/"))
            yield from (mount / each for each in (own, *own.parents) if ".." not in each.parts)


def _number(file: Path) -> int | None:
    text = _text(file).strip()
    return int(text) if text.isdigit() else None


def _words(file: Path) -> list[str]:
    return _text(file).split()


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
