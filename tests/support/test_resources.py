import os
from pathlib import Path

import pytest

from satswarm import InputError
from satswarm.support import cgroups, resources

GB = 10**9


@pytest.fixture
def groups(monkeypatch):
    """Lay out control groups in a scratch folder, on a machine of 64 cores."""
    monkeypatch.setattr(cgroups, "_MEMBERSHIPS", Path("memberships"))
    monkeypatch.setattr(cgroups, "_MOUNT", Path("mount"))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)

    def lay_out(memberships, files):
        Path("memberships").write_text(memberships)
        for name, content in files.items():
            Path("mount", name).parent.mkdir(parents=True, exist_ok=True)
            Path("mount", name).write_text(f"{content}\n")

    return lay_out


def old_quota(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": quota, f"{folder}/cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("memberships", "files", "cores"),
    [
        ("0::/\n", {"cpu.max": "250000 100000"}, 2),
        ("0::/\n", {"cpu.max": "20000 100000"}, 1),
        ("0::/\n", {"cpu.max": "max 100000"}, 64),
        ("0::/\n", {"cpu.max": "9900000 100000"}, 64),
        ("0::/a:b/c\n", {"a:b/cpu.max": "300000 100000", "a:b/c/cpu.max": "800000 100000"}, 3),
        ("0::/mine\n", {"other/cpu.max": "100000 100000"}, 64),
        ("3:cpuset:/x\n2:cpu,cpuacct:/job\n", old_quota("cpu/job", 400_000), 4),
        ("2:cpu,cpuacct:/docker/unseen\n", old_quota("cpu", 500_000), 5),
        ("2:cpu:/\n", old_quota("cpu", -1), 64),
        ("nonsense", {"cpu.max": "1 0"}, 64),
    ],
)
def test_cores_follow_the_tightest_quota(groups, memberships, files, cores):
    groups(memberships, files)
    assert resources.core_count() == cores


@pytest.mark.parametrize(
    ("membership", "job", "names"),
    [
        ("0::", "slurm/job", ("max", "current", "")),
        ("4:memory:", "memory/slurm/job", ("limit_in_bytes", "usage_in_bytes", "total_")),
    ],
)
def test_a_jobs_memory_limit_binds_its_steps(groups, membership, job, names):
    limit, usage, prefix = names
    files = {
        f"{job}/memory.{limit}": GB,
        f"{job}/memory.{usage}": 9 * GB // 10,
        f"{job}/memory.stat": f"{prefix}inactive_file {GB // 10}\n{prefix}active_file {GB // 10}",
        f"{job}/step/memory.{limit}": 2**63 - 4096 if prefix else "max",
    }
    groups(f"{membership}/slurm/job/step\n", files)
    resources.require_memory(1_000_000, 0, 0)
    with pytest.raises(InputError, match=r"about 0\.4 GB of memory and 0\.3 GB is available"):
        resources.require_memory(2_000_000, 0, 0)
