"""Parallel maps: one function on many cases, here or on a ``concurrent.futures`` executor."""

from __future__ import annotations

import gc
from collections.abc import Callable, Hashable, Iterable, Mapping
from concurrent.futures import BrokenExecutor, Executor, Future, as_completed
from typing import Any, TypeVar

from . import workers
from .progress import progress_bar

Key = TypeVar("Key", bound=Hashable)

_unfinished: dict[Any, Any] = {}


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
    workers.check_executor(executor)
    results: dict[Key, Any] = {}
    futures: dict[Future[Any], Key] = {}
    # Executors have threads, and PARI breaks if the collector frees its objects in one of them.
    collecting = executor is not None and gc.isenabled()
    try:
        if collecting:
            gc.disable()
        if executor is None:
            outcomes = ((key, task(*arguments)) for key, arguments in cases.items())
        else:
            futures.update(zip(workers.submit(executor, task, cases.values()), cases, strict=True))
            outcomes = ((futures[future], future.result()) for future in as_completed(futures))
        with progress_bar(description, len(cases)) as bar:
            for key, outcome in outcomes:
                results[key] = finish(outcome)
                bar.update()
                if collecting:
                    gc.collect(1)
    except BaseException as error:
        for future in futures:
            future.cancel()
        try:
            for future, key in futures.items():
                if key not in results and future.done() and not future.cancelled():
                    if future.exception() is None:
                        results[key] = finish(future.result())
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
    vars(error).update(
        partial_results=_unfinished, __notes__=[*vars(error).get("__notes__", ()), note]
    )
    if isinstance(error, BrokenExecutor) and workers.BROKEN_POOL not in str(error):
        error.args = (f"{str(error).rstrip('.')}. {workers.BROKEN_POOL}",)
