"""Macdonald polynomials at q = infinity, against the Iwahori Whittaker values of every type."""

import pytest

from sage_metaplectic import MetaplecticCover, check_macdonald_limit
from sage_metaplectic.theorems import macdonald_limit


@pytest.mark.parametrize(
    ("group", "n", "form", "bound", "dual", "cases"),
    [
        ("SL2", 2, 1, 6, False, 8),
        ("GL3", 3, -1, 1, False, 24),
        ("Sp4", 1, 1, 1, True, 16),
        ("Sp4", 4, 1, 2, False, 48),
        ("SO5", 3, 2, 1, True, 32),
        ("G2", 2, 1, 0, True, 12),
        ("G2", 3, 1, 0, False, 12),
        ("SO7", 6, 1, 0, True, 48),
    ],
)
def test_the_limit_holds(group, n, form, bound, dual, cases):
    report = check_macdonald_limit(MetaplecticCover(group, n, form), bound, dual)
    assert report
    assert report.checked == cases


def test_it_fails_if_the_gauss_sums_are_not_exchanged(monkeypatch):
    G, opposite = MetaplecticCover("SL3", 3), MetaplecticCover("SL3", 3, -1)
    right = macdonald_limit._with_weight
    monkeypatch.setattr(macdonald_limit, "_with_weight", lambda _, x: right(opposite, x))
    assert check_macdonald_limit(G, 1).failures


def test_bad_input():
    with pytest.raises(TypeError, match="MetaplecticCover"):
        check_macdonald_limit("Sp4", 1)
    with pytest.raises(ValueError, match="irreducible"):
        check_macdonald_limit(MetaplecticCover("SO4", 2), 1)
    with pytest.raises(ValueError, match="smaller group"):
        check_macdonald_limit(MetaplecticCover("E8", 2), 0)
