"""What has no Gauss sum in it takes any q, and the rest says what does."""

import pytest
from sage.all import GF, QQ, prod

from sage_metaplectic import MetaplecticCover, MetaplecticIce, ResidueField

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


@pytest.mark.parametrize(("n", "q"), [(2, 2), (2, 3), (3, 5), (4, 5), (3, 1000003)])
def test_any_polynomial_or_fraction_without_gauss_sums(n, q):
    cover = MetaplecticCover("GL2", n)
    v, chi = cover.gauss_sum_ring().v(), cover.dual_character((n, 0))
    z1, z2 = cover.laurent_ring().gens()
    assert v.specialize(residue_field=q) == 1 / QQ(q)
    for f, value in (chi, 2**n + 3**n), (v * chi / (z1 - v * z2), QQ(2**n + 3**n) / (2 * q - 3)):
        number = f.specialize(residue_field=q, z=[2, 3])
        assert (number, number.parent()) == (value, QQ)
        assert f.specialize(residue_field=GF(q)) == f.specialize(v=1 / QQ(q))
        assert abs(f.specialize(residue_field=q, z=[2.0, 3.0]) - value) < 1e-12
    assert chi.specialize(v=1 / QQ(q)).specialize(residue_field=q, z=[1, 1]) == 2
    g = cover.gauss_sum_ring().g(1)
    for f in (g, chi + g, chi / (z1 - g)):
        with pytest.raises(ValueError, match=r"does not serve|cyclotomic"):
            f.specialize(residue_field=q)
    for values, message in ({"residue_field": 6}, "prime power"), ({"v": 2}, "give it alone"):
        with pytest.raises(ValueError, match=message):
            chi.specialize(**{"residue_field": q, **values})


def test_macdonald_polynomials_without_gauss_sums():
    E = MetaplecticCover("GL2", 2).macdonald_polynomials()
    assert E[0, 2].specialize(residue_field=3) == E[0, 2].specialize(v=1 / QQ(3))
    with pytest.raises(ValueError, match="does not serve"):
        E[0, 1].specialize(residue_field=3)


@pytest.mark.parametrize(("group", "n", "q"), [("SL2", 2, 3), ("Sp4", 4, 5), ("SL3", 3, 5)])
def test_satake_parameters(group, n, q):
    cover = MetaplecticCover(group, n)
    points = [chi.satake_parameters(q) for chi in cover.exceptional_characters()]
    assert len(set(points)) == len(points)
    for chi, z in zip(cover.exceptional_characters(), points, strict=True):
        for i, root in cover.root_datum().simple_roots().items():
            assert prod(map(pow, z, root)) ** cover.root_degree(i) == 1 / QQ(q)
        rounded = chi.satake_parameters(ResidueField(q, precision=53))
        assert all(abs(x - y) < 1e-15 for x, y in zip(rounded, z, strict=True))


def test_the_gelfand_graev_module():
    W, v = G.gelfand_graev_module(), G.gauss_sum_ring().v()
    assert (v * W[1, 1] + W[0, 0]).specialize(residue_field=3) == {(1, 1): 1 / QQ(3), (0, 0): 1}
    with pytest.raises(ValueError, match="does not serve"):
        (G.gauss_sum_ring().g(1) * W[1, 1]).specialize(residue_field=3)
    with pytest.raises(ValueError, match="prime power"):
        W.zero().specialize(residue_field=6)


def test_vectors():
    V, R = G.whittaker_vectors(), G.gauss_sum_ring()
    z1, z2 = G.laurent_ring().gens()
    x = V(R.v() * z1 + z2)
    assert x.specialize(residue_field=3) == x.specialize(v=1 / QQ(3))
    assert x.specialize(residue_field=3, z=[2, 5]).sum() == QQ(17) / 3
    with pytest.raises(ValueError, match="does not serve"):
        (R.g(1) * x).specialize(residue_field=3)
