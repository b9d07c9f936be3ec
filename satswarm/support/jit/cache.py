"""Machine code on disk. A file that is missing, damaged or meant for anything else is a miss."""

import contextlib
import functools
import hashlib
import importlib.util
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from satswarm.support.jit.marks import Form, fingerprint

_HERE = Path(__file__).parent
_DIGEST_BYTES = 32


def key_of(function: Callable[..., Any], form: Form) -> str:
    """A name for one kernel's code, which covers all that went into it."""
    settings = sorted(
        (name, value)
        for name, value in os.environ.items()
        if name.startswith("NUMBA_") and name not in ("NUMBA_CACHE_DIR", "NUMBA_NUM_THREADS")
    )
    parts = fingerprint(function), fingerprint(form), settings, _toolchain()
    name = function.__name__.encode("ascii", "ignore").decode().strip("_")
    return f"{name}_{hashlib.sha256(repr(parts).encode()).hexdigest()[:32]}"


def read(key: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            content = (folder / f"{key}.kernel").read_bytes()
            code = content[_DIGEST_BYTES:]
            if content[:_DIGEST_BYTES] == _digest(key, code):
                return code
    return None


def write(key: str, code: bytes) -> None:
    """Into the first folder that takes it. With none, each process compiles for itself."""
    for folder in _folders():
        draft = folder / f"{key}.{os.urandom(8).hex()}"
        try:
            folder.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_digest(key, code) + code)
            draft.replace(folder / f"{key}.kernel")
            return
        except OSError:
            with contextlib.suppress(OSError):
                draft.unlink()


def target_machine() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, name, features = host()
    return binding.Target.from_triple(triple).create_target_machine(
        cpu=name, features=features, opt=3, codemodel="jitdefault", jit=True
    )


@functools.cache
def host() -> tuple[str, str, str]:
    """The platform, the CPU's name and its features."""
    from llvmlite import binding

    features = ""
    with contextlib.suppress(RuntimeError):  # LLVM cannot list them everywhere.
        features = binding.get_host_cpu_features().flatten()
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


def _folders() -> list[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(chosen, "satswarm")]
    folders = [_HERE / "__pycache__"]
    with contextlib.suppress(RuntimeError):  # There may be no home.
        folders.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "satswarm"))
    return folders


def _digest(key: str, code: bytes) -> bytes:
    return hashlib.sha256(key.encode() + code).digest()


@functools.cache
def _toolchain() -> tuple[object, ...]:
    import llvmlite

    # Asking for Numba's version would take longer than loading every kernel.
    numba = importlib.util.find_spec("numba")
    installed = int(Path(numba.origin).stat().st_mtime) if numba and numba.origin else None
    sources = b"".join(file.read_bytes() for file in sorted(_HERE.glob("*.py")))
    return sys.version, llvmlite.__version__, installed, host(), hashlib.sha256(sources).hexdigest()
