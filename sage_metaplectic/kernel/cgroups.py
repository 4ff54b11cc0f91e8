"""The limits that Linux's control groups put on this process, in a container or a batch job.

A process is bound by its own group and by each group above it. Version 1 has a tree for each
controller, and version 2 one tree for all.
"""

from __future__ import annotations

from collections.abc import Iterator
from math import ceil
from pathlib import Path, PurePosixPath

#: Where the system's files are; the tests put a tree of their own here.
ROOT = Path("/")


def _read(path: Path) -> str:
    """Return the text of a file, or nothing if there is none to read."""
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""


def _mounts(controller: str) -> Iterator[tuple[str, str]]:
    """Yield the group at the top of each mount of a tree, and its place. Version 2 is ``""``."""
    for line in _read(ROOT / "proc/self/mountinfo").splitlines():
        fields, _, system = (part.split() for part in line.partition(" - "))
        if system[:1] == ["cgroup" if controller else "cgroup2"] and len(fields) > 4:
            if not controller or controller in system[-1].split(","):
                yield fields[3], fields[4]
    yield "/", f"/sys/fs/cgroup/{controller}"


def _folders(controller: str) -> Iterator[Path]:
    """Yield the folders of the groups that can bind this process through a controller."""
    groups = {"": "/", controller: "/"}
    for line in _read(ROOT / "proc/self/cgroup").splitlines():
        controllers, _, path = line.partition(":")[2].partition(":")
        groups.update(dict.fromkeys(controllers.split(","), path))
    for tree in ("", controller):
        group = PurePosixPath(groups[tree])
        for top, place in _mounts(tree):
            inner = group.relative_to(top) if group.is_relative_to(top) else PurePosixPath()
            yield from (ROOT / place.lstrip("/") / path for path in (inner, *inner.parents))


def _numbers(folder: Path, *names: str) -> list[int]:
    """Return the numbers in some files. The words for no limit, ``max`` and -1, are left out."""
    return [int(word) for name in names for word in _read(folder / name).split() if word.isdigit()]


def memory_limits() -> list[int]:
    """Return the limits on memory, in bytes."""
    names = "memory.max", "memory.high", "memory.limit_in_bytes"
    return [limit for folder in _folders("memory") for limit in _numbers(folder, *names)]


def core_limits() -> list[int]:
    """Return the quotas of processor time, as whole numbers of cores."""
    names = "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us"
    found = (_numbers(folder, *names) for folder in _folders("cpu"))
    return [ceil(pair[0] / pair[1]) for pair in found if len(pair) == 2 and all(pair)]
