"""A container's limits, under either version of Linux's control groups."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

ROOT = Path("/sys/fs/cgroup")
MEMBERSHIPS = Path("/proc/self/cgroup")  # lists the groups that this process is in


def _folders(controller: str) -> Iterator[Path]:
    """Yield the folders of the process's group and those above it; any may set a limit."""
    try:
        lines = MEMBERSHIPS.read_text().splitlines()
    except OSError:
        lines = []
    for _, names, place in (line.split(":", 2) for line in lines if line.count(":") >= 2):
        if not names or controller in names.split(","):
            group = Path(place.lstrip("/"))
            for root in {ROOT / names, ROOT / controller} if names else [ROOT]:
                yield from (root / part for part in (group, *group.parents))


def _numbers(folder: Path, *files: str) -> list[int]:
    """Return the numbers in these files, or none if one is missing or says "max" for no limit."""
    with suppress(OSError, ValueError):
        return [int(word) for name in files for word in (folder / name).read_text().split()]
    return []


def _limits(controller: str, version_2: str, *version_1: str) -> list[list[int]]:
    return [_numbers(at, version_2) or _numbers(at, *version_1) for at in _folders(controller)]


def core_limit() -> float:
    found = _limits("cpu", "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us")
    shares = (times[0] / times[1] for times in found if len(times) == 2 and min(times) > 0)
    return min(shares, default=float("inf"))


def memory_limit() -> float:
    found = _limits("memory", "memory.max", "memory.limit_in_bytes")
    return min((sizes[0] for sizes in found if sizes), default=float("inf"))
