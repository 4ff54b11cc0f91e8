"""The number of threads that a call of the compiled code may use."""

from __future__ import annotations

import multiprocessing
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from time import monotonic_ns

from . import cgroups

#: The user's choice, or ``None`` for the default.
chosen: int | None = None

_share: ContextVar[int | None] = ContextVar("share", default=None)
_importer = os.getpid()


@cache
def _quota() -> list[int]:
    """Return the quotas of the control groups, which are slow to read."""
    return cgroups.core_limits()


def available() -> int:
    """Return the least of ``SAGE_NUM_THREADS``, the cores that are ours, and the quotas."""
    has_affinity = hasattr(os, "sched_getaffinity")
    limits = [len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1, *_quota()]
    texts = (os.environ.get(f"SAGE_NUM_THREADS{end}", "").strip() for end in ("", "_PARALLEL"))
    asked, parallel = (int(text) if text.isdecimal() else 0 for text in texts)
    # Where the user sets neither, older launchers of Sage set the first to 1 and the second higher.
    if asked and not asked == 1 < parallel:
        limits.append(asked)
    return min(limits)


def _is_worker_process() -> bool:
    """Tell whether another process has started this one to share its work."""
    return os.getpid() != _importer or multiprocessing.parent_process() is not None


@lru_cache(maxsize=1)
def _default(process: int, moment: int) -> int:
    """Return the default for the main thread, which takes longer to find than a small call."""
    return 1 if _is_worker_process() else available()


def count(afresh: bool = False) -> int:
    """Return the number of threads for a call that is made here and now.

    A worker that was given no share does not know how many others there are, and takes one.
    Changes of the environment are noticed within a second, or at once with ``afresh``.
    """
    if afresh:
        _default.cache_clear()
    if threads := _share.get() or chosen:
        return threads
    if threading.get_ident() != threading.main_thread().ident:
        return 1
    return _default(os.getpid(), monotonic_ns() >> 30)


@contextmanager
def share(threads: int) -> Iterator[None]:
    """Give this many threads to the calls that the current thread makes."""
    token = _share.set(threads)
    try:
        yield
    finally:
        _share.reset(token)
