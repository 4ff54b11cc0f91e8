"""Settings shared by all tests."""

import gc

import pytest
from hypothesis import HealthCheck, settings

import sage_metaplectic
from sage_metaplectic.lattice.ice import weights

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Collect garbage only between tests, so never in a thread of theirs, of Dask or of xdist.

    To free one of PARI's objects there corrupts its heap, and some later test crashes.
    """
    gc.set_threshold(0)
    gc.freeze()  # Sage's modules would make each collection slow


@pytest.fixture(autouse=True)
def _collect_young_garbage():
    yield
    gc.collect(1)


@pytest.fixture(autouse=True, scope="module")
def _collect_all_garbage():
    yield
    gc.collect()


@pytest.fixture
def budget():
    """Give a test ``set_memory_budget``, and restore the default after it."""
    yield sage_metaplectic.set_memory_budget
    sage_metaplectic.set_memory_budget()


@pytest.fixture
def room(budget):
    """Give a test so many megabytes, beyond the values that other tests have left in caches."""

    from sage_metaplectic.kernel._packed import bytes_in_use

    def allow(megabytes):
        gc.collect()
        budget(bytes_in_use() + megabytes * 10**6)

    return allow


@pytest.fixture
def change_ice(monkeypatch):
    """Return a function that multiplies the weight of one named row of ice's tables, for a test."""

    def change(name, factor, only_in_proof=False):
        table = "r_vertices" if "color" in name else "vertices"
        rows_of = getattr(weights, table)

        def changed(values, *arguments):
            rows = rows_of(values, *arguments)
            if name in rows and (values.in_proof or not only_in_proof):
                rows[name] = rows[name][0], factor * rows[name][1]
            return rows

        monkeypatch.setattr(weights, table, changed)

    return change
