"""The number of threads, which a user can set."""

from __future__ import annotations

from typing import Any

from ..kernel import threads
from . import arguments

#: The most threads that may be asked for.
MAX_THREADS = 1024


def number_of_threads() -> int:
    """Return the number of threads that the compiled code may use.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: 1 <= number_of_threads() <= os.cpu_count()
        True
    """
    return threads.count()


def set_number_of_threads(count: Any = None) -> None:
    """Set the number of threads that the compiled code may use. Results do not depend on it.

    INPUT:

    - ``count`` -- a positive integer; ``None`` restores the default. That is the least of
      ``SAGE_NUM_THREADS``, the cores that the process may run on, and the quota of a container
      or a batch job.

    The workers of a sweep share these threads. Any other worker takes one by default.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: set_number_of_threads(3); number_of_threads()
        3
        sage: set_number_of_threads()
    """
    threads.chosen = None if count is None else arguments.integer(count, "count", 1, MAX_THREADS)
