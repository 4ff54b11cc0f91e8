"""The rows that the tests of the steps share."""

import pytest
from sage.all import QQ, polygens


@pytest.fixture(scope="session")
def delta(six_vertex):
    """Return the partner of ``gamma``."""
    z, t = polygens(QQ, "z, t")
    return six_vertex([1, t * z, 1, z, (1 + t) * z, 1], z)
