"""Sweeps on executors, their progress bar, and what is left when they fail."""

import io
import multiprocessing
import sys
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from sage_metaplectic import MetaplecticCover, check_main_theorem, partial_results
from sage_metaplectic.support import sweep

WEIGHTS = [(a, b, 0) for a in range(5) for b in range(3)]


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param == "processes":
        with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
            yield pool
    else:
        distributed = pytest.importorskip("distributed")
        options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 2}
        with distributed.LocalCluster(n_workers=1, **options) as cluster:
            with distributed.Client(cluster) as client:
                yield client.get_executor()


def test_table_on_an_executor(executor):
    for cover in (MetaplecticCover("GL3", 4), MetaplecticCover("Sp6", 3)):
        phi = cover.spherical_whittaker_function()
        table = phi.table(WEIGHTS, executor)
        assert list(table) == WEIGHTS
        assert table == phi.table(WEIGHTS) == {la: phi(la) for la in WEIGHTS}


def test_main_theorem_on_an_executor(executor):
    report = check_main_theorem(3, 2, 1, executor)
    assert report
    assert report == check_main_theorem(3, 2, 1)


def test_finished_results_outlive_a_failed_task(executor):
    phi = MetaplecticCover("GL3", 1).spherical_whittaker_function()
    with pytest.raises(MemoryError) as caught:
        phi.table([*WEIGHTS, (10**12, 0, 0)], executor)
    finished = partial_results()
    assert finished == caught.value.partial_results
    assert finished
    assert all(value == phi(la) for la, value in finished.items())


def test_finished_results_outlive_a_worker_that_dies():
    cases = {"first": ("6 * 7",), "fatal": ("__import__('os')._exit(1)",), "last": ("1",)}
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        with pytest.raises(BrokenExecutor):
            sweep.sweep("expressions", eval, cases, str, pool)
    assert partial_results() == {"first": "42"}


def test_finished_results_outlive_an_interrupt():
    def task(k):
        if k == 3:
            raise KeyboardInterrupt
        return k

    with pytest.raises(KeyboardInterrupt):
        sweep.sweep("squares", task, {k: (k,) for k in range(6)}, lambda k: k * k)
    assert partial_results() == {0: 0, 1: 1, 2: 4}


@pytest.mark.parametrize(
    ("terminal", "doctest", "shown"),
    [(True, False, True), (False, False, False), (True, True, False)],
)
def test_progress_shows_only_on_a_terminal(terminal, doctest, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(sweep, "_PROGRESS_DELAY", 0)
    monkeypatch.setattr(sweep.sage.doctest, "DOCTEST_MODE", doctest)
    check_main_theorem(2, 1, 1)
    assert ("main theorem: 100%" in stream.getvalue()) == shown
