import os

import pytest

from unitplan.tasks.common import settings
from unitplan.tasks.common.cgroups import cpu_quota

V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw,nsdelegate"


def v1(quota, folder=""):
    return {f"{folder}cpu.cfs_quota_us": quota, f"{folder}cpu.cfs_period_us": 100000}


@pytest.mark.parametrize(
    ("groups", "root", "kind", "files", "cores"),
    [
        pytest.param("0::/", "/", V2, {"cpu.max": "150000 100000"}, 1.5, id="v2 container"),
        pytest.param("0::/", "/", V2, {"cpu.max": "max 100000"}, None, id="v2 without a quota"),
        pytest.param(
            "0::/a/b", "/", V2, {"a/cpu.max": "50000 25000", "a/b/cpu.max": "400000 100000"}, 2, id="v2 slice"
        ),
        pytest.param("4:cpu,cpuacct:/docker/a\n0::/", "/docker/a", V1, v1(50000), 0.5, id="v1 container"),
        pytest.param("4:cpu:/a\n3:cpuset:/b", "/", V1, v1(-1) | v1(300000, "a/") | v1(1000, "b/"), 3, id="v1 unit"),
        pytest.param("4:cpu:/", "/", V1, v1(-1), None, id="v1 without a quota"),
        pytest.param("4:cpu:/elsewhere", "/docker/a", V1, v1(200000), 2, id="a group outside the mount"),
    ],
)
def test_the_tightest_quota_is_found(tmp_path, groups, root, kind, files, cores):
    mounts = f"1 0 8:1 / / rw - ext4 /dev/sda rw\n2 1 0:30 {root} {tmp_path}/fs rw shared:9 - {kind}"
    for name, text in (
        {f"fs/{name}": text for name, text in files.items()} | {"cgroup": groups, "mountinfo": mounts}
    ).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert cpu_quota(tmp_path) == cores


def test_a_system_without_control_groups_has_no_quota(tmp_path):
    assert cpu_quota(tmp_path) is None


@pytest.mark.parametrize(("quota", "cores"), [(None, 64), (0.5, 1), (2.0, 2), (2.5, 3), (100.0, 64)])
def test_the_cores_are_within_the_quota_and_the_affinity(monkeypatch, quota, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(64)), raising=False)
    monkeypatch.setattr(settings, "cpu_quota", lambda: quota)
    assert settings.cores() == cores
