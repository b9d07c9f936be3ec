"""The machine and the packages behind a measurement."""

import contextlib
import platform
import re
from importlib.metadata import version
from pathlib import Path
from typing import Any

from satswarm import __version__
from satswarm.support.resources import core_count

_PACKAGES = ("numba", "numpy", "python-sat", "scipy")


def environment() -> dict[str, Any]:
    packages = {name: version(name) for name in _PACKAGES}
    return {
        "cpu": _cpu_name(),
        "cores": core_count(),
        "system": f"{platform.system()} {platform.machine()}",
        "versions": {"satswarm": __version__, "python": platform.python_version(), **packages},
    }


def _cpu_name() -> str:
    with contextlib.suppress(OSError):
        if model := re.search(r"model name\s*:\s*(.+)", Path("/proc/cpuinfo").read_text()):
            return model[1]
    return platform.processor() or platform.machine()
