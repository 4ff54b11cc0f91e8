"""Root data for the tests of this folder."""

import pytest

from sage_metaplectic.roots.groups import root_datum

GROUPS = ["GL1", "GL4", "SL2", "PGL3", "Sp6", "GSp4", "SO5", "SO8", "Spin7", "G2", "GL2 x Sp4"]


@pytest.fixture(params=GROUPS)
def datum(request):
    """Give a test each of some small groups, of every kind."""
    return root_datum(request.param)
