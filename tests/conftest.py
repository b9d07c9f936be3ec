import os
import signal
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from satswarm.support.jit import ahead, kernels
from satswarm.support.resources import core_count

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

# Servers in these tests are on loopback, and must never be reached through a proxy.
os.environ["no_proxy"] = "127.0.0.1"

# A shell has its background jobs ignore Ctrl-C, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_xdist_auto_num_workers():
    """xdist would count the machine's cores, whether or not this process may use them."""
    return core_count() if core_count() > 1 else 0


@pytest.hookimpl(tryfirst=True)
def pytest_sessionstart(session):
    """Otherwise several workers would compile the same kernel at once."""
    if session.config.getoption("numprocesses") and kernels.uses_loader():
        ahead.compile_all(None, lambda *_: None)


def pytest_collection_modifyitems(items):
    """The longest test goes first, so that no core waits for it at the end."""
    items.sort(key=lambda item: item.path.name != "test_bounds.py")


@pytest.fixture
def shared():
    folder = Path(__file__).parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("../shared is not present")
    return folder


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
