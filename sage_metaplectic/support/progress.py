"""Progress bars that leave nothing behind in the user's process."""

from __future__ import annotations

import sys
from functools import cache
from threading import RLock
from typing import TYPE_CHECKING

import sage.doctest
from sage.repl.rich_output import get_display_manager

if TYPE_CHECKING:
    from tqdm import tqdm

#: A bar appears once its work has run for this many seconds.
_DELAY = 2


@cache
def _bar_class() -> type[tqdm]:
    """Return tqdm's bar without its monitor thread and its lock between processes.

    The garbage collector could free PARI's objects in that thread, which crashes Sage later.
    Making that lock would fix the start method of ``multiprocessing``.
    """
    from tqdm.auto import tqdm

    class Bar(tqdm):
        monitor_interval = 0

    Bar.set_lock(RLock())
    return Bar


def progress_bar(description: str, total: int | None) -> tqdm:
    """Return a bar for ``total`` steps, which shows only on a terminal or in a notebook."""
    in_notebook = "ipykernel" in sys.modules and not get_display_manager().is_in_terminal()
    shown = (in_notebook or sys.stderr.isatty()) and not sage.doctest.DOCTEST_MODE
    return _bar_class()(desc=description, total=total, disable=not shown, delay=_DELAY, miniters=1)
