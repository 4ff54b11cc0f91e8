"""Parallel maps on executors, their progress bar, and what is left when they fail."""

import gc
import io
import multiprocessing
import os
import pickle
import shutil
import subprocess
import sys
import threading
from concurrent.futures import (
    BrokenExecutor,
    Executor,
    Future,
    ProcessPoolExecutor,
    ThreadPoolExecutor,
)

import pytest
from sage.all import GF, QQ

from sage_metaplectic import MetaplecticCover, check_main_theorem, memory_budget, partial_results
from sage_metaplectic.kernel import threads
from sage_metaplectic.support import number_of_threads, process_pool, progress
from sage_metaplectic.support.parallel import parallel_map

WEIGHTS = [(a, b, 0) for a in range(5) for b in range(3)]

#: Runs until its input ends.
DASK = """
import asyncio, sys
from distributed import Scheduler, Worker

async def main():
    if sys.argv[1] == "scheduler":
        server = Scheduler(host="127.0.0.1", port=0, dashboard_address="127.0.0.1:0")
    else:
        options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        server = Worker(sys.argv[1], nthreads=2, memory_limit="3 GB", **options)
    async with server:
        print(server.address, flush=True)
        await asyncio.to_thread(sys.stdin.read)

asyncio.run(main())
if sys.argv[1] == "scheduler":
    print("sage" in sys.modules)
"""


@pytest.fixture(scope="module", params=["threads", "processes", "dask"])
def executor(request):
    if request.param == "threads":
        with ThreadPoolExecutor(3) as pool:
            yield pool
    elif request.param == "processes":
        with process_pool(2) as pool:
            yield pool
    else:
        yield from separate_dask_cluster()


def separate_dask_cluster():
    """Start a scheduler and a worker that have not imported Sage, as on a cluster."""
    distributed = pytest.importorskip("distributed")
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", DASK, "scheduler"], **pipes) as scheduler:
        address = scheduler.stdout.readline().strip()
        with subprocess.Popen([sys.executable, "-c", DASK, address], **pipes) as worker:
            worker.stdout.readline()
            with distributed.Client(address, set_as_default=False) as client:
                yield client.get_executor()
        assert scheduler.communicate()[0].strip() == "False", "the scheduler has imported Sage"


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


def test_table_with_values_on_an_executor(executor):
    phi, a = MetaplecticCover("GL3", 3).whittaker_function("w0"), GF(49).gen()
    weights = WEIGHTS[:6]
    for values in ({"v": QQ((1, 7))}, {"residue_field": 7}):
        expected = {la: phi(la).specialize(**values) for la in weights}
        assert phi.table(weights, executor, **values) == expected
    weights, values = [*weights, (10**12, 5, 0)], {"z": (a, 1, 1), "v": 2, "g": {1: a}}
    assert phi.table(weights, executor, **values) == {la: phi(la, **values) for la in weights}


def in_worker(function, executor):
    return parallel_map("a setting", function, {0: ()}, int, executor)[0]


def test_the_budget_reaches_workers_that_run_already(executor, budget):
    phi, la = MetaplecticCover("GL3", 1).spherical_whittaker_function(), (80, 40, 0)
    default = in_worker(memory_budget, executor)
    if type(executor).__name__ == "ClientExecutor":
        assert default == min(1500 * 10**6, memory_budget())
    budget("100 kB")
    with pytest.raises(MemoryError, match="budget is 100 kB") as _kept:
        phi.table([la], executor)
    budget("1 GB")
    assert phi.table([la], executor) == {la: phi(la)}
    budget()
    assert in_worker(memory_budget, executor) == default


def test_workers_share_the_threads(executor, monkeypatch):
    monkeypatch.setattr(threads, "chosen", 6)
    share = {"ThreadPoolExecutor": 2, "ProcessPoolExecutor": 3, "ClientExecutor": 1}
    assert in_worker(number_of_threads, executor) == share[type(executor).__name__]


def test_settings_in_a_pool_that_the_user_drives(budget):
    budget("123 MB")
    with process_pool(1) as pool:
        assert pool.submit(memory_budget).result() == 123 * 10**6
        assert pool.submit(number_of_threads).result() == 1
        pool.submit(budget, "77 MB").result()
        assert in_worker(memory_budget, pool) == 123 * 10**6
        budget()
        assert in_worker(memory_budget, pool) == 77 * 10**6


