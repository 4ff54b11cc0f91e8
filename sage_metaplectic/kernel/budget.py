"""The memory budget, which the compiled and the plain-Python code both obey."""

from __future__ import annotations

import os
import resource
import sys
from decimal import Decimal

from . import cgroups

REMEDY = "Ask for less, or raise the budget with set_memory_budget()"

#: The variable that holds the user's choice, in bytes, so that new processes inherit it.
VARIABLE = "SAGE_METAPLECTIC_MEMORY_BUDGET"

#: The choice of each process, by its id, so that a forked one does not take it for its own.
_choices: dict[int, int | None] = {}


def _dask_limits() -> list[int]:
    """Return the limits of the Dask workers that run in this process."""
    kind = getattr(sys.modules.get("distributed.worker"), "Worker", None)
    workers = [x for x in getattr(kind, "_instances", ()) if x.status.name != "closed"]
    return [x.memory_manager.memory_limit or 0 for x in workers]


def default() -> int:
    """Return half of the least limit on the memory of this process."""
    physical = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    ulimits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS)]
    limits = [physical, *ulimits, *cgroups.memory_limits(), *_dask_limits()]
    return min(size for size in limits if size > 0) // 2


def chosen() -> int | None:
    """Return the budget that was set here or in the process that started this one, if any."""
    text = os.environ.get(VARIABLE, "")
    return int(text) if text.isdecimal() else None


def choose(size: int | None) -> None:
    """Set the budget of this process and of those that it will start; ``None`` is the default."""
    _choices[os.getpid()] = size
    follow(size)


def follow(size: int | None) -> None:
    """Take over the budget that another process has set; if it has none, return to our own."""
    global limit
    size = size or _choices.get(os.getpid())
    if size is None:
        os.environ.pop(VARIABLE, None)
    elif size != chosen():
        os.environ[VARIABLE] = str(size)
    limit = size or default()


#: The budget in bytes.
limit = chosen() or default()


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
