"""The default of --jobs under a CPU quota, on files that stand in for the kernel's."""

import os
import sys
from pathlib import Path

import pytest

from fdhcg.parallel import cores
from tests.support.files import write

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the paths are those of Linux")
V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


def version_1(folder, quota):
    return {f"{folder}/cpu.cfs_quota_us": f"{quota}\n", f"{folder}/cpu.cfs_period_us": "1000\n"}


@pytest.fixture(autouse=True)
def sixteen_cores(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    monkeypatch.setattr(cores, "_PROCESS", Path("proc"))


@pytest.mark.parametrize(
    ("system", "group", "branch", "files", "expected"),
    [
        (V2, "0::/", "/", {"cpu.max": "200000 100000\n"}, 2),
        (V2, "0::/", "/", {"cpu.max": "250 100"}, 3),
        (V2, "0::/", "/", {"cpu.max": "10 100"}, 1),
        (V2, "0::/", "/", {"cpu.max": "6400 100"}, 16),
        (V2, "0::/", "/", {"cpu.max": "max 100"}, 16),
        (V2, "0::/", "/", {"cpu.max": ""}, 16),
        (V2, "0::/a/b:c", "/", {"a/cpu.max": "300 100", "a/b:c/cpu.max": "500 100"}, 3),
        (V2, "0::/a/b", "/", {"a/cpu.max": "max 100", "a/b/cpu.max": "500 100"}, 5),
        (V2, "0::/a", "/", {"other/cpu.max": "100 100"}, 16),
        (V2, "0::/a", "/other", {"cpu.max": "100 100"}, 16),
        (V2, "0::/../other", "/", {"cpu.max": "200 100", "../other/cpu.max": "100 100"}, 16),
        (V2, "0::/../a", "/..", {"a/cpu.max": "300 100"}, 3),
        (V1, "2:cpu,cpuacct:/a/../..", "/", version_1("a", -1) | version_1("..", 1000), 16),
        (V1, "3:cpuset:/x\n2:cpu,cpuacct:/docker/1\n0::/", "/docker/1", version_1(".", 4000), 4),
        (V1, "2:cpu,cpuacct:/a/b", "/", version_1("a", 2000) | version_1("a/b", -1), 2),
        (V1, "2:cpu,cpuacct:/", "/", version_1(".", -1), 16),
        (V1, "nonsense", "/", version_1(".", 1000), 16),
    ],
)
def test_the_tightest_quota_counts(system, group, branch, files, expected):
    place = f"{Path.cwd()}/the\\040groups"
    mounts = f"1 0 8:1 / / rw - ext4 /dev/a rw\n2 1 0:9 {branch} {place} rw shared:4 - {system}\n"
    write("proc/mountinfo", mounts)
    write("proc/cgroup", group)
    for name, text in files.items():
        write(f"the groups/{name}", text)
    assert cores.available_cores() == expected


def test_a_system_without_control_groups():
    assert cores.available_cores() == 16
