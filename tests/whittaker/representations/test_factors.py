"""The Gindikin-Karpelevich factor, the Plancherel measure and the determinant, from matrices."""

from copy import copy

import pytest
from sage.all import CC, GF, QQ, dumps, latex, loads, matrix, vector
from sage.misc.sage_unittest import TestSuite as Suite

from sage_metaplectic import MetaplecticCover, kazhdan_patterson_form

K = GF(10007)


def values(G):
    z = [K(3), K(7), K(19)][: G.laurent_ring().ngens()]
    n = G.degree()
    return {"z": z, "v": K(25), "g": {a: K(5 if 2 * a == n else a) for a in range(1, n // 2 + 1)}}


@pytest.mark.parametrize("group", ["SL3", "GL3", "Sp4", "SO5", "G2"])
@pytest.mark.parametrize("n", [1, 2, 3, 4])
def test_eigenvalue_and_round_trip(group, n):
    G = MetaplecticCover(group, n)
    point = values(G)
    for w in G.weyl_group():
        A = G.intertwiner(w, z=point["z"], v=25)
        spherical = vector(K, [1] * A.nrows())
        assert A * spherical == G.gindikin_karpelevich_factor(w).specialize(**point) * spherical
        wz = [G.weyl_action(~w, x).specialize(**point) for x in G.laurent_ring().gens()]
        back = G.scattering_matrix(~w, **point | {"z": wz})
        assert back * G.scattering_matrix(w, **point) == G.plancherel_measure(w).specialize(**point)


@pytest.mark.parametrize("group", ["SL3", "Sp4", "G2"])
def test_symbolic_eigenvalue_and_round_trip(group):
    G = MetaplecticCover(group, 2)
    assert sum(G.intertwiner([1, 2]).row(1)) == G.gindikin_karpelevich_factor([1, 2])
    wz = [G.weyl_action([2, 1], x) for x in G.laurent_ring().gens()]
    product = G.scattering_matrix([2, 1], z=wz) * G.scattering_matrix([1, 2])
    assert product == G.plancherel_measure([1, 2])


COVERS = [
    *((group, n, None) for group in ("SL2", "PGL2", "GL2") for n in (1, 2, 3, 4, 6, 8)),
    *((group, n, None) for group in ("SL3", "Sp4", "SO5", "G2", "GSp4") for n in (2, 3, 4, 6)),
    *(("SL2", 6, 3), ("SL2", 12, -2), ("Sp4", 2, 0), ("GL3", 4, kazhdan_patterson_form(3, 1))),
]


@pytest.mark.parametrize("data", COVERS, ids=str)
def test_determinants(data):
    G = MetaplecticCover(*data)
    for w in ([], [1], G.root_datum().index_set(), "w0"):
        tau = G.scattering_matrix(w, **values(G)).dense_matrix()
        assert G.scattering_determinant(w).specialize(**values(G)) == tau.det()


@pytest.mark.parametrize(
    "point",
    [{}, {"z": (2, 3)}, {"v": 4}, {"g": {1: 3}}, {"z": (2, 3), "residue_field": 5}],
    ids=str,
)
def test_the_matrix_knows_its_determinant(point):
    tau = MetaplecticCover("GL2", 2).scattering_matrix([1], **point)
    expected = tau[0, 0] * tau[3, 3] * (tau[1, 1] * tau[2, 2] - tau[1, 2] * tau[2, 1])
    assert tau.det() == expected == copy(tau).det()
    assert tau.det().parent() is tau.base_ring()
    assert loads(dumps(tau)) == tau and b"ScatteringMatrix" not in dumps(tau, compress=False)


def test_a_changed_matrix_has_its_own_determinant():
    tau = MetaplecticCover("SL2", 3).scattering_matrix([1])
    before = tau.det()
    assert before == matrix(tau.base_ring(), tau.rows()).det()
    assert (2 * tau).det() == 8 * before
    tau.swap_rows(0, 1)
    assert tau.det() == -before


def test_the_matrix_mixes_with_sages():
    tau = MetaplecticCover("SL2", 3).scattering_matrix([1])
    plain = matrix(tau.base_ring(), 3, 3, tau.dict(), sparse=True)
    for operation in (
        lambda A: A * A[:, :2],
        lambda A: A[:2] * plain,
        lambda A: A.stack(plain) * plain.augment(A),
        lambda A: A.T * plain.dense_matrix() + A - plain,
        lambda A: A.dense_matrix() * A.column(0),
        lambda A: ~A * plain,
        lambda A: A.tensor_product(plain[:1, :2]),
        lambda A: (A.rank(), A.trace(), A.minors(2), A.charpoly()),
    ):
        assert operation(tau) == operation(plain)


def test_factored_fractions_are_fractions():
    G = MetaplecticCover("GL3", 2)
    c, field = G.gindikin_karpelevich_factor([1, 2]), G.laurent_ring().fraction_field()
    z1, z2, z3 = G.laurent_ring().gens()
    v = G.gauss_sum_ring().v()
    plain = (1 - v * (z1 / z3) ** 2) * (1 - v * (z2 / z3) ** 2)
    plain /= (1 - (z1 / z3) ** 2) * (1 - (z2 / z3) ** 2)
    assert c.parent() is field and c == plain == c and hash(c) == hash(plain) and c != 1
    assert c.factor() == plain.factor()
    assert c.factor().value() == plain == field(str(c)) == loads(dumps(c))
    assert (-c, c + 1, c * z1, c * c, ~c, c**-2) == (
        (-plain, plain + 1, plain * z1, plain * plain, ~plain, plain**-2)
    )
    assert c / c == 1 and str(c / c) == "1" and "frac" in latex(c)
    for point in ({"z": (2, 3, 5)}, {"v": 4}, {"z": (2, None, 5), "g": {1: QQ(3)}}):
        assert c.specialize(**point) == plain.specialize(**point)
        assert c.specialize(**point).parent() is plain.specialize(**point).parent()
    assert c.subs(z1=2) == plain.subs(z1=2) and c(2, 3, 5) == plain(2, 3, 5)
    with pytest.raises(ZeroDivisionError, match="z1 - z3"):
        c.specialize(z=(1, 2, 1))
    Suite(c).run(raise_on_failure=True)


def test_large_groups_are_never_expanded():
    G = MetaplecticCover("E7", 1)
    c, determinant = G.gindikin_karpelevich_factor("w0"), G.scattering_determinant("w0")
    assert len(c.factor()) == 126 and c != determinant and loads(dumps(c)) == c
    t = CC(2)
    degrees = [2, 6, 8, 10, 12, 14, 18]  # where z^alpha = v^height, the product telescopes
    expected = CC.prod((1 - t**d) / (1 - t) for d in degrees)
    assert abs(c(*[t] * 7, v=t) / expected - 1) < 1e-12
