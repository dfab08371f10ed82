"""The CPU quota of a container or a systemd unit, which neither the count of cores nor the affinity shows."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath


def cpu_quota(process: Path = Path("/proc/self")) -> float | None:
    """In cores: the tightest quota on the process's control group or on one above it. None if there is none."""
    try:
        return min((quota for folder in _groups(process) if (quota := _quota(folder))), default=None)
    except (OSError, ValueError):  # not Linux
        return None


def _groups(process: Path) -> Iterator[Path]:
    """The folders of its group and of those above, in each mount that may hold the cpu controller (cgroups(7))."""
    paths = {}
    for line in (process / "cgroup").read_text(errors="replace").splitlines():
        _, controllers, path = line.split(":", 2)
        paths.update(dict.fromkeys(controllers.split(","), PurePosixPath(path)))  # version 2 names no controller
    for line in (process / "mountinfo").read_text(errors="replace").splitlines():
        mount, _, filesystem = line.partition(" - ")
        kind, options = filesystem.split(" ")[0], filesystem.split(" ")[-1].split(",")
        group = paths.get("") if kind == "cgroup2" else paths.get("cpu") if "cpu" in options else None
        if group and kind.startswith("cgroup"):
            root, point = mount.split(" ")[3:5]  # a container is shown only the part below its own group
            below = group.relative_to(root) if group.is_relative_to(root) else PurePosixPath()
            yield from (Path(point, each) for each in (below, *below.parents))


def _quota(folder: Path) -> float | None:
    """Version 2 has the quota and its period in one file, and version 1 in two. No quota is `max`, or -1."""
    for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = (int(word) for file in files for word in (folder / file).read_text().split())
            return quota / period if quota > 0 and period > 0 else None
    return None
