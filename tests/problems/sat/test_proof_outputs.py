import bz2
import contextlib
import gzip
import lzma
import os
import resource
import subprocess
from pathlib import Path

import networkx as nx
import pytest
from formula_helpers import proves_unsatisfiable
from helpers import pigeonhole, run, start, zstd

import satswarm
from satswarm import InputError, InputWarning, SettingsError, solve

BY_UNITS = [[1], [-1, 2], [-2]]


@pytest.mark.parametrize("clauses", [pigeonhole(4), BY_UNITS])
@pytest.mark.parametrize(
    "ending, library", {"gz": gzip, "xz": lzma, "bz2": bz2, "zst": zstd}.items()
)
def test_a_proof_is_compressed_as_its_name_says(clauses, ending, library):
    assert solve(clauses, proof=f"p.{ending}").status == "unsat"
    (file,) = Path().iterdir()
    assert proves_unsatisfiable(clauses, library.decompress(file.read_bytes()).decode())


@pytest.mark.parametrize("clauses", [pigeonhole(4), BY_UNITS])
@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
def test_a_proof_on_standard_output_comes_before_the_answer(clauses, name):
    satswarm.write_dimacs(clauses, "f.cnf")
    output, errors = (process := start("solve", "f.cnf", "--proof", name, "-q")).communicate()
    assert (process.returncode, errors) == (20, "")
    assert output.endswith("0\ns UNSATISFIABLE\n")
    assert proves_unsatisfiable(clauses, output.removesuffix("s UNSATISFIABLE\n"))
    assert list(Path().iterdir()) == [Path("f.cnf")]


def test_a_named_pipe_gets_more_than_it_can_hold():
    satswarm.write_dimacs(pigeonhole(7), "f.cnf")
    os.mkfifo("pipe")
    with subprocess.Popen(["cp", "pipe", "piped"]):
        assert run("solve", "f.cnf", "--proof", "pipe").exit_code == 20
    run("solve", "f.cnf", "--proof", "plain")
    assert Path("pipe").is_fifo()
    assert len(piped := Path("piped").read_bytes()) > 1 << 17
    assert piped == Path("plain").read_bytes()


def test_a_reader_that_leaves_is_an_error():
    os.mkfifo("pipe")
    reader = subprocess.Popen(["head", "-c", "1", "pipe"], stdout=subprocess.DEVNULL)
    with reader, pytest.raises(InputError, match="its reader left"):
        solve(pigeonhole(7), proof="pipe")


def test_a_pipe_that_nobody_reads_holds_up_no_model():
    os.mkfifo("pipe")
    assert solve([[1, 2]], proof="pipe").status == "sat"


@pytest.mark.parametrize("header", ["", "p cnf\n", "p cnf 1 3\n", "p cnf 2 2\n", "p pcnf 2 3 1\n"])
def test_a_header_that_checkers_would_refuse_is_named(header):
    text = header + "1 0\n-1 2 0\n-2 0\n"
    assert "mended to 'p cnf 2 3'" in run("solve", "-", "--proof", "p", input=text).stderr
    assert "mended" not in run("solve", "-", input=text).stderr
    with pytest.warns(InputWarning) as said:
        solve(text, proof="p")
    assert "mended" in str(said[-1].message)


def test_a_sound_header_brings_no_warning():
    assert not run("solve", "-", "--proof", "p", input="p cnf 1 2\n1 0\n-1 0\n").stderr


def test_two_things_never_share_a_stream():
    assert run("solve", "-", "--proof", "-", "--json", input="1 0").exit_code == 2
    with pytest.raises(SettingsError, match="given number of colours"):
        satswarm.color(nx.petersen_graph(), proof="-")


def test_a_proof_is_relayed_though_over_a_thousand_files_are_open():
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    if 0 <= limits[1] < 2000:
        pytest.skip("so many files cannot be open here")
    with contextlib.ExitStack() as stack:
        resource.setrlimit(resource.RLIMIT_NOFILE, (2000, limits[1]))
        stack.callback(resource.setrlimit, resource.RLIMIT_NOFILE, limits)
        for _ in range(1100):
            stack.enter_context(Path(os.devnull).open())
        assert solve(pigeonhole(7), proof="p.gz").status == "unsat"
        assert solve(pigeonhole(4), proof="p.gz").status == "unsat"
    assert proves_unsatisfiable(pigeonhole(4), gzip.decompress(Path("p.gz").read_bytes()).decode())
