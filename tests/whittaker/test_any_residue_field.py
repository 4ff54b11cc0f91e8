"""What has no Gauss sum in it takes any q, and the rest says what does."""

import pytest
from sage.all import GF, QQ

from sage_metaplectic import MetaplecticCover, MetaplecticIce

G = MetaplecticCover("SL3", 2)


@pytest.mark.parametrize("q", [2, 3, 5, 27])
def test_intertwiners(q):
    assert G.intertwiner([1, 2], residue_field=GF(q)) == G.intertwiner([1, 2], v=1 / QQ(q))


def test_refusals_name_what_accepts_the_field():
    for call in (
        lambda: G.spherical_whittaker_function()((0, 0), residue_field=3),
        lambda: G.spherical_whittaker_function()((0, 0)).specialize(residue_field=3),
        lambda: G.scattering_matrix([1], residue_field=3),
        lambda: MetaplecticIce(2, 2).system((1, 0)).partition_function(residue_field=3),
    ):
        with pytest.raises(ValueError, match=r"p_part.* multiple_dirichlet_series"):
            call()
