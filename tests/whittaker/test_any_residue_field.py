"""What has no Gauss sum in it takes any q, and the rest says what does."""

import pytest
from sage.all import GF, QQ

from sage_metaplectic import MetaplecticCover, MetaplecticIce

G = MetaplecticCover("SL3", 2)


@pytest.mark.parametrize("q", [2, 3, 5, 27])
def test_intertwiners(q):
    assert G.intertwiner([1, 2], residue_field=GF(q)) == G.intertwiner([1, 2], v=1 / QQ(q))


@pytest.mark.parametrize("q", [2, 3, 5, 27])
def test_scalars_of_intertwiners(q):
    """The spherical vector is the sum of the Iwahori basis."""
    c, mu = G.gindikin_karpelevich_factor([1, 2]), G.plancherel_measure([1, 2])
    for z in (None, [2, 3], [GF(101)(2), 3], [2.0, 3.0], [2, None]):
        difference = c.specialize(z=z, residue_field=q) - sum(
            G.intertwiner([1, 2], z, 1 / QQ(q))[0]
        )
        assert difference == 0 or abs(difference) < 1e-14
    at, inverse = ([QQ(2) ** e, QQ(3) ** e] for e in (1, -1))
    value = mu.specialize(z=at, residue_field=q)
    assert value.parent() is QQ
    assert value == c.specialize(z=at, residue_field=q) * c.specialize(z=inverse, residue_field=q)


def test_refusals_name_what_accepts_the_field():
    for call in (
        lambda: G.spherical_whittaker_function()((0, 0), residue_field=3),
        lambda: G.spherical_whittaker_function()((0, 0)).specialize(residue_field=3),
        lambda: G.scattering_matrix([1], residue_field=3),
        lambda: MetaplecticCover("SL2", 2).scattering_determinant([1]).specialize(residue_field=3),
        lambda: MetaplecticIce(2, 2).system((1, 0)).partition_function(residue_field=3),
    ):
        with pytest.raises(ValueError, match=r"p_part.* multiple_dirichlet_series"):
            call()
