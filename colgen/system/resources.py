"""The cores and the memory that this process may use, within the limits of any container."""

import math
import os
import re
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

_PROC = Path("/proc/self")


def usable_cores() -> int:
    """Those that this process may run on, or fewer if it has a CPU quota, which is rounded up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    counts = [cores or 1]
    for group in _groups("cpu"):
        # The first file is of cgroup v2, and the others of v1. No quota is "max" or -1.
        files = ("cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
        text = " ".join(_read(group / name) for name in files)
        if found := re.match(r"\s*([1-9][0-9]*)\s+([1-9][0-9]*)", text):
            counts.append(math.ceil(int(found[1]) / int(found[2])))
    return min(counts)


def available_memory() -> float:
    """The bytes that this process may still take."""
    import psutil

    return float(min([psutil.virtual_memory().available, *map(_room, _groups("memory"))]))


def resident_memory() -> int:
    """The bytes that this process holds."""
    import psutil

    return psutil.Process().memory_info().rss


def _room(group: Path) -> float:
    stat = dict(re.findall(r"(\w+) ([0-9]+)", _read(group / "memory.stat")))
    if limit := _read(group / "memory.limit_in_bytes"):
        # cgroup v1 also tells of the limits of ancestors that a container cannot see.
        limits = [limit, stat.get("hierarchical_memory_limit", "")]
        use, prefix = _read(group / "memory.usage_in_bytes"), "total_"
    else:
        # Above memory.high a process is not killed, but is slowed to a crawl.
        limits = [_read(group / "memory.max"), _read(group / "memory.high")]
        use, prefix = _read(group / "memory.current"), ""
    # The kernel's "file" and "cache" will not do, as they include tmpfs, which it cannot drop.
    cache = sum(int(stat.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))
    used = max(int(use) - cache, 0) if use.isdecimal() else 0
    least = min((int(text) for text in limits if text.isdecimal()), default=math.inf)
    return max(least - used, 0)


def _groups(controller: str) -> Iterator[Path]:
    """The folders of this process's cgroup and of its visible ancestors, whose limits all hold."""
    memberships = re.findall(r"^\d+:([^:\n]*):(.*)", _read(_PROC / "cgroup"), re.MULTILINE)
    paths = {name: PurePosixPath(path) for names, path in memberships for name in names.split(",")}
    # A controller belongs to v2, whose line names none, unless a hierarchy of v1 has it.
    is_v1 = controller in paths
    path = paths.get(controller if is_v1 else "")
    mounts = re.findall(
        r"^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) \S* (\S+)",
        _read(_PROC / "mountinfo"),
        re.MULTILINE,
    )
    for root, folder, kind, options in mounts:
        has_controller = controller in options.split(",") if is_v1 else kind == "cgroup2"
        # Without a cgroup namespace, a container has the host's path, and a mount of only its end.
        if has_controller and path and path.is_relative_to(_unescaped(root)):
            own = path.relative_to(_unescaped(root))
            if ".." not in own.parts:  # or else the group lies outside the namespace
                yield from (Path(_unescaped(folder), group) for group in (own, *own.parents))


def _unescaped(field: str) -> str:
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), field)


def _read(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes()).strip()
    except OSError:
        return ""
