"""How a task reaches a worker, with the user's settings, and a pool that works in any session.

A task travels as the call ``pickle.loads(data)``, and loading the data runs it. So a process that
only passes tasks on, such as Dask's scheduler, imports neither Sage nor this package.
"""

from __future__ import annotations

import gc
import os
import pickle
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, NamedTuple
from uuid import uuid4
from weakref import WeakSet

from ..kernel import budget, threads
from . import arguments
from .threads import MAX_THREADS

BROKEN_POOL = (
    "A worker may have run out of memory. Or it could not start: a pool that spawns runs the main "
    "script again, which fails under `sage FILE.sage`. Use sage_metaplectic.process_pool()."
)

#: Tells this process from all others; a forked one has another process id.
_IMPORT = uuid4().hex

_prepared_clients: WeakSet[Any] = WeakSet()


class _Settings(NamedTuple):
    """What a worker takes over from the process ``origin``.

    No two maps have the same ``name``, or Dask would answer with an earlier result or error.
    """

    origin: tuple[str, int]
    name: str
    budget: int | None
    threads: int


class _Call(NamedTuple):
    """A call that is made when its pickle is loaded."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce_ex__(self, protocol: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self.function, self.arguments


def _work(settings: _Settings, task: Callable[..., Any], *case: Any) -> Any:
    """Run a task in a worker."""
    if settings.origin != (_IMPORT, os.getpid()):
        budget.follow(settings.budget)
        gc.enable()  # a pool may have forked during a parallel map
    with threads.share(settings.threads):
        return task(*case)


def _ready() -> None:
    """Do nothing; whoever calls this has imported Sage."""


@contextmanager
def _main_hidden() -> Iterator[None]:
    """Keep the processes that are spawned meanwhile from running the main script again."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


def _prepare_dask(client: Any) -> None:
    """Let each present and future worker import Sage in its main thread, as Sage demands."""
    if client not in _prepared_clients:
        client.register_worker_callbacks(partial(pickle.loads, pickle.dumps(_Call(_ready, ()))))
        _prepared_clients.add(client)


def check_executor(executor: Any) -> None:
    """Refuse what is neither ``None`` nor an executor."""
    if isinstance(executor, type) or not (executor is None or hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures executor, not {executor!r}")
    if hasattr(executor, "get_executor"):
        raise TypeError("executor must be client.get_executor(), not the Dask client itself")


def submit(
    executor: Executor, task: Callable[..., Any], cases: Iterable[Iterable[Any]]
) -> Iterator[Future[Any]]:
    """Yield the future of the task for each tuple of arguments."""
    share = max(1, threads.count() // getattr(executor, "_max_workers", MAX_THREADS))
    settings = _Settings((_IMPORT, os.getpid()), uuid4().hex, budget.chosen(), share)
    if type(executor).__module__.startswith("distributed."):
        _prepare_dask(executor._client)  # type: ignore[attr-defined]
    # The command `sage` is a script that opens a prompt whenever it is imported.
    hiding = _main_hidden if "sage.cli.__main__" in sys.modules else nullcontext
    for case in cases:
        if isinstance(executor, ThreadPoolExecutor):
            future = executor.submit(_work, settings, task, *case)
        else:
            data = pickle.dumps(_Call(_work, (settings, task, *case)))
            with hiding():
                future = executor.submit(pickle.loads, data)
        yield future


class _Process(SpawnProcess):
    """A new interpreter that does not import the main script."""

    def start(self) -> None:
        with _main_hidden():
            super().start()


class _Context(SpawnContext):
    """The way to start such processes."""

    Process = _Process


def process_pool(workers: Any = None) -> ProcessPoolExecutor:
    """Return a pool of processes that works at the prompt, in a notebook and in any script.

    INPUT:

    - ``workers`` -- the number of processes; by default :func:`number_of_threads`

    Its workers are new interpreters that do not run the main script again, so a script needs no
    test of ``__name__``. For the same reason they cannot call functions that the script defines.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: from sage_metaplectic.support import process_pool
        sage: phi = MetaplecticCover("SL2", 2).spherical_whittaker_function()
        sage: with process_pool(1) as pool:  # long time
        ....:     phi.table([[0], [1]], pool)
        {(0,): 1 + g1*z1^-1, (1,): z1 + (1 - v)*z1^-1 + g1*z1^-2}
    """
    count = threads.count() if workers is None else workers
    return ProcessPoolExecutor(arguments.integer(count, "workers", 1, MAX_THREADS), _Context())
