import os
import subprocess
import sys
from pathlib import Path

from helpers import COMMAND, ROOT, pigeonhole, run

import satswarm
from satswarm.cnf.packed import count_false
from satswarm.support.jit import ahead, cache, loader

LOAD_ALL = """
import sys
from satswarm.support.jit import ahead, kernels
print(len([kernels.prepare(kernel) for kernel in ahead.every_kernel()]), "numba" in sys.modules)
"""


def test_after_it_nothing_is_compiled_again(tmp_path, monkeypatch):
    def output(*command):
        done = subprocess.run(command, capture_output=True, text=True)
        assert done.returncode in (0, 10, 20, 30), done.stderr
        assert "compiling" not in done.stderr
        return done.stdout

    count = sum(file.read_text().count("@kernel") for file in (ROOT / "satswarm").rglob("*.py"))
    count -= Path(ahead.__file__).read_text().count("@kernel")
    monkeypatch.setenv("SATSWARM_PLAIN_NUMBA", "0")
    assert f"all {count} kernels" in output(*COMMAND, "compile")
    # A new cache has all but the five smallest, which are enough for two processes.
    codes = {key: cache.read(key) for key in map(loader.key_of, ahead.every_kernel())}
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    for key in sorted(codes, key=lambda key: len(codes[key]))[5:]:
        cache.write(key, codes[key])
    assert "; 5 had to be compiled" in output(*COMMAND, "compile", "--jobs=2")
    # A kernel has one form, so this holds for any file, mode and problem.
    assert output(sys.executable, "-c", LOAD_ALL) == f"{count} False\n"
    satswarm.write_dimacs(pigeonhole(6), "holes.cnf")
    for words in (
        "solve holes.cnf",
        "solve holes.cnf --refine reweigh --solver gcaco",
        f"maxsat {ROOT}/instances/cover.wcnf --no-complete",
        f"color {ROOT}/instances/petersen.col",
        f"batch {ROOT}/instances/gen-uniform-20 --solver abc --refine flow",
    ):
        output(*COMMAND, *words.split(), "--max-generations=2")
    assert len(list(Path("cache").rglob("*.kernel"))) == count
    assert "; 0 had to be compiled" in output(*COMMAND, "compile")


def test_it_says_when_nothing_can_be_cached(monkeypatch):
    monkeypatch.setenv("SATSWARM_PLAIN_NUMBA", "0")
    monkeypatch.setattr(cache, "folders", list)
    monkeypatch.setattr(ahead, "every_kernel", lambda: [count_false])
    assert "no cache can be written" in run("compile").stderr
    monkeypatch.setenv("SATSWARM_PLAIN_NUMBA", "1")
    assert "SATSWARM_PLAIN_NUMBA" in run("compile").stderr


def test_a_first_run_names_the_command_and_imports_only_what_it_uses():
    program = "import sys, satswarm; satswarm.solve(sys.argv[1], seed=1); print(*sys.modules)"
    command = [
        sys.executable,
        "-c",
        program,
        ROOT / "instances/gen-uniform-100/gen-uniform3-100-001.cnf",
    ]
    settings = {"NUMBA_CACHE_DIR": "cache", "SATSWARM_PLAIN_NUMBA": "0"}
    done = subprocess.run(command, env=os.environ | settings, capture_output=True, text=True)
    assert "`satswarm compile`" in done.stderr
    assert "satswarm.engines.ants" in done.stdout
    for unused in ("engines.walks", "engines.messages", "swarms.bees", "coloring", "support.child"):
        assert unused not in done.stdout