def test_tasks_load_without_sage():
    class Recorder(Executor):
        def submit(self, *call):
            calls.append(call)
            future = Future()
            future.set_result(call[0](*call[1:]))
            return future

    calls = []
    assert check_main_theorem(2, 2, 1, Recorder())
    script = "import pickle, sys; pickle.load(sys.stdin.buffer); assert 'sage' not in sys.modules"
    assert calls
    subprocess.run([sys.executable, "-c", script], input=pickle.dumps(calls), check=True)


SCRIPT = """
import multiprocessing
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from sage_metaplectic import *
from sage_metaplectic.support import process_pool

phi = MetaplecticCover("GL2", 2).spherical_whittaker_function()
pools = [ProcessPoolExecutor(int(1), multiprocessing.get_context("spawn")), process_pool(1)]
for pool in pools:
    with pool:
        try:
            print(phi.table([(2^2, 0)], pool) == phi.table([(4, 0)]))
        except BrokenExecutor as error:
            print("process_pool()" in str(error) and pool is pools[0])
"""


def test_pools_in_a_sage_script(tmp_path):
    """One's own pool works or names the remedy, by the release of Sage; the remedy works."""
    command = os.environ.get("SAGE") or shutil.which("sage")
    if not command:
        pytest.skip("there is no command sage")
    (tmp_path / "script.sage").write_text(SCRIPT)
    options = {"stdin": subprocess.DEVNULL, "capture_output": True, "text": True, "timeout": 300}
    child = subprocess.run([command, tmp_path / "script.sage"], **options)
    assert child.stdout.split() == ["True", "True"], child.stderr


def test_garbage_is_not_collected_in_a_worker_thread():
    def task():
        for _ in range(10**5):
            cycle = []
            cycle.append(cycle)
        return 0

    def note(*_):
        collectors.add(threading.current_thread())

    collectors = set()
    gc.collect()
    gc.callbacks.append(note)
    gc.set_threshold(1000)
    try:
        with ThreadPoolExecutor(1) as pool:
            in_worker(task, pool)
            worker = pool.submit(threading.current_thread).result()
    finally:
        gc.set_threshold(0)
        gc.callbacks.remove(note)
    assert threading.current_thread() in collectors
    assert worker not in collectors
    assert gc.isenabled()


def test_partial_results_are_gathered():
    with pytest.raises(ZeroDivisionError):
        cases = {k: (6, k) for k in (1, 2, 0)}
        parallel_map("quotients", divmod, cases, max, gather=lambda x: {"sum": sum(x.values())})
    assert partial_results() == {"sum": 9}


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
        with pytest.raises(BrokenExecutor, match="process_pool"):
            parallel_map("expressions", eval, cases, str, pool)
    assert partial_results() == {"first": "42"}


def test_finished_results_outlive_an_interrupt():
    def task(k):
        if k == 3:
            raise KeyboardInterrupt
        return k

    with pytest.raises(KeyboardInterrupt):
        parallel_map("squares", task, {k: (k,) for k in range(6)}, lambda k: k * k)
    assert partial_results() == {0: 0, 1: 1, 2: 4}


@pytest.mark.parametrize(
    ("terminal", "doctest", "shown"),
    [(True, False, True), (False, False, False), (True, True, False)],
)
def test_progress_shows_only_on_a_terminal(terminal, doctest, shown, monkeypatch):
    stream = io.StringIO()
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_DELAY", 0)
    monkeypatch.setattr(progress.sage.doctest, "DOCTEST_MODE", doctest)
    check_main_theorem(2, 1, 1)
    assert ("main theorem: 100%" in stream.getvalue()) == shown


def test_a_bar_leaves_no_thread_and_no_start_method():
    script = """
import multiprocessing, sys, threading
from sage_metaplectic import *
phi, before = MetaplecticCover("GL2", 2).spherical_whittaker_function(), threading.enumerate()
for on_a_terminal in (False, True):
    sys.stderr.isatty = lambda: on_a_terminal
    phi.table([(0, 0), (1, 0)])
assert threading.enumerate() == before
assert multiprocessing.get_start_method(allow_none=True) is None
"""
    subprocess.run([sys.executable, "-c", script], check=True)
