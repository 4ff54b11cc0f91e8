"""Helpers for the tests of the representation theory."""

import pytest

from sage_metaplectic.roots import coxeter


@pytest.fixture(scope="session")
def longest():
    """Return the function that gives a word for the longest element of a cover's Weyl group."""
    return lambda cover: list(coxeter.long_word(cover.root_datum()))
