import errno
import http.server
import io
import tarfile
import threading
from pathlib import Path

import pytest
from helpers import run

TEXT = b"p cnf 1 1\n1 0\n"


def archive(*names, link=None):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as tar:
        if link:
            member = tarfile.TarInfo("way.cnf")
            member.type, member.linkname = tarfile.SYMTYPE, link
            tar.addfile(member)
        for name in names:
            member = tarfile.TarInfo(name)
            member.size = len(TEXT)
            tar.addfile(member, io.BytesIO(TEXT))
    return stream.getvalue()


@pytest.fixture
def fetch():
    """Runs the command against a loopback server that sends `body`, or stalls after it."""
    plan, released = {}, threading.Event()

    class Handler(http.server.BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200 if self.path == plan["path"] else 404)
            self.send_header("Content-Length", str(len(plan["body"]) + plan["missing"]))
            self.end_headers()
            self.wfile.write(plan["body"])
            if plan["stall"]:
                released.wait(30)

        def log_message(self, *_):
            pass

    def command(body, family="uf20-91", path="/RND3SAT/uf20-91.tar.gz", missing=0, stall=False):
        plan.update(body=body, path=path, missing=missing, stall=stall)
        url, patience = f"http://127.0.0.1:{server.server_port}", 0.3 if stall else 30
        return run("fetch", family, "--base-url", url, "--out", "a/b", "--timeout", patience)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield command
        released.set()
        server.shutdown()


def everything():
    return sorted(str(path) for path in Path().rglob("*") if path not in (Path("a"), Path("a/b")))


def test_a_family_lands_flat_in_its_folder_and_only_once(fetch):
    body = archive("ai/hoos/f1.cnf", "ai/hoos/._f1.cnf")
    assert fetch(body, "flat30-60", "/GCP/flat30-60.tar.gz").exit_code == 0
    assert everything() == ["a/b/flat30-60", "a/b/flat30-60/f1.cnf"]
    assert "already there" in fetch(b"", "flat30-60").stdout
    assert Path("a/b/flat30-60/f1.cnf").read_bytes() == TEXT


def test_a_full_disk_leaves_no_part_of_a_family(fetch, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert "uf20-91: cannot be written: No space" in fetch(archive("f1.cnf")).stderr
    assert everything() == []


def test_nothing_is_unpacked_outside_the_target(fetch, tmp_path):
    fetch(archive("../../up.cnf", f"{tmp_path}/root.cnf", "way.cnf/in.cnf", link=str(tmp_path)))
    assert everything() == [
        f"a/b/uf20-91{name}" for name in ("", "/in.cnf", "/root.cnf", "/up.cnf")
    ]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"path": "/other"}, "404"),
        ({"missing": 5}, "ended at"),
        ({"missing": 5, "stall": True}, "timed out"),
        ({"body": b"<html>"}, "cannot be read"),
        ({"body": archive("f.cnf")[:-4]}, "cannot be read"),
        ({"body": archive("x/f.cnf", "y/f.cnf")}, "both named"),
    ],
)
def test_a_failure_leaves_nothing_behind(fetch, options, cause):
    result = fetch(**{"body": archive("f.cnf")} | options)
    assert (result.exit_code, cause in result.stderr, everything()) == (1, True, [])


def test_the_list_and_an_unknown_family(fetch):
    assert {"uf250-1065", "uuf50-218", "flat200-479"} < set(run("fetch", "--list").stdout.split())
    assert "choose from uf20-91" in fetch(b"", "../x").stderr
