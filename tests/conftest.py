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
