"""Scattering matrices and intertwiners."""

import pytest
from sage.all import CBF, CC, GF, QQ, RR, binomial

from sage_metaplectic import MetaplecticCover


@pytest.mark.parametrize(("r", "n"), [(2, 2), (2, 3), (2, 5), (3, 2), (3, 3), (3, 4), (4, 4)])
def test_theta_representation_has_binomially_many_models(r, n, longest):
    cover, t = MetaplecticCover(f"GL{r}", n), QQ(2)
    g = {a: t**-n if 2 * a == n else QQ(a + 2) for a in range(1, n // 2 + 1)}
    z = [t ** (2 * (r - k)) for k in range(r)]
    tau = cover.scattering_matrix(longest(cover), z=z, v=t ** (-2 * n), g=g)
    assert tau.rank() == binomial(n, r)


@pytest.mark.parametrize(("group", "n"), [("GL3", 2), ("Sp4", 3), ("G2", 2)])
def test_matrices_are_cocycles(group, n):
    """Each reduced word gives the same product, and the spherical vector has its known factor."""
    cover, K = MetaplecticCover(group, n), GF(10007)
    z = [K(3), K(7), K(19)][: cover.laurent_ring().ngens()]
    values = {"v": K(25), "g": {1: K(5)}}

    def at(f):
        return f.specialize(z=z, **values)

    w0 = cover.weyl_group().long_element()
    for word in w0.reduced_words():
        tau = intertwiner = 1
        for k in reversed(range(len(word))):
            u = word[:k:-1]
            moved = [at(cover.weyl_action(u, x)) for x in cover.laurent_ring().gens()]
            tau = cover.scattering_matrix([word[k]], z=moved, **values) * tau
            intertwiner = cover.intertwiner([word[k]], z=moved, v=25) * intertwiner
        assert tau == cover.scattering_matrix(w0, z=z, **values)
        assert intertwiner == cover.intertwiner(w0, z=z, v=25)
    factor = 1
    for alpha in cover.weight_lattice().positive_roots():
        x = at(cover.laurent_ring().monomial(cover.root_degree(alpha) * alpha))
        factor *= (1 - 25 * x) / (1 - x)
    assert {sum(row) for row in intertwiner.rows()} == {factor}


def test_symbolic_matrices_specialize_to_those_at_a_point():
    cover = MetaplecticCover("GL3", 2)
    symbolic = cover.scattering_matrix([1, 2])
    assert symbolic.base_ring() is cover.laurent_ring().fraction_field()
    for values in [{"z": (2, 3, 5)}, {"g": {1: 3}}, {"v": 4}, {"z": (2, 3, 5), "residue_field": 5}]:
        entries = {key: x.specialize(**values) for key, x in symbolic.dict().items()}
        assert cover.scattering_matrix([1, 2], **values).dict() == entries
    assert cover.scattering_matrix(None) == 1 == cover.intertwiner(None, z=(1, 1, 1))
    assert cover.intertwiner([1], z=(2, 3, 5), v=QQ((1, 5))) == cover.intertwiner(
        [1], z=(2, 3, 5), residue_field=5
    )
    assert cover.iwahori_basis() == list(cover.weyl_group())


@pytest.mark.parametrize("ring", [QQ, GF(7), RR, CBF])
def test_a_pole_names_its_root(ring):
    cover, z = MetaplecticCover("GL3", 2), [ring(2), ring(3), ring(-2)]
    for matrix in (cover.scattering_matrix, cover.intertwiner):
        with pytest.raises(ZeroDivisionError, match=r"root alpha = \(1, 0, -1\)"):
            matrix([1, 2], z=z)


def test_a_pole_up_to_rounding_is_a_pole():
    with pytest.raises(ZeroDivisionError, match="pole"):
        MetaplecticCover("GL2", 3).scattering_matrix([1], z=(CC.zeta(3), 1), v=2, g={1: 1})


def test_hopeless_matrices_are_refused():
    with pytest.raises(MemoryError, match="696729600"):
        MetaplecticCover("E8", 1).intertwiner([1])
    with pytest.raises(MemoryError, match="rows"):
        MetaplecticCover("GL30", 6).scattering_matrix([1])


@pytest.mark.parametrize(
    ("group", "n"), [("GL1", 2), ("SL2", 4), ("GL3", 2), ("Sp4", 3), ("G2", 2)]
)
@pytest.mark.parametrize("name", ["intertwiner", "scattering_matrix"])
def test_the_inverse_and_the_determinant_are_sages_at_a_point(name, group, n):
    cover, K = MetaplecticCover(group, n), GF(10007)
    values = {"z": [K(3), K(7), K(19)][: cover.laurent_ring().ngens()], "v": K(25)}
    point = values | {"g": {a: K(5) for a in range(1, n // 2 + 1)}}
    for w in "w0", cover.root_datum().index_set():
        symbolic = getattr(cover, name)(w)
        numbers = symbolic.apply_map(lambda x: x.specialize(**point), K).dense_matrix()
        assert symbolic.det().specialize(**point) == numbers.det()
        assert symbolic.inverse().apply_map(lambda x: x.specialize(**point), K) == ~numbers


def test_inverses_with_some_values_or_changed_entries():
    cover = MetaplecticCover("GL3", 3)
    for values in {"v": QQ(1) / 7}, {"z": (2, 3, 5)}:
        A = cover.intertwiner([1, 2], **values)
        assert A * ~A == 1 == A**-1 * A and A.det() == A.dense_matrix().det()
    A = cover.intertwiner([1])
    A[0, 0] += 1
    assert A * ~A == 1 and A.det() == A.dense_matrix().det()


@pytest.mark.parametrize("ring", [QQ, GF(101)])
def test_the_inverse_at_a_point(ring):
    G, z = MetaplecticCover("GL2", 3), [ring(2), 3]
    for M in G.intertwiner([1], z, 5), G.scattering_matrix([1], z, 5, {1: 7}):
        assert M * M.inverse() == M * ~M == M * M**-1 == 1
