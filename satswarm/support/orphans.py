"""Make a child process end with its parent, even inside compiled code that holds the GIL.

Linux can see to that. Elsewhere this file runs as a watchdog: `orphans.py PARENT CHILD`.
"""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import time

_PR_SET_PDEATHSIG, _PR_GET_PDEATHSIG = 1, 2
_SECONDS_BETWEEN_LOOKS = 0.1


def die_with(parent: int, whole_group: bool) -> None:
    """Call this in the child. With `whole_group`, the programs that it starts end too."""
    if whole_group or not _linux_will_kill():
        command = [sys.executable, "-P", __file__, str(parent), str(os.getpid())]
        path = {"PYTHONPATH": os.pathsep.join(sys.path)}
        with contextlib.suppress(OSError):  # Without it, the child still ends when its pipe does.
            subprocess.Popen(command, stdin=subprocess.DEVNULL, env=os.environ | path)
    elif os.getppid() != parent:  # It ended before Linux was asked.
        os._exit(0)


def kill_group(leader: int) -> None:
    """End a child and all that it started. Windows has no groups, so there the tree is walked."""
    if hasattr(os, "killpg"):
        with contextlib.suppress(OSError):
            os.killpg(leader, signal.SIGKILL)
        return
    import psutil

    with contextlib.suppress(psutil.Error):
        first = psutil.Process(leader)
        tree = [first, *first.children(recursive=True)]
        for process in sorted(tree, key=lambda each: each.pid == os.getpid()):
            with contextlib.suppress(psutil.Error):
                process.kill()


def _linux_will_kill() -> bool:
    """The setting is read back, as a sandbox may accept it and do nothing."""
    prctl = getattr(ctypes.CDLL(None), "prctl", None) if sys.platform == "linux" else None
    setting = ctypes.c_int(0)
    if prctl:
        prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        prctl(_PR_GET_PDEATHSIG, ctypes.byref(setting))
    return setting.value != 0


def _watch(parent: int, child: int) -> None:
    import psutil

    with contextlib.suppress(psutil.NoSuchProcess):
        both = psutil.Process(parent), psutil.Process(child)
        while all(each.is_running() and each.status() != psutil.STATUS_ZOMBIE for each in both):
            time.sleep(_SECONDS_BETWEEN_LOOKS)
    kill_group(child)


if __name__ == "__main__":
    _watch(*map(int, sys.argv[1:]))
