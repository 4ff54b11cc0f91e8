"""Ice with U-turns gives the spherical function of SO(2r+1), and no other weights do."""

import pytest

from sage_metaplectic import Caps
from sage_metaplectic.lattice.catalog import metaplectic
from sage_metaplectic.theorems import check_symplectic_ice


@pytest.mark.parametrize(
    ("r", "n", "bound", "cases"), [(1, 3, 4, 5), (2, 1, 2, 6), (2, 5, 4, 15), (3, 3, 1, 4)]
)
def test_it_holds(r, n, bound, cases):
    report = check_symplectic_ice(r, n, bound)
    assert report
    assert report.checked == cases


@pytest.mark.parametrize("k", range(4))
def test_it_fails_with_a_changed_cap(k, monkeypatch):
    table = metaplectic.SymplecticIce(3).caps().weight_table()
    key = list(table)[k]
    caps = Caps({**table, key: -table[key]}, table[key].parent().gen(0))
    monkeypatch.setattr(metaplectic.SymplecticIce, "caps", lambda _: caps)
    assert check_symplectic_ice(2, 3, 2).failures


@pytest.mark.parametrize("row", ["_gamma", "_delta"])
def test_it_fails_with_a_changed_vertex(row, monkeypatch):
    weights, key = getattr(metaplectic, row), ("-0", "+", "+0", "-")
    monkeypatch.setattr(metaplectic, row, lambda n, z, v, g: {**weights(n, z, v, g), key: z})
    assert check_symplectic_ice(2, 3, 2).failures


def test_refusals():
    with pytest.raises(ValueError, match="n must be odd"):
        check_symplectic_ice(2, 4, 1)
    with pytest.raises(ValueError, match="smaller r or bound"):
        check_symplectic_ice(5, 1, 1000)
