import json
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import all_gone, descendants, pigeonhole, run, stored, wait_until, write_family

import satswarm

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
LOOPBACK = ["--host=127.0.0.1", "--no-dashboard", "--dashboard-address=127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path_factory):
    """A real scheduler and two workers, in a folder from which the instances cannot be seen."""
    elsewhere = tmp_path_factory.mktemp("cluster")
    file = elsewhere / "scheduler.json"

    def launch(role, *arguments):
        command = [sys.executable, "-m", f"distributed.cli.dask_{role}", *LOOPBACK, *arguments]
        processes.append(subprocess.Popen(command, cwd=elsewhere, **QUIET))

    processes = []
    try:
        launch("scheduler", "--port=0", f"--scheduler-file={file}")
        wait_until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        address = json.loads(file.read_text())["address"]
        for _ in range(2):
            launch("worker", address, "--nthreads=1", "--no-nanny")
        yield address, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


def test_a_batch_survives_the_loss_of_a_worker(cluster):
    address, (doomed, survivor) = cluster
    write_family("a", 2)
    satswarm.write_dimacs(pigeonhole(4), "a/f0.cnf")
    options = {"runs": 20, "max_generations": 6}
    orphans = []

    def kill_one(done, total):
        if not orphans and 3 <= done < total / 2 and (children := descendants(doomed.pid)):
            orphans.extend(children)
            doomed.kill()

    from distributed import Client

    with Client(address) as client:
        client.wait_for_workers(2)
    satswarm.batch("a", scheduler=address, out="there", progress=kill_one, **options)
    satswarm.batch("a", out="here", **options)
    there, here = (
        [(r["number"], r["status"], r["model"], r["evaluations"]) for r in stored(folder)]
        for folder in ("there", "here")
    )
    assert there == here
    assert orphans
    wait_until(lambda: all_gone([*orphans, *descendants(survivor.pid)]))


def test_a_silent_address_is_a_clear_error(monkeypatch):
    monkeypatch.setattr("satswarm.experiments.pools._CONNECT_SECONDS", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert (
            "no Dask scheduler" in run("batch", write_family("a", 1), "--scheduler", address).stderr
        )
    assert not Path("runs").exists()


def test_the_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("batch", write_family("a", 1), "--scheduler", "127.0.0.1:1")
    assert (result.exit_code, 'pip install ".[cluster]"' in result.stderr) == (1, True)
