import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

from satswarm.support.jit import cache, kernel, loader, target

KEY, OTHER = "one_" + "0" * 32, "other_" + "1" * 32
FOLDER = Path("cache/satswarm")
FILE = FOLDER / f"{KEY}.kernel"


@pytest.fixture(autouse=True)
def own_cache(monkeypatch, tmp_path):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.delenv("SATSWARM_PLAIN_NUMBA", raising=False)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))


def launch(program, **settings):
    command = [sys.executable, "-B", "-c", program]
    return subprocess.Popen(command, env=os.environ | settings, stdout=subprocess.PIPE, text=True)


def printed(process):
    return process.communicate()[0].strip()


def test_the_key_covers_the_cpu_and_numbas_settings(monkeypatch):
    @kernel
    def nothing() -> None:
        pass

    def key():
        return loader.key_of(nothing)

    keys = [key()]
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    keys.append(key())
    monkeypatch.setenv("NUMBA_OPT", "1")
    keys.append(key())
    monkeypatch.setattr(target, "cpu", lambda: ("x86_64-unknown-linux-gnu", "k8", ""))
    keys.append(key())
    assert keys[0] == keys[1]
    assert len(set(keys)) == 3


@pytest.mark.parametrize(
    "damage",
    [
        lambda _: b"",
        lambda content: content[:-1],
        lambda content: content[:40] + b"?" + content[41:],
        lambda _: (FOLDER / f"{OTHER}.kernel").read_bytes(),
    ],
)
def test_a_damaged_file_is_a_miss_and_is_replaced(damage):
    cache.write(OTHER, b"another kernel's code")
    cache.write(KEY, b"some machine code")
    FILE.write_bytes(damage(FILE.read_bytes()))
    assert cache.read(KEY) is None
    cache.write(KEY, b"some machine code")
    assert cache.read(KEY) == b"some machine code"


@pytest.mark.parametrize(
    ("path", "mode"),
    [(FILE, 0o664), (FILE, 0o646), (FOLDER, 0o775), (FOLDER, 0o1777), (FOLDER.parent, 0o777)],
)
def test_nothing_is_loaded_that_others_can_write(path, mode, caplog):
    cache.write(KEY, b"planted")
    path.chmod(mode)
    assert cache.read(KEY) is None
    assert ("other users can write" in caplog.text) == (path != FILE)
    cache.write(KEY, b"our own")
    assert cache.read(KEY) == b"our own"


@pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")
@pytest.mark.parametrize("path", [FILE, FOLDER])
def test_nothing_is_loaded_that_another_user_owns(path):
    cache.write(KEY, b"planted")
    os.chown(path, 4242, -1)
    assert cache.read(KEY) is None


def test_a_generous_umask_does_not_spoil_the_cache():
    before = os.umask(0)
    try:
        cache.write(KEY, b"code")
    finally:
        os.umask(before)
    assert (cache.read(KEY), FILE.exists()) == (b"code", True)


def test_the_cache_is_the_users_and_never_inside_the_package(monkeypatch, tmp_path):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    for home in (tmp_path / "home", os.devnull):
        monkeypatch.setenv("HOME", str(home))
        cache.write(KEY, b"code")
    folders = {str(file.parent) for file in Path().rglob("*.kernel")}
    assert folders == {"home/.cache/satswarm", f"satswarm-kernels-{os.geteuid()}"}


def test_what_was_used_least_lately_is_pruned(monkeypatch):
    def key(days):
        return f"k{days}_{'0' * 32}"

    def kept():
        return {file.name.partition("_")[0] for file in FOLDER.iterdir()}

    for days in (2, 3, 31, 40):
        cache.write(key(days), bytes(1000))
    (FOLDER / f"{key(50)}.{'0' * 16}").write_text("a draft")
    (FOLDER / "k60_notes.txt").write_text("not ours")
    for file in FOLDER.iterdir():
        then = time.time() - int(file.name[1:].partition("_")[0]) * 86400
        os.utime(file, (then, then))
    cache.read(key(40))
    cache.write(key(0), bytes(1000))
    assert kept() == {"k0", "k2", "k3", "k40", "k60"}
    monkeypatch.setattr(cache, "MAX_BYTES", 3500)
    cache.write(key(0), bytes(1000))
    assert kept() == {"k0", "k2", "k40", "k60"}


def test_later_processes_do_without_numba_until_a_helper_or_a_constant_changes():
    program = "import sys, caller; print(caller.answer(1), 'numba' in sys.modules)"
    Path("caller.py").write_text(
        "from satswarm.support.jit import kernel\nfrom callee import step\n"
        "@kernel\ndef answer(n: int) -> int:\n    return step(n)\n"
    )
    callee = "from satswarm.support.jit import helper\nK = {}\n@helper\ndef step(n): return n {} K"
    Path("callee.py").write_text(callee.format(5, "+"))
    racing = [launch(program, NUMBA_DISABLE_JIT="1") for _ in range(2)]
    assert [printed(process).split()[0] for process in racing] == ["6", "6"]
    assert printed(launch(program)) == "6 False"
    for constant, sign, expected in ((7, "+", "8 True"), (7, "-", "-6 True")):
        Path("callee.py").write_text(callee.format(constant, sign))
        assert printed(launch(program)) == expected


ASSEMBLY = """
from satswarm.support.arrays import Floats, Rows
from satswarm.support.jit import kernel, target
from satswarm.support.lanes import lane_array, load, store

@kernel
def double(rows: Rows[Floats]) -> None:
    store(rows, 0, load(rows, 0) + load(rows, 0))

kind = type(target.machine())
emit = kind.emit_object
def shown(machine, module):
    print(machine.emit_assembly(module.clone()))
    return emit(machine, module)

kind.emit_object = shown
rows = lane_array(1, dtype="f8")
rows += 21
double(rows)
print(rows.min())
"""


@pytest.mark.skipif(platform.machine() != "x86_64", reason="it reads x86 assembly")
def test_a_generic_cpu_gets_no_avx():
    assembly = printed(launch(ASSEMBLY, NUMBA_CPU_NAME="generic"))
    assert assembly.endswith("42.0")
    assert "\taddpd" in assembly
    assert "\tv" not in assembly
