"""Settings shared by all tests."""

import gc

import pytest
from hypothesis import HealthCheck, settings

import sage_metaplectic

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
