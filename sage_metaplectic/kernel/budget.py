"""The memory budget, which the compiled and the plain-Python code both obey."""

from __future__ import annotations

import os
from decimal import Decimal
from pathlib import Path

REMEDY = "Ask for less, or raise the budget with set_memory_budget()"


def _machine_memory() -> int:
    """Return the bytes of physical memory, or the container's share if that is less."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    try:
        return min(physical, int(Path("/sys/fs/cgroup/memory.max").read_text()))
    except (OSError, ValueError):
        return physical


DEFAULT = _machine_memory() // 2

#: The budget in bytes.
limit = DEFAULT


def format_size(size: int) -> str:
    """Return a number of bytes as a reader would say it."""
    for unit, name in ((10**15, None), (10**12, "TB"), (10**9, "GB"), (10**6, "MB"), (10**3, "kB")):
        if size >= unit:
            return f"{size / unit:.3g} {name}" if name else f"{Decimal(size):.1e} bytes"
    return f"{size} bytes"


def exceeded(size: int, what: str, remedy: str = REMEDY) -> MemoryError:
    """Return the error that says that ``what`` needs more than the budget."""
    return MemoryError(
        f"{what} needs an estimated {format_size(int(size))}, "
        f"and the memory budget is {format_size(limit)}. {remedy}."
    )


def require(size: int, what: str, remedy: str = REMEDY) -> None:
    """Raise ``MemoryError`` if ``what`` needs more than the budget."""
    if size > limit:
        raise exceeded(size, what, remedy)
