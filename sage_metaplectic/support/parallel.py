"""Parallel maps: one function on many cases, here or on a ``concurrent.futures`` executor.

A task travels as the call ``pickle.loads(data)``, and loading the data runs it. So a process that
only passes tasks on, such as Dask's scheduler, imports neither Sage nor this package.
"""

from __future__ import annotations

import gc
import os
import pickle
import sys
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from concurrent import futures
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from contextlib import contextmanager, nullcontext
from functools import partial
from importlib import import_module
from multiprocessing.context import SpawnContext, SpawnProcess
from types import ModuleType
from typing import Any, NamedTuple, TypeVar
from uuid import uuid4
from weakref import WeakSet

from ..kernel import budget, threads
from .arguments import integer
from .progress import progress_bar
from .threads import MAX_THREADS

Key = TypeVar("Key", bound=Hashable)

_BROKEN_POOL = (
    "A worker may have run out of memory. Or it could not start: a pool that spawns runs the main "
    "script again, which fails under `sage FILE.sage`. Use sage_metaplectic.process_pool()."
)

#: With the process id, which a fork changes, this tells the process from those on other machines.
_IMPORT = uuid4().hex

_unfinished: dict[Any, Any] = {}
_prepared_clients: WeakSet[Any] = WeakSet()


def partial_results() -> dict[Any, Any]:
    """Return the results that the latest interrupted or failed parallel map had finished.

    For ``phi.table`` this maps weights to values, and for ``check_main_theorem`` it maps
    each mu to its report. For a multiple Dirichlet series it maps degrees, or tuples c, to
    coefficients. The exception that ended the map has the same dictionary as its attribute
    ``partial_results``.

    EXAMPLES::

        sage: from sage_metaplectic import *
        sage: phi = MetaplecticCover("GL2", 1).spherical_whittaker_function()
        sage: try:
        ....:     phi.table([(0, 0), (10^12, 0)])
        ....: except MemoryError:
        ....:     print(partial_results())
        {(0, 0): 1 - v*z1^-1*z2}
    """
    return dict(_unfinished)


def parallel_map(
    description: str,
    task: Callable[..., Any],
    cases: Mapping[Key, Iterable[Any]],
    finish: Callable[[Any], Any],
    executor: Executor | None = None,
    gather: Callable[[dict[Key, Any]], dict[Any, Any]] = dict,
) -> dict[Any, Any]:
    """Return ``gather({key: finish(task(*arguments))})``, over the items of ``cases``.

    The task may run in another thread, where PARI crashes. So its arguments and its result
    are plain data, and ``finish`` builds the Sage objects in the calling thread. After a
    failure ``gather`` gets the results that had finished.
    """
    global _unfinished
    check_executor(executor)
    results: dict[Key, Any] = {}
    pending: dict[Future[Any], Key] = {}
    # Executors have threads, and PARI breaks if the collector frees its objects in one of them.
    collecting = executor is not None and gc.isenabled()
    try:
        if collecting:
            gc.disable()
        if executor is None:
            outcomes = ((key, task(*arguments)) for key, arguments in cases.items())
        else:
            pending.update(zip(_submit(executor, task, cases.values()), cases, strict=True))
            outcomes = ((pending[x], x.result()) for x in futures.as_completed(pending))
        with progress_bar(description, len(cases)) as bar:
            for key, outcome in outcomes:
                results[key] = finish(outcome)
                bar.update()
                if collecting:
                    gc.collect(1)
    except BaseException as error:
        done = [x for x in pending if not x.cancel() and x.done() and x.exception() is None]
        try:
            for future in (x for x in done if pending[x] not in results):
                results[pending[future]] = finish(future.result())
        finally:
            _unfinished = gather(results)
            _annotate(error)
        raise
    finally:
        if collecting:
            gc.enable()
    return gather({key: results[key] for key in cases})


def _annotate(error: BaseException) -> None:
    """Give the exception that ends a map the finished results, and say what to do."""
    note = "sage_metaplectic.partial_results() has the results that had finished."
    notes = [*vars(error).get("__notes__", ()), note]
    vars(error).update(partial_results=_unfinished, __notes__=notes)
    if isinstance(error, futures.BrokenExecutor) and _BROKEN_POOL not in str(error):
        error.args = (f"{str(error).rstrip('.')}. {_BROKEN_POOL}",)


def check_executor(executor: Any) -> None:
    """Refuse what is neither ``None`` nor an executor."""
    if isinstance(executor, type) or not (executor is None or hasattr(executor, "submit")):
        raise TypeError(f"executor must be a concurrent.futures executor, not {executor!r}")
    if hasattr(executor, "get_executor"):
        raise TypeError("executor must be client.get_executor(), not the Dask client itself")


def _submit(
    executor: Any, task: Callable[..., Any], cases: Iterable[Iterable[Any]]
) -> Iterator[Future[Any]]:
    """Yield the future of the task for each tuple of arguments."""
    share = max(1, threads.count() // getattr(executor, "_max_workers", MAX_THREADS))
    # Each map has a name of its own, or Dask would answer with an earlier result or error.
    work = partial(_work, uuid4().hex, (_IMPORT, os.getpid()), budget.chosen(), share, task)
    is_dask = type(executor).__module__.startswith("distributed.")
    if is_dask and executor._client not in _prepared_clients:
        # Each present and future worker imports Sage in its main thread, as Sage demands.
        executor._client.register_worker_callbacks(partial(import_module, "sage_metaplectic"))
        _prepared_clients.add(executor._client)
    # The command `sage` is a script that opens a prompt whenever it is imported.
    hiding = _main_hidden if "sage.cli.__main__" in sys.modules else nullcontext
    for case in cases:
        if isinstance(executor, futures.ThreadPoolExecutor):
            future = executor.submit(work, *case)
        else:
            data = pickle.dumps(_Call(work, tuple(case)))
            with hiding():
                future = executor.submit(pickle.loads, data)
        yield future


def _work(name: str, origin: tuple[str, int], size: int | None, share: int, *call: Any) -> Any:
    """Make a call in a worker, with the budget of the process ``origin`` and a share of threads."""
    if origin != (_IMPORT, os.getpid()):
        budget.follow(size)
        gc.enable()  # a pool may have forked during a parallel map
    with threads.share(share):
        return call[0](*call[1:])


class _Call(NamedTuple):
    """A call that is made when its pickle is loaded."""

    function: Callable[..., Any]
    arguments: tuple[Any, ...]

    def __reduce_ex__(self, protocol: Any) -> tuple[Callable[..., Any], tuple[Any, ...]]:
        return self.function, self.arguments


@contextmanager
def _main_hidden() -> Iterator[None]:
    """Keep the processes that are spawned meanwhile from running the main script again."""
    main, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = main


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
        sage: phi = MetaplecticCover("SL2", 2).spherical_whittaker_function()
        sage: with process_pool(1) as pool:  # long time
        ....:     phi.table([[0], [1]], pool)
        {(0,): 1 + g1*z1^-1, (1,): z1 + (1 - v)*z1^-1 + g1*z1^-2}
    """
    count = threads.count() if workers is None else workers
    return ProcessPoolExecutor(integer(count, "workers", 1, MAX_THREADS), _Context())
