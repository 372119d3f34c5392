"""How many cores this process can keep busy."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")


def available_cores() -> int:
    """Count the cores that this process may use, within any CPU quota of its container."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):  # not Linux, or not as we know it
        return min([cores or 1, *filter(None, map(_quota, _control_groups()))])
    return cores or 1


def _control_groups() -> Iterator[Path]:
    """The folders of this process's groups and of those above them, each of which binds it."""
    own: dict[str, PurePosixPath] = {}  # by controller. Version 2 has one tree, and names none
    for line in _lines("cgroup"):
        _, controllers, group = line.split(":", 2)
        own |= dict.fromkeys(controllers.split(","), PurePosixPath(group))
    for line in _lines("mountinfo"):
        mount, _, system = line.partition(" - ")
        kind, *_, options = system.split(" ")
        if kind == "cgroup2" or (kind == "cgroup" and "cpu" in options.split(",")):
            # A container may see only its own branch of the tree.
            branch, place = map(_unescaped, mount.split(" ")[3:5])
            path = own.get("" if kind == "cgroup2" else "cpu")
            if path and path.is_relative_to(branch):
                below = path.relative_to(branch)
                if ".." not in below.parts:  # a group outside the mount cannot be seen
                    yield from (Path(place, each) for each in (below, *below.parents))


def _lines(name: str) -> list[str]:
    return [os.fsdecode(line) for line in (_PROCESS / name).read_bytes().splitlines()]


def _unescaped(path: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda octal: chr(int(octal[1], 8)), path)


def _quota(group: Path) -> int | None:
    """Return a control group's CPU quota in cores, rounded up, or None if it has none.

    No limit is spelt `max` in version 2 of control groups, and -1 in version 1.
    """
    for names in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            time, period = map(int, " ".join((group / name).read_text() for name in names).split())
            if time > 0 and period > 0:
                return -(-time // period)
    return None
