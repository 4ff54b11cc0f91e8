"""The number of threads, which a user can set."""

from __future__ import annotations

import threading
from typing import Any

from ..kernel import threads
from . import arguments

#: The most threads that may be asked for.
MAX_THREADS = 1024


def in_main_thread() -> bool:
    """Tell whether this is the main thread, outside which PARI crashes."""
    return threading.current_thread() is threading.main_thread()


def require_main_thread(what: str) -> None:
    """Raise ``RuntimeError`` outside the main thread, before ``what`` reaches PARI."""
    if not in_main_thread():
        raise RuntimeError(
            f"{what} needs PARI, which crashes outside the main thread. Call it from the main "
            "thread, or use processes, such as those of process_pool()."
        )


def number_of_threads() -> int:
    """Return the number of threads that the compiled code may use.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: 1 <= number_of_threads() <= os.cpu_count()
        True
    """
    return threads.count(afresh=True)


def set_number_of_threads(count: Any = None) -> None:
    """Set the number of threads that the compiled code may use. Results do not depend on it.

    INPUT:

    - ``count`` -- a positive integer; ``None`` restores the default. That is the least of
      ``SAGE_NUM_THREADS``, the cores that the process may run on, and the quota of a container
      or a batch job.

    The workers of a parallel map share these threads. Any other worker takes one by default.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: set_number_of_threads(3); number_of_threads()
        3
        sage: set_number_of_threads()
    """
    threads.chosen = None if count is None else arguments.integer(count, "count", 1, MAX_THREADS)
