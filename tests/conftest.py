"""Settings shared by all tests."""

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
